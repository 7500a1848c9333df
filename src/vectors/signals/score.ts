import { drain } from '../../core/chain.js';
import { checkObject, refuse } from '../../core/check.js';
import { fromHex, toHex } from '../../core/hex.js';
import { attempt, ok } from '../../core/result.js';
import { createAudioReader } from '../../formats/audio.js';
import { parseJson } from '../parse.js';
import { findAir } from './generate.js';
import type { SignalFile, SignalManifest } from './manifest.js';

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

/** The fields of a JSON line that lead to its payloads. They are those of airwire's own events. */
const PAYLOAD_FIELDS = ['payload', 'data', 'blocks'];

/**
 * Scores a receiver's output for one file. Each line that counts is one payload as hex, or a JSON object with it in
 * `payload`, `data` or `blocks[].data`.
 */
export function scoreSignal(file: SignalFile, output: string): SignalScore {
  const sent = new Set(checkObject('file', file).payloads.map(({ data }) => data));
  if (typeof output !== 'string') refuse('output', 'a string', output);
  const lines = output.split(/[\r\n]+/).flatMap((line) => line.trim() || []);
  const found = lines.map(payloadsOn);
  const given = new Set(found.flat());
  const right = [...given].filter((payload) => sent.has(payload)).length;
  const ignored = found.filter((payloads) => payloads.length === 0).length;
  return { sent: sent.size, lost: sent.size - right, wrong: given.size - right, ignored };
}

/** What airwire's own receiver finds in a file of a set, as the lines that {@link scoreSignal} takes. */
export function receiveSignal(manifest: Pick<SignalManifest, 'protocol' | 'mode'>, wav: Uint8Array): string {
  const { protocol, mode } = checkObject('manifest', manifest);
  const air = findAir(protocol, mode);
  const audio = drain(createAudioReader({ sampleRate: air.sampleRate }), wav);
  return air
    .receive(mode, audio)
    .map((payload) => `${toHex(payload)}\n`)
    .join('');
}

function payloadsOn(line: string): string[] {
  const found = attempt(() => ok(payloadsIn(line.startsWith('{') ? parseJson('line', line) : line, 3)));
  return found.ok ? found.value : [];
}

function payloadsIn(value: unknown, depth: number): string[] {
  if (typeof value === 'string') return [toHex(fromHex(value))].filter(Boolean);
  if (typeof value !== 'object' || value === null || depth === 0) return [];
  const inner = Array.isArray(value) ? value : PAYLOAD_FIELDS.map((field) => Reflect.get(value, field));
  return inner.flatMap((each) => payloadsIn(each, depth - 1));
}
