import type { Stage } from '../../core/stage.js';
import { encodeIq, type IqFormat } from '../../formats/iq.js';
import { encodePcm16 } from '../../formats/pcm.js';
import { encodeSigmfMeta } from '../../formats/sigmf.js';
import { createIqModulator } from '../../m17/modem/iq-modulator.js';
import { createModulator } from '../../m17/modem/modulator.js';
import { DEFAULT_SAMPLE_RATE, MAX_SAMPLE_RATE } from '../../m17/modem/shaping.js';
import { FORMATS, formatOfName, layoutOf } from '../../m17/monitor/formats.js';
import { encodeSymbols, isSymbolLayout } from '../../m17/monitor/symbol-files.js';
import { FRAME_BYTES } from '../../m17/v2/sync.js';
import { openWavOutput } from '../io/audio.js';
import { asUsage, usageError } from '../io/exit.js';
import { openOutput } from '../io/output.js';
import { refuseOptions, type SharedOptions } from './options.js';
import { sigmfPair } from './sigmf.js';

/** A file that takes bytes for the air, or samples, and holds them in one of the formats. */
export interface SignalOutput<Input = Uint8Array> {
  write(input: Input): void;
  commit(): void;
}

export function openSignalOutput(path: string, options: SharedOptions): SignalOutput {
  const format = options.format ?? formatOfName(path) ?? (path === '-' ? 'wav' : undefined);
  if (!format || format === 'pcap') {
    const formats = FORMATS.filter((each) => each !== 'pcap').join(', ');
    throw usageError(
      `${format ? 'a capture cannot be written' : `the name ${path} does not tell a format`}: add --format with one of ${formats}`,
    );
  }
  const { sampleRate = DEFAULT_SAMPLE_RATE, offset } = options;
  const layout = format === 'wav' && offset !== undefined ? 'iq-wav' : layoutOf(format);
  if (isSymbolLayout(layout)) {
    refuseOptions(options, ['sampleRate', 'offset'], `is for samples, but ${format} holds symbols`);
    return converting(path, (wire) => encodeSymbols(wire, layout));
  }
  if (layout === 'wav' || layout === 'raw') {
    refuseOptions(options, ['offset'], `is for IQ, but ${format} holds baseband`);
    if (sampleRate > MAX_SAMPLE_RATE) {
      throw usageError(
        `--sample-rate must be at most ${MAX_SAMPLE_RATE} for baseband; for IQ, add --format iq-wav or cu8`,
      );
    }
    const samples = layout === 'wav' ? openWavOutput(path, sampleRate) : converting(path, encodePcm16);
    return modulating(createModulator({ sampleRate }), samples);
  }
  const modulator = asUsage(() => createIqModulator({ sampleRate, offsetHz: offset }));
  if (layout === 'iq-wav') return modulating(modulator, openWavOutput(path, sampleRate, 2));
  return modulating(modulator, layout === 'sigmf' ? openSigmf(path, sampleRate) : openIq(path, layout as IqFormat));
}

function converting<Input>(path: string, encode: (input: Input) => Uint8Array): SignalOutput<Input> {
  const output = openOutput(path);
  return { write: (input) => output.write(encode(input)), commit: output.commit };
}

function openIq(path: string, format: IqFormat): SignalOutput<Float32Array> {
  return converting(path, (samples) => encodeIq(samples, format));
}

function openSigmf(path: string, sampleRate: number): SignalOutput<Float32Array> {
  const pair = sigmfPair(path);
  if (!pair) throw usageError(`SigMF is written as two files: give a name that ends in .sigmf-meta, not ${path}`);
  const [data, meta] = [openIq(pair.data, 'cf32'), openOutput(pair.meta)];
  meta.write(encodeSigmfMeta({ format: 'cf32', sampleRate }));
  return {
    write: data.write,
    commit() {
      data.commit();
      meta.commit();
    },
  };
}

function modulating(modulator: Stage<Uint8Array, Float32Array>, samples: SignalOutput<Float32Array>): SignalOutput {
  return {
    // A frame at a time keeps the samples of a large input from all being in memory together.
    write(wire) {
      for (let at = 0; at < wire.length; at += FRAME_BYTES)
        samples.write(modulator.push(wire.subarray(at, at + FRAME_BYTES)));
    },
    commit() {
      samples.write(modulator.flush());
      samples.commit();
    },
  };
}
