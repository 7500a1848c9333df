// The files that M17 programs exchange. Those with no header are told apart by name and by contents.
import { viewOf } from '../../core/bytes.js';
import { iqFormatOfName } from '../../formats/iq.js';
import { SYMBOL_OF_DIBIT } from '../symbols.js';

/** The formats of baseband, symbols, IQ and captures. `rrc` is `raw`, and `sym` and `bin` each stand for those after them. */
export const FORMATS = [
  'wav',
  'raw',
  'rrc',
  'sym',
  'sym-float32',
  'sym-int16',
  'sym-int8',
  'bin',
  'bin-packed',
  'bin-unpacked',
  'cu8',
  'cs8',
  'cs16',
  'cf32',
  'iq-wav',
  'sigmf',
  'pcap',
] as const;
/** One of {@link FORMATS}. */
export type Format = (typeof FORMATS)[number];
/** A format with nothing left to work out. */
export type Layout = Exclude<Format, 'rrc' | 'sym' | 'bin'>;

/** The byte that m17-fme writes in a file of dibits while it is not sending. */
const IDLE = 0xff;

/** The format that a file's name shows, if it shows one. */
export function formatOfName(name: string): Format | undefined {
  const ending = /\.([^./\\]+)$/
    .exec(name.toLowerCase())?.[1]
    .replace(/^pcapng$/, 'pcap')
    .replace(/^sigmf-(meta|data)$/, 'sigmf');
  return iqFormatOfName(name) ?? FORMATS.find((format) => format === ending);
}

/** What a format means where there are no contents to go by. */
export function layoutOf(format: Format): Layout {
  if (format === 'sym') return 'sym-float32';
  if (format === 'bin') return 'bin-packed';
  return format === 'rrc' ? 'raw' : format;
}

/** The likeliest layout of a file with no header, given a sample that starts at a multiple of four bytes. */
export function guessLayout(format: 'sym' | 'bin' | undefined, sample: Uint8Array): Layout {
  if (format === 'sym') return holdsFloats(sample) ? 'sym-float32' : 'sym-int8';
  // People give the name .bin to symbols too.
  if (holdsFloats(sample)) return 'sym-float32';
  if (holdsLevels(sample)) return 'sym-int8';
  if (holdsDibits(sample)) return 'bin-unpacked';
  return format === undefined && holdsAudio(sample) ? 'raw' : 'bin-packed';
}

function share<T>(items: readonly T[], test: (item: T) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

/** Other bytes, read as floats, are nearly all absurdly large or small. */
function holdsFloats(sample: Uint8Array): boolean {
  const view = viewOf(sample);
  const sizes = Array.from({ length: sample.length >> 2 }, (_, i) => Math.abs(view.getFloat32(4 * i, true)));
  return (
    share(
      sizes.filter((size) => size !== 0),
      (size) => size > 1e-5 && size < 1e6,
    ) > 0.8
  );
}

function holdsLevels(sample: Uint8Array): boolean {
  const values = [...new Int8Array(sample)];
  return values.includes(-3) && values.every((value) => value === 0 || SYMBOL_OF_DIBIT.includes(value));
}

/** Packed bytes have more than one in a hundred above 3, even if a frame holds only zeros. */
function holdsDibits(sample: Uint8Array): boolean {
  return share([...sample], (byte) => byte <= 3 || byte === IDLE) > 0.99;
}

/** Baseband changes little from one sample to the next, or else is quiet enough for its high bytes to be small. */
function holdsAudio(sample: Uint8Array): boolean {
  const view = viewOf(sample);
  let [steps, sizes, low, high] = [0, 0, 0, 0];
  for (let at = 2; at + 1 < sample.length; at += 2) {
    steps += (view.getInt16(at, true) - view.getInt16(at - 2, true)) ** 2;
    sizes += view.getInt16(at, true) ** 2;
    low += Math.abs(view.getInt8(at));
    high += Math.abs(view.getInt8(at + 1));
  }
  return steps < sizes || high < 0.6 * low;
}
