// IQ samples with no header, as rtl_sdr, hackrf_transfer and GNU Radio write them: I and Q by turns, little-endian.
import type { Bytes, Samples } from '../core/arrays.js';
import { concatBytes, copyBytes, viewOf } from '../core/bytes.js';
import { checkBytes, checkChoice, refuse } from '../core/check.js';
import { lazy } from '../core/lazy.js';
import { renewing, type Stage } from '../core/stage.js';
import { checkIq } from '../dsp/samples.js';
import { createPcmReader, encodePcm16, type SampleEncoding } from './pcm.js';

/** How I and Q are each stored: unsigned in 8 bits, signed in 8 or 16, or as a 32-bit float. */
export type IqFormat = 'cu8' | 'cs8' | 'cs16' | 'cf32';

/** Each format's name in SigMF. */
export const DATATYPES: Readonly<Record<IqFormat, string>> = {
  cu8: 'cu8',
  cs8: 'ci8',
  cs16: 'ci16_le',
  cf32: 'cf32_le',
};

/** The formats of IQ samples with no header. */
export const IQ_FORMATS: readonly IqFormat[] = ['cu8', 'cs8', 'cs16', 'cf32'];

export function isIqFormat(format: string): format is IqFormat {
  return Object.hasOwn(DATATYPES, format);
}

/** The endings that SDR programs give their files. */
const ENDINGS: Readonly<Record<IqFormat, RegExp>> = {
  cu8: /\.(cu8|uc8|complex16u)$/i,
  cs8: /\.(cs8|sc8|ci8|complex16s)$/i,
  cs16: /\.(cs16|sc16|ci16|complex32s)$/i,
  cf32: /\.(cf32|fc32|cfile|complex)$|_fc\.raw$/i,
};

/** The format that a file's name shows, if it shows one. */
export function iqFormatOfName(name: string): IqFormat | undefined {
  return IQ_FORMATS.find((format) => ENDINGS[format].test(name));
}

/** How PCM reads each kind of wider value. `flipped` means that it takes the top bit the wrong way round. */
const KINDS: Readonly<Record<string, { encoding: SampleEncoding; flipped?: true }>> = {
  u16: { encoding: 's16', flipped: true },
  i16: { encoding: 's16' },
  u32: { encoding: 's32', flipped: true },
  i32: { encoding: 's32' },
  f32: { encoding: 'f32' },
  f64: { encoding: 'f64' },
};

/** The complex datatypes of SigMF. */
export const COMPLEX_DATATYPE = /^c(?:[ui]8(?:_[lb]e)?|(?:[ui]16|[uif]32|f64)_[lb]e)$/;

/**
 * A reader for any datatype that matches {@link COMPLEX_DATATYPE}. With `reuse`, what it gives may be overwritten by the
 * next push: at an SDR's rates, fresh memory costs more than the reading does.
 */
export function createComplexReader(datatype: string, reuse = false): Stage<Uint8Array, Samples> {
  const [kind, order] = datatype.slice(1).split('_');
  if (!KINDS[kind]) return createByteReader(kind === 'i8' ? 0x8080 : 0, reuse);
  const { encoding, flipped } = KINDS[kind];
  const pcm = createPcmReader({ encoding, channels: 2, littleEndian: order !== 'be' });
  return {
    push(chunk) {
      const samples = pcm.push(checkBytes('chunk', chunk));
      if (flipped) for (let i = 0; i < samples.length; i++) samples[i] += 2 * Number(samples[i] < 0) - 1;
      return samples;
    },
    flush: pcm.flush,
  };
}

/** For each two unsigned bytes, their two floats in the place of one double. SDRs give millions of them a second. */
const pairs = /* @__PURE__ */ lazy(() => {
  const values = new Float32Array(2 * 0x10000);
  for (let i = 0; i < values.length; i++) values[i] = (((i >> (i % 2 ? 9 : 1)) & 0xff) - 128) / 128;
  return new Float64Array(values.buffer);
});

function createByteReader(flip: number, reuse: boolean): Stage<Uint8Array, Samples> {
  return renewing(() => {
    let held: Uint8Array = new Uint8Array();
    let found = new Float64Array();
    return {
      push(chunk) {
        checkBytes('chunk', chunk);
        const bytes = held.length > 0 ? concatBytes([held, chunk]) : chunk;
        held = copyBytes(bytes, bytes.length - (bytes.length % 2));
        const count = Math.floor(bytes.length / 2);
        if (!reuse || found.length < count) found = new Float64Array(count);
        lookUp(pairs(), viewOf(bytes), flip, found.subarray(0, count));
        return new Float32Array(found.buffer, 0, 2 * count);
      },
      flush: () => new Float32Array(),
    };
  });
}

/** Two pairs in a read take a third less time. */
function lookUp(table: Float64Array, bytes: DataView, flip: number, found: Float64Array): void {
  const last = found.length - 1;
  for (let i = 0; i < last; i += 2) {
    const two = bytes.getInt32(2 * i, true) ^ flip ^ (flip << 16);
    found[i] = table[two & 0xffff];
    found[i + 1] = table[two >>> 16];
  }
  if (last >= 0) found[last] = table[bytes.getUint16(2 * last, true) ^ flip];
}

/** Turns bytes into I and Q by turns, where full scale is ±1. An unfinished last pair is dropped. */
export function createIqReader(format: IqFormat): Stage<Uint8Array, Samples> {
  return createComplexReader(DATATYPES[checkChoice('format', format, IQ_FORMATS)]);
}

/** I and Q by turns, as bytes. The integer formats refuse a value beyond ±1, and do not clip it. */
export function encodeIq(samples: Float32Array, format: IqFormat): Bytes {
  checkChoice('format', format, IQ_FORMATS);
  checkIq(samples);
  const limit = format === 'cf32' ? Number.MAX_VALUE : 1;
  for (let i = 0; i < samples.length; i++) {
    if (!(Math.abs(samples[i]) <= limit)) refuse(`samples[${i}]`, limit > 1 ? 'finite' : 'from -1 to 1', samples[i]);
  }
  if (format === 'cs16') return encodePcm16(samples);
  const bytes = new Uint8Array((format === 'cf32' ? 4 : 1) * samples.length);
  const view = viewOf(bytes);
  const zero = format === 'cu8' ? 128 : 0;
  for (let i = 0; i < samples.length; i++) {
    if (format === 'cf32') view.setFloat32(4 * i, samples[i], true);
    else bytes[i] = zero + Math.min(127, Math.floor(128 * samples[i] + 0.5));
  }
  return bytes;
}
