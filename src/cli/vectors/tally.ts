import { counted } from '../../core/text.js';
import type { CaseFailure, VerifyReport } from '../../vectors/verify.js';
import { print, printJson } from '../io/terminal.js';

/** The outcome of a file, where the program under test may also have passed over cases. */
export interface FileReport extends VerifyReport {
  readonly unsupported?: number;
}

/** How the message of a case that was given up starts. */
export const NOT_RUN = 'not run';

/** Of the cases that share a cause, so many are shown in full, and so many more by their ids. `--json` has them all. */
const SHOWN = 3;
const LISTED = 20;

/** Prints the outcome of each vector file and then the totals, for `vectors verify` and `vectors run` alike. */
export class Tally {
  private readonly json: boolean;
  /** The failures of each file that had any. */
  private readonly failures: (readonly CaseFailure[])[] = [];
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
    if (failures.length > 0) this.failures.push(failures);
    if (this.failed > 0) process.exitCode = 1;
    if (this.json) {
      printJson({ event: 'file', file, codec, ...report });
    } else if (error) {
      print(`FAIL  ${file}: ${error.message}`);
    } else if (passed + failures.length === 0) {
      print(`skip  ${file}: ${codec} is unsupported`);
    } else {
      print(`${report.ok ? 'ok  ' : 'FAIL'}  ${file}: ${counts(passed, failures.length, unsupported)}`);
      printFailures(failures);
    }
  }

  /** Prints the totals. A run in which nothing passed is no success. */
  finish(): void {
    const { passed, failed, unsupported } = this;
    if (passed === 0) process.exitCode = 1;
    const groups = byCause(this.failures.flat());
    if (this.json) {
      const causes = groups.map((group) => ({ cause: causeOf(group[0]), stage: group[0].stage, cases: group.length }));
      printJson({ event: 'summary', passed, failed, unsupported, causes: causes.length > 0 ? causes : undefined });
      return;
    }
    if (this.failures.length > 1) for (const line of ['In all files:', ...groups.map(headingOf)]) print(line);
    print(counts(passed, failed, unsupported));
  }
}

function causeOf({ cause, message }: CaseFailure): string {
  return cause ?? message;
}

/** The commonest cause comes first, but cases that were not run follow the faults that stopped them. */
function byCause(failures: readonly CaseFailure[]): CaseFailure[][] {
  const groups = new Map<string, CaseFailure[]>();
  for (const failure of failures) {
    const key = `${failure.stage} ${causeOf(failure)}`;
    if (!groups.get(key)?.push(failure)) groups.set(key, [failure]);
  }
  const rank = (group: CaseFailure[]): number => (group[0].message.startsWith(NOT_RUN) ? 0 : group.length);
  return [...groups.values()].sort((a, b) => rank(b) - rank(a));
}

function headingOf(group: readonly CaseFailure[]): string {
  const [{ stage }] = group;
  return `      ${counted(group.length, 'case')}: ${causeOf(group[0])}${stage ? ` (stage ${stage})` : ''}`;
}

function printFailures(failures: readonly CaseFailure[]): void {
  for (const group of byCause(failures)) {
    print(headingOf(group));
    for (const failure of group.slice(0, SHOWN)) {
      const { id, note, message } = failure;
      print(`        case ${id}${note ? ` (${note})` : ''}${message === causeOf(failure) ? '' : `: ${message}`}`);
    }
    const others = group.slice(SHOWN).map(({ id }) => id);
    const listed = others.length > LISTED ? [...others.slice(0, LISTED), '…'] : others;
    if (others.length > 0) print(`        and ${others.length} more: ${listed.join(', ')}`);
  }
}

function counts(passed: number, failed: number, unsupported: number): string {
  return `${passed} passed, ${failed} failed${unsupported > 0 ? `, ${unsupported} unsupported` : ''}`;
}
