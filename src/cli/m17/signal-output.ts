import { viewOf } from '../../core/bytes.js';
import { encodePcm16 } from '../../formats/pcm.js';
import { createModulator } from '../../m17/modem/modulator.js';
import { DEFAULT_SAMPLE_RATE } from '../../m17/modem/shaping.js';
import { FORMATS, formatOfName, layoutToWrite } from '../../m17/monitor/formats.js';
import { bytesToSymbols, dibitOf } from '../../m17/symbols.js';
import { type AudioOutput, openWavOutput } from '../io/audio.js';
import { usageError } from '../io/exit.js';
import { openOutput } from '../io/output.js';
import { refuseOptions, type SharedOptions } from './options.js';

/** A file that takes the bytes for the air, and holds them in any of the formats. */
export interface SignalOutput {
  write(wire: Uint8Array): void;
  commit(): void;
}

const CONVERTERS = {
  'bin-packed': (wire: Uint8Array) => wire,
  'bin-unpacked': (wire: Uint8Array) => Uint8Array.from(bytesToSymbols(wire), dibitOf),
  'sym-int8': (wire: Uint8Array) => Uint8Array.from(bytesToSymbols(wire)),
  'sym-float32'(wire: Uint8Array) {
    const bytes = new Uint8Array(16 * wire.length);
    const view = viewOf(bytes);
    for (const [i, symbol] of bytesToSymbols(wire).entries()) view.setFloat32(4 * i, symbol, true);
    return bytes;
  },
};

export function openSignalOutput(path: string, options: SharedOptions): SignalOutput {
  const format = options.format ?? formatOfName(path) ?? (path === '-' ? 'wav' : undefined);
  if (!format)
    throw usageError(`the name ${path} does not tell a format: add --format with one of ${FORMATS.join(', ')}`);
  const layout = layoutToWrite(format);
  const { sampleRate = DEFAULT_SAMPLE_RATE } = options;
  if (layout === 'wav') return modulating(openWavOutput(path, sampleRate), sampleRate);
  if (layout !== 'raw') refuseOptions(options, ['sampleRate'], `is for baseband, but ${format} holds symbols`);
  const output = openOutput(path);
  if (layout === 'raw')
    return modulating({ ...output, write: (samples) => output.write(encodePcm16(samples)) }, sampleRate);
  return { write: (wire) => output.write(CONVERTERS[layout](wire)), commit: output.commit };
}

function modulating(audio: AudioOutput, sampleRate: number): SignalOutput {
  const modulator = createModulator({ sampleRate });
  // A piece of a second keeps the samples of a large input from all being in memory together.
  const piece = 1200;
  return {
    write(wire) {
      for (let at = 0; at < wire.length; at += piece) audio.write(modulator.push(wire.subarray(at, at + piece)));
    },
    commit() {
      audio.write(modulator.flush());
      audio.commit();
    },
  };
}
