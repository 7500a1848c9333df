import type { Bytes } from '../core/arrays.js';
import { viewOf } from '../core/bytes.js';
import { checkInteger } from '../core/check.js';
import { hexDigits } from '../core/hex.js';
import { fail, ok, type Result } from '../core/result.js';
import type { SampleEncoding } from './pcm.js';

/** What the `fmt ` chunk of a WAV file says. */
export interface WavFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly encoding: SampleEncoding;
}

/** Far above audio, since SDR programs record I and Q as two channels. */
const MAX_SAMPLE_RATE = 100_000_000;
export const MAX_CHANNELS = 64;
const UNKNOWN_LENGTH = 0xffffffff;
const EXTENSIBLE = 0xfffe;

/** By format tag, and then by bytes in a sample. */
const ENCODINGS: Readonly<Record<number, Readonly<Record<number, SampleEncoding>>>> = {
  1: { 1: 'u8', 2: 's16', 3: 's24', 4: 's32' },
  3: { 4: 'f32', 8: 'f64' },
  6: { 1: 'a-law' },
  7: { 1: 'mu-law' },
};

/** The four characters that name a chunk. */
export function tagAt(bytes: Uint8Array, offset: number): string {
  return String.fromCharCode(...bytes.subarray(offset, offset + 4));
}

/** Whether a file starts as a WAV file does. It takes 12 bytes to tell. */
export function isWav(head: Uint8Array): boolean {
  return ['RIFF', 'RIFX', 'RF64', 'BW64'].includes(tagAt(head, 0)) && tagAt(head, 8) === 'WAVE';
}

/** Reads the body of a `fmt ` chunk, plain or extensible. */
export function decodeFormatChunk(body: Uint8Array, littleEndian: boolean): Result<WavFormat> {
  const view = viewOf(body);
  const extensible = body.length >= 2 && view.getUint16(0, littleEndian) === EXTENSIBLE;
  const least = extensible ? 40 : 16;
  if (body.length < least) return fail('bad-length', `WAV format chunk needs ${least} bytes, but has ${body.length}`);
  const tag = view.getUint16(extensible ? 24 : 0, littleEndian);
  const channels = view.getUint16(2, littleEndian);
  const sampleRate = view.getUint32(4, littleEndian);
  const bits = view.getUint16(14, littleEndian);
  if (channels < 1 || channels > MAX_CHANNELS) {
    return fail('bad-format', `WAV file must have 1 to ${MAX_CHANNELS} channels, but has ${channels}`);
  }
  if (sampleRate < 1 || sampleRate > MAX_SAMPLE_RATE) {
    return fail('bad-format', `WAV sample rate must be 1 to ${MAX_SAMPLE_RATE} Hz, but is ${sampleRate}`);
  }
  const size = Math.ceil(bits / 8);
  const encoding = ENCODINGS[tag]?.[size];
  if (!encoding) {
    return fail('unsupported', `WAV format 0x${hexDigits(tag, 4)} with ${bits} bits is not supported; save it as PCM`);
  }
  // Some recorders put 24 bits in 32 without saying at which end. A block that is too small is only a slip.
  if (view.getUint16(12, littleEndian) === channels * 4 && encoding === 's24') {
    return fail('unsupported', 'WAV file has 24-bit samples in 32-bit slots with no extensible header; save it again');
  }
  return ok({ sampleRate, channels, encoding });
}

/** The header of a 16-bit WAV file. With no length, or one past 4 GiB, it says "to the end", as for a pipe. */
export function encodeWavHeader(sampleRate: number, channels: number, dataBytes = Infinity): Bytes {
  checkInteger('sampleRate', sampleRate, 1, MAX_SAMPLE_RATE);
  checkInteger('channels', channels, 1, MAX_CHANNELS);
  const header = new TextEncoder().encode(`RIFF....WAVEfmt ${'.'.repeat(20)}data....`);
  const view = viewOf(header);
  view.setUint32(4, Math.min(36 + dataBytes, UNKNOWN_LENGTH), true);
  view.setUint32(16, 16, true);
  view.setUint16(20, 1, true);
  view.setUint16(22, channels, true);
  view.setUint32(24, sampleRate, true);
  view.setUint32(28, Math.min(2 * channels * sampleRate, UNKNOWN_LENGTH), true);
  view.setUint16(32, 2 * channels, true);
  view.setUint16(34, 16, true);
  view.setUint32(40, Math.min(dataBytes, UNKNOWN_LENGTH), true);
  return header;
}
