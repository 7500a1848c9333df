// Spans of IQ samples with M17 and other signals in them, for tests and benchmarks.
import { equalBytes } from '../../src/core/bytes.js';
import { chain } from '../../src/core/chain.js';
import { createFmModulator } from '../../src/dsp/fm.js';
import { createDemodulator } from '../../src/m17/index.js';
import { createIqModulator } from '../../src/m17/modem/iq-modulator.js';
import { createIqListener } from '../../src/m17/monitor/iq/index.js';
import * as v2 from '../../src/m17/v2/index.js';
import { addresses, join, named, sendAll } from './m17-air.js';

/** A listener on a revision's plain receiver. */
export const iqListener = (options, revision = v2) =>
  createIqListener({
    tones: revision !== v2,
    ...options,
    listen: ({ sampleRate }) => chain(createDemodulator({ sampleRate }), revision.createReceiver()),
  });

export const voiceCall = (speech: Uint8Array, source = addresses.source) =>
  sendAll(v2.createSender({ ...addresses, source }), speech);

/** How many of the 8-byte Codec 2 frames of a version 2 call came out right. */
export const framesRight = (events, speech: Uint8Array) =>
  named(events, 'voice').flatMap(({ number, frames }) =>
    frames.filter((frame, i) => equalBytes(frame, speech.subarray(16 * number + 8 * i, 16 * number + 8 * i + 8))),
  ).length;

/** A span whose signals are given in decibels over the noise in 9 kHz, whether or not that noise is added. */
export class Span {
  readonly iq: Float32Array;
  private readonly unit: number;

  /** `deviation` is that of the noise on each of I and Q. */
  constructor(
    readonly sampleRate: number,
    seconds: number,
    readonly deviation = 0.03,
  ) {
    this.iq = new Float32Array(2 * Math.round(seconds * sampleRate));
    this.unit = deviation * Math.sqrt((2 * 9000) / sampleRate);
  }

  noise(random) {
    for (let i = 0; i < this.iq.length; i++) this.iq[i] += this.deviation * random.gaussian();
    return this;
  }

  /** Adds a signal of amplitude 1, moved to `hz` and drifting from there. */
  add(signal: Float32Array, { hz = 0, db = 20, start = 0, hzPerSecond = 0 }) {
    const { iq, sampleRate } = this;
    const [gain, first] = [this.unit * 10 ** (db / 20), 2 * Math.round(start * sampleRate)];
    for (let at = 0; at < signal.length && first + at < iq.length; at += 2) {
      const time = at / 2 / sampleRate;
      const phase = 2 * Math.PI * (((hz + (hzPerSecond * time) / 2) * time) % 1);
      const cos = gain * Math.cos(phase);
      const sin = gain * Math.sin(phase);
      iq[first + at] += signal[at] * cos - signal[at + 1] * sin;
      iq[first + at + 1] += signal[at] * sin + signal[at + 1] * cos;
    }
    return this;
  }

  m17(wire: Uint8Array, place) {
    const modulator = createIqModulator({ sampleRate: this.sampleRate });
    return this.add(join(modulator.push(wire), modulator.flush()), { ...place, db: place.db - 20 * Math.log10(0.7) });
  }

  carrier(place) {
    return this.add(new Float32Array(this.iq.length).fill(Math.SQRT1_2), place);
  }

  /** Syllables of a few harmonics at a gliding pitch, with a peak deviation of 2.5 kHz or so. */
  fmVoice(random, place, deviationHz = 2500) {
    const { sampleRate } = this;
    const audio = new Float32Array(this.iq.length / 2);
    for (let at = 0, length = 0; at < audio.length; at += length) {
      length = Math.round(sampleRate * (0.1 + 0.2 * random.float()));
      const [pitch, glide, level] = [90 + 150 * random.float(), 200 * random.gaussian(), random.float()];
      const [a, b, c] = [random.integer(2, 4), random.integer(5, 8), random.integer(9, 13)];
      for (let i = 0; i < length && at + i < audio.length; i++) {
        const phase = (2 * Math.PI * (pitch + (glide * i) / sampleRate / 2) * i) / sampleRate;
        const vowel = 0.5 * Math.sin(a * phase) + 0.4 * Math.sin(b * phase) + 0.3 * Math.sin(c * phase);
        audio[at + i] = Math.sqrt(level) * Math.sin((Math.PI * i) / length) * vowel;
      }
    }
    return this.add(createFmModulator({ sampleRate, deviationHz }).push(audio), place);
  }
}
