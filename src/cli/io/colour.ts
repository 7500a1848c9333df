import { isatty } from 'node:tty';
import { clearProgress, escapeLine } from './terminal.js';
import { writeAll } from './write.js';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 } as const;

export type Colour = keyof typeof CODES;

/** A stretch of a line. */
export type Span = string | readonly [text: string, colour: Colour | undefined];

/** Colour goes to a terminal, or anywhere with FORCE_COLOR, and never with NO_COLOR. */
function wantsColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : isatty(1) && TERM !== 'dumb';
}

/** Like `print`, for a line in several colours. Spaces at its end are dropped. */
export function printColoured(...spans: readonly Span[]): void {
  const pairs = spans.map((span) => (typeof span === 'string' ? ([span, undefined] as const) : span));
  const last = pairs.findLastIndex(([text]) => text.trim() !== '');
  const coloured = wantsColour();
  const line = pairs.slice(0, last + 1).map(([text, colour], i) => {
    const safe = escapeLine(i === last ? text.trimEnd() : text);
    return coloured && colour && safe ? `\x1b[${CODES[colour]}m${safe}\x1b[0m` : safe;
  });
  clearProgress();
  writeAll(1, 'standard output', `${line.join('')}\n`);
}
