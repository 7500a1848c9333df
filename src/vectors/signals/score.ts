import { checkObject, refuse } from '../../core/check.js';
import type { SignalFile } from './manifest.js';
import { payloadsByLine } from './output.js';

/** How a receiver did on one file. */
export interface SignalScore {
  /** The payloads in the file. */
  readonly sent: number;
  /** Those that the receiver did not give. */
  readonly lost: number;
  /** What it gave that the file does not hold. A right payload given twice is not counted. */
  readonly wrong: number;
  /** Lines of its output that hold no payload, such as its log. */
  readonly ignored: number;
}

/**
 * Scores a receiver's output for one file. Each line that counts is one payload as hex, or a JSON object with it in
 * `payload`, `data` or `blocks[].data`.
 */
export function scoreSignal(file: SignalFile, output: string): SignalScore {
  const sent = new Set(checkObject('file', file).payloads.map(({ data }) => data));
  if (typeof output !== 'string') refuse('output', 'a string', output);
  const found = payloadsByLine(output);
  const given = new Set(found.flat());
  const right = [...given].filter((payload) => sent.has(payload)).length;
  const ignored = found.filter((payloads) => payloads.length === 0).length;
  return { sent: sent.size, lost: sent.size - right, wrong: given.size - right, ignored };
}
