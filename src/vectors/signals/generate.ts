import type { Bytes } from '../../core/arrays.js';
import { checkInteger, checkList, checkNumber, checkObject } from '../../core/check.js';
import { toHex } from '../../core/hex.js';
import { createRandom } from '../../core/random.js';
import { encodeWav } from '../../formats/wav.js';
import type { Conditions } from './air.js';
import { SIGNALS_FORMAT, type SignalFile, type SignalManifest } from './manifest.js';
import { findAir } from './protocols.js';

/** Options of {@link generateSignals}. There is a file for every SNR with every offset and every clock error. */
export interface SignalOptions {
  /** From `listSignals`. Default: the protocol's first. */
  readonly mode?: string;
  /** From 0 to 2³² − 1. Default 1. */
  readonly seed?: number;
  /** In each file, up to 1000. The default suits the protocol. */
  readonly frames?: number;
  /** Default: from 2 dB below airwire's threshold to 12 dB above it. */
  readonly snrDb?: readonly number[];
  /** Up to ±1000. Default: 0, and a usual error. */
  readonly offsetHz?: readonly number[];
  /** Up to ±10,000. Default: 0, and a usual error. */
  readonly clockPpm?: readonly number[];
}

/** A set of test signals. Its files are made one at a time, as they are asked for. */
export interface SignalSet {
  /** The manifest but for its `files`. */
  readonly header: Omit<SignalManifest, 'files'>;
  /** How many files there are. */
  readonly count: number;
  /** Each file's entry in the manifest, and its bytes. */
  files(): Generator<{ readonly file: SignalFile; readonly wav: Bytes }>;
}

export const MAX_SIGNAL_FRAMES = 1000;
const MAX_LEVELS = 100;
const STEPS_DB = [-2, 0, 2, 4, 8, 12];

/** Makes WAV files for testing a receiver. The same seed gives the same payloads, at the same times. */
export function generateSignals(protocol: string, options: SignalOptions = {}): SignalSet {
  const air = findAir(protocol, checkObject('options', options).mode);
  const { mode = air.modes[0], seed = 1, frames = air.defaults.frames } = options;
  checkInteger('seed', seed, 0, 0xffffffff);
  checkInteger('frames', frames, 1, MAX_SIGNAL_FRAMES);
  const levels = (field: keyof Conditions, most: number, usual: number[]): number[] => [
    ...new Set(
      checkList(field, options[field] ?? usual, 1, MAX_LEVELS).map((each) => checkNumber(field, each, -most, most) + 0),
    ),
  ];
  const snrs = levels(
    'snrDb',
    100,
    STEPS_DB.map((step) => air.thresholdDb(mode) + step),
  );
  const grid = levels('offsetHz', 1000, [0, air.defaults.offsetHz]).flatMap((offsetHz) =>
    levels('clockPpm', 10_000, [0, air.defaults.clockPpm]).flatMap((clockPpm) =>
      snrs.map((snrDb) => ({ snrDb, offsetHz, clockPpm })),
    ),
  );
  const { sampleRate, snr } = air;
  return {
    header: { format: SIGNALS_FORMAT, protocol, mode, seed, sampleRate, snr, payload: air.describe(mode) },
    count: grid.length,
    *files() {
      const random = createRandom(seed);
      for (const conditions of grid) {
        const sent = air.transmit(mode, frames, random);
        const samples = belowFullScale(air.channel(sent, conditions, random.integer(0, 0xffffffff)));
        const stretch = 1 + conditions.clockPpm / 1e6;
        const payloads = sent.payloads.map(({ time, data }) => ({
          time: Math.round(1000 * time * stretch) / 1000,
          data: toHex(data),
        }));
        const name = `${protocol}_${mode}_${conditions.snrDb}dB_${conditions.offsetHz}Hz_${conditions.clockPpm}ppm.wav`;
        yield { file: { name, ...conditions, payloads }, wav: encodeWav({ sampleRate, samples }) };
      }
    },
  };
}

/** Noise may be far louder than the signal, so the whole is turned down and nothing is clipped. */
function belowFullScale(samples: Float32Array): Float32Array {
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return peak < 1 ? samples : samples.map((sample) => (0.99 * sample) / peak);
}
