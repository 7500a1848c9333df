// What a receiver under test prints.
import { fromHex, toHex } from '../../core/hex.js';
import { attempt, ok } from '../../core/result.js';
import { parseJson } from '../parse.js';

/** The fields of a JSON object that lead to its payloads. They are those of airwire's own events. */
const PAYLOAD_FIELDS = ['payload', 'data', 'blocks'];
/** As deep as `blocks[].data` in a list of events. */
const DEPTH = 4;

/** The payloads of each line, as plain hex. Output that is JSON as a whole has a line for each item of its list. */
export function payloadsByLine(output: string): string[][] {
  const whole = jsonOf(output.trim());
  const lines = output.split(/[\r\n]+/).flatMap((line) => line.trim() || []);
  return (whole ? [whole].flat() : lines.map((line) => jsonOf(line) ?? line)).map((item) => payloadsIn(item, DEPTH));
}

/** Python writes NaN and Infinity, as for the SNR of a clean signal, though JSON has neither. */
function jsonOf(text: string): unknown {
  if (!/^["[{]/.test(text)) return undefined;
  const json = attempt(() => ok(parseJson('output', text.replace(/NaN|Infinity/g, '0.0'))));
  return json.ok ? json.value : undefined;
}

function payloadsIn(value: unknown, depth: number): string[] {
  if (typeof value === 'string') {
    const bytes = attempt(() => ok(fromHex(value)));
    return bytes.ok && bytes.value.length > 0 ? [toHex(bytes.value)] : [];
  }
  if (typeof value !== 'object' || value === null || depth === 0) return [];
  const inner = Array.isArray(value) ? value : PAYLOAD_FIELDS.map((field) => Reflect.get(value, field));
  return inner.flatMap((each) => payloadsIn(each, depth - 1));
}
