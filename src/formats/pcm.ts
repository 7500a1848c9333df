import type { Bytes, Samples } from '../core/arrays.js';
import { concatBytes, copyBytes, viewOf } from '../core/bytes.js';
import type { Stage } from '../core/stage.js';

/** How one sample is stored: unsigned, signed or floating point with its bits, or as in G.711. */
export type SampleEncoding = 'u8' | 's16' | 's24' | 's32' | 'f32' | 'f64' | 'a-law' | 'mu-law';

/** The layout of samples with no header. */
export interface PcmLayout {
  readonly encoding: SampleEncoding;
  readonly channels: number;
  readonly littleEndian: boolean;
}

interface SampleReader {
  readonly size: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

const READERS: Readonly<Record<SampleEncoding, SampleReader>> = {
  u8: { size: 1, read: (view, at) => (view.getUint8(at) - 128) / 128 },
  s16: { size: 2, read: (view, at, little) => view.getInt16(at, little) / 0x8000 },
  s24: {
    size: 3,
    read: (view, at, little) =>
      ((view.getInt16(little ? at + 1 : at, little) << 8) | view.getUint8(little ? at : at + 2)) / 0x800000,
  },
  s32: { size: 4, read: (view, at, little) => view.getInt32(at, little) / 0x80000000 },
  f32: { size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  f64: { size: 8, read: (view, at, little) => view.getFloat64(at, little) },
  'a-law': { size: 1, read: (view, at) => expandALaw(view.getUint8(at) ^ 0x55) / 0x8000 },
  'mu-law': { size: 1, read: (view, at) => expandMuLaw(view.getUint8(at) ^ 0xff) / 0x8000 },
};

/** A G.711 code is a sign, a 3-bit segment and a 4-bit step. */
function expandALaw(code: number): number {
  const segment = (code >> 4) & 7;
  const step = ((code & 15) << 4) + 8;
  const size = segment === 0 ? step : (step + 0x100) << (segment - 1);
  return code & 0x80 ? size : -size;
}

function expandMuLaw(code: number): number {
  const size = ((((code & 15) << 3) + 0x84) << ((code >> 4) & 7)) - 0x84;
  return code & 0x80 ? 0 - size : size;
}

/** Turns bytes into interleaved samples from −1 to 1, always one for every channel. An unfinished last one is dropped. */
export function createPcmReader({ encoding, channels, littleEndian }: PcmLayout): Stage<Uint8Array, Samples> {
  const { size, read } = READERS[encoding];
  let held: Uint8Array = new Uint8Array();
  return {
    push(chunk) {
      const bytes = held.length > 0 ? concatBytes([held, chunk]) : chunk;
      const view = viewOf(bytes);
      const samples = new Float32Array(Math.floor(bytes.length / (size * channels)) * channels);
      for (let i = 0; i < samples.length; i++) samples[i] = read(view, i * size, littleEndian);
      held = copyBytes(bytes, samples.length * size);
      return samples;
    },
    flush() {
      held = new Uint8Array();
      return new Float32Array();
    },
  };
}

/** Samples as signed 16-bit little-endian integers. What lies beyond ±1 is clipped, as a sound card would. */
export function encodePcm16(samples: Float32Array): Bytes {
  const bytes = new Uint8Array(2 * samples.length);
  const view = viewOf(bytes);
  for (let i = 0; i < samples.length; i++) {
    view.setInt16(2 * i, Math.max(-0x8000, Math.min(0x7fff, Math.round(samples[i] * 0x8000))), true);
  }
  return bytes;
}
