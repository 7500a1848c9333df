// Files of symbols or dibits, as other M17 programs write and read them.
import type { Bytes, Samples } from '../../core/arrays.js';
import { viewOf } from '../../core/bytes.js';
import { chain } from '../../core/chain.js';
import { checkBytes, checkChoice } from '../../core/check.js';
import { renewing, type Stage } from '../../core/stage.js';
import { appendSamples } from '../../dsp/samples.js';
import { createPcmReader, encodePcm16 } from '../../formats/pcm.js';
import { Fit } from '../modem/receiver/fit.js';
import { LevelTracker } from '../modem/receiver/levels.js';
import { bytesToSymbols, dibitOf, SYMBOL_OF_DIBIT } from '../symbols.js';
import { FORMATS, type Layout } from './formats.js';

/** The formats that hold symbols or dibits. */
export type SymbolLayout = Extract<Layout, `sym-${string}` | `bin-${string}`>;

const FULL_SCALE = 0x8000;

/** Whether a format holds symbols or dibits. */
export function isSymbolLayout(layout: Layout): layout is SymbolLayout {
  return /^(sym|bin)-/.test(layout);
}

/** Turns the bytes of a file into symbols around ±1 and ±3. */
export function createSymbolReader(layout: SymbolLayout): Stage<Uint8Array, Samples> {
  const layouts = FORMATS.filter((format) => isSymbolLayout(format as Layout));
  checkChoice('layout', layout, layouts);
  return renewing(() => {
    const { push, flush } = startReader(layout);
    return { push: (bytes) => push(checkBytes('bytes', bytes)), flush };
  });
}

function startReader(layout: SymbolLayout): Stage<Uint8Array, Samples> {
  switch (layout) {
    case 'sym-float32':
      return chain(createPcmReader({ encoding: 'f32', channels: 1, littleEndian: true }), leveller(1));
    case 'sym-int16':
      return chain(createPcmReader({ encoding: 's16', channels: 1, littleEndian: true }), leveller(FULL_SCALE));
    case 'sym-int8':
      return chain(
        mapping((bytes) => new Float32Array(new Int8Array(bytes))),
        leveller(1),
      );
    case 'bin-unpacked':
      return mapping((bytes) => Float32Array.from(bytes, (dibit) => SYMBOL_OF_DIBIT[dibit] ?? 0));
    case 'bin-packed':
      return mapping(bytesToSymbols);
  }
}

/** The bytes for the air as a file of this layout holds them, with levels of ±1 and ±3. */
export function encodeSymbols(wire: Uint8Array, layout: SymbolLayout): Bytes {
  const symbols = bytesToSymbols(wire);
  switch (layout) {
    case 'sym-float32': {
      const bytes = new Uint8Array(4 * symbols.length);
      const view = viewOf(bytes);
      for (const [i, symbol] of symbols.entries()) view.setFloat32(4 * i, symbol, true);
      return bytes;
    }
    case 'sym-int16':
      return encodePcm16(symbols.map((symbol) => symbol / FULL_SCALE));
    case 'sym-int8':
      return Uint8Array.from(symbols);
    case 'bin-unpacked':
      return Uint8Array.from(symbols, dibitOf);
    case 'bin-packed':
      return new Uint8Array(wire);
  }
}

function mapping(push: (bytes: Uint8Array) => Samples): Stage<Uint8Array, Samples> {
  return { push, flush: () => new Float32Array() };
}

/** Soft symbols from another demodulator are most often at ±1 and ±3, but may have any level and offset. */
function leveller(scale: number): Stage<Float32Array, Samples> {
  const levels = new LevelTracker(new Fit(0, 1 / scale, 0.1));
  return { push: (raw) => levels.push(appendSamples(new Float32Array(), raw)), flush: () => levels.finish() };
}
