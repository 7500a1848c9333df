import type { VerifyReport } from '../../vectors/verify.js';
import { print, printJson } from '../io/terminal.js';

/** The outcome of a file, where the program under test may also have passed over cases. */
export interface FileReport extends VerifyReport {
  readonly unsupported?: number;
}

/** Prints the outcome of each vector file and then the totals, for `vectors verify` and `vectors run` alike. */
export class Tally {
  private readonly json: boolean;
  private passed = 0;
  private failed = 0;
  private unsupported = 0;

  constructor(json = false) {
    this.json = json;
  }

  add(file: string, codec: string | undefined, report: FileReport): void {
    const { passed, failures, error, unsupported = 0 } = report;
    this.passed += passed;
    this.failed += error ? 1 : failures.length;
    this.unsupported += unsupported;
    if (this.failed > 0) process.exitCode = 1;
    if (this.json) {
      printJson({ event: 'file', file, codec, ...report });
    } else if (error) {
      print(`FAIL  ${file}: ${error.message}`);
    } else if (passed + failures.length === 0) {
      print(`skip  ${file}: ${codec} is unsupported`);
    } else {
      print(`${report.ok ? 'ok  ' : 'FAIL'}  ${file}: ${counts(passed, failures.length, unsupported)}`);
      for (const { id, note, message } of failures) print(`        case ${id}${note ? ` (${note})` : ''}: ${message}`);
    }
  }

  /** Prints the totals. A run in which nothing passed is no success. */
  finish(): void {
    const { passed, failed, unsupported } = this;
    if (passed === 0) process.exitCode = 1;
    if (this.json) printJson({ event: 'summary', passed, failed, unsupported });
    else print(counts(passed, failed, unsupported));
  }
}

function counts(passed: number, failed: number, unsupported: number): string {
  return `${passed} passed, ${failed} failed${unsupported > 0 ? `, ${unsupported} unsupported` : ''}`;
}
