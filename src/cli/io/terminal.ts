import { setImmediate } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { hexDigits } from '../../core/hex.js';
import { toJson } from '../../core/json.js';
import { writeAll } from './write.js';

/** Control characters, line separators and the marks that reverse the direction of text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

let barShown = false;

/** Text from the air or from a file must not drive the terminal. These escapes are also valid inside JSON strings. */
export function escapeLine(line: string): string {
  return line.replace(UNSAFE, (unsafe) => SHORT_ESCAPES[unsafe] ?? `\\u${hexDigits(unsafe.charCodeAt(0), 4)}`);
}

function toStandardError(text: string): void {
  try {
    writeAll(2, 'standard error', text);
  } catch {
    // With standard error closed there is nowhere to report that, and the results still matter.
  }
}

/** Takes the progress bar off the screen. */
export function clearProgress(): void {
  if (barShown) toStandardError('\r\x1b[K');
  barShown = false;
}

/** Prints one line of results on standard output, with its control characters escaped. */
export function print(line = ''): void {
  clearProgress();
  writeAll(1, 'standard output', `${escapeLine(line)}\n`);
}

/** Prints a library value or an event as one line of JSON, with its bytes as hex. */
export function printJson(value: unknown): void {
  print(JSON.stringify(toJson(value)));
}

/** Prints one line for the user on standard error. */
export function tell(line: string): void {
  clearProgress();
  toStandardError(`${escapeLine(line)}\n`);
}

/** Tells of something that went wrong without ending the command. */
export function warn(message: string): void {
  tell(`warning: ${message}`);
}

/** Lines of a table, with its columns aligned to the left. */
export function table(rows: readonly (readonly (string | number)[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => `${row[column]}`.length)));
  return rows.map((row) =>
    row
      .map((cell, column) => `${cell}`.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

let lastDrawn = 0;

/** Draws a progress bar if standard error is a terminal. Await it in long loops: it also lets Ctrl-C through. */
export async function showProgress(fraction: number, label: string): Promise<void> {
  if (performance.now() - lastDrawn < 100) return;
  lastDrawn = performance.now();
  if (isatty(2)) {
    const bar = '#'.repeat(Math.round(24 * Math.min(1, Math.max(0, fraction)))).padEnd(24, '.');
    const width = (process.stderr.columns || 80) - 1;
    toStandardError(`\r${`[${bar}] ${escapeLine(label)}`.slice(0, width)}\x1b[K`);
    barShown = true;
  }
  await setImmediate();
}
