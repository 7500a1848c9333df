// M17 transmissions, and their way through a channel, for tests and benchmarks.
import { concat, concatBytes } from '../../src/core/bytes.js';
import { lowPass, wholeSignalFilter } from '../../src/dsp/filter.js';
import { bytesToSymbols, createDemodulator, createModulator } from '../../src/m17/index.js';
import { UNIT_LEVEL } from '../../src/m17/modem/modulator.js';

export const addresses = { destination: '@ALL', source: 'AB1CD' };

export const join = (...parts: Float32Array[]) => concat(Float32Array, parts);

/** Everything that a sender gives for one input. */
export const sendAll = (sender, input) => concatBytes([sender.push(input), sender.flush()]);

/** Every event that a receiver gives for one input. */
export const hearAll = (receiver, input) => [...receiver.push(input), ...receiver.flush()];

export const named = (events, name: string) => events.filter(({ event }) => event === name);

/** The Codec 2 frames or the data in some events, joined. */
export const speechIn = (events) => concatBytes(named(events, 'voice').flatMap(({ frames }) => frames));
export const dataIn = (events) => concatBytes(named(events, 'data').map(({ data }) => data));

export const noise = (random, length: number, deviation: number) =>
  new Float32Array(length).map(() => deviation * random.gaussian());

/** The symbols of some bytes, with Gaussian noise. */
export const noisySymbols = (random, wire: Uint8Array, deviation: number) =>
  bytesToSymbols(wire).map((symbol) => symbol + deviation * random.gaussian());

export function modulate(wire, sampleRate = 48_000) {
  const modulator = createModulator({ sampleRate });
  return join(modulator.push(wire), modulator.flush());
}

export function demodulate(samples: Float32Array, sampleRate = 48_000) {
  const demodulator = createDemodulator({ sampleRate });
  return join(demodulator.push(samples), demodulator.flush());
}

/** Adds the white noise that leaves this deviation on the symbols after an ideal matched filter. */
export function withWhiteNoise(random, samples: Float32Array, deviation: number, sampleRate = 48_000) {
  const level = deviation * UNIT_LEVEL * Math.sqrt(sampleRate / 4800);
  return samples.map((sample) => sample + level * random.gaussian());
}

/** A low-pass filter of one pole with this time constant. */
export function deemphasized(samples: Float32Array, microseconds: number, sampleRate = 48_000) {
  const share = 1 - Math.exp(-1e6 / microseconds / sampleRate);
  let state = 0;
  return samples.map((sample) => {
    state += share * (sample - state);
    return state;
  });
}

const IF_BANDWIDTH = 9000;

/**
 * What an FM receiver's discriminator gives for baseband at 48 kHz: half a second of its loud noise, the signal, and
 * the noise again. `cnrDb` is carrier to noise in its 9 kHz filter.
 */
export function throughFm(random, baseband: Float32Array, { cnrDb, offsetHz = 0 }) {
  const [rate, quiet] = [48_000, 24_000 + random.integer(0, 999)];
  const deviation = Math.sqrt((10 ** (-cnrDb / 10) * rate) / IF_BANDWIDTH / 2);
  const [re, im] = [0, 1].map(() => noise(random, baseband.length + 2 * quiet, deviation));
  for (let i = 0, phase = 0; i < baseband.length; i++) {
    phase += (2 * Math.PI * ((800 * baseband[i]) / UNIT_LEVEL + offsetHz)) / rate;
    re[quiet + i] += Math.cos(phase);
    im[quiet + i] += Math.sin(phase);
  }
  const [x, y] = [re, im].map(wholeSignalFilter(lowPass(63, IF_BANDWIDTH / 2 / rate, 5)));
  return x.map((_, i) =>
    i === 0 ? 0 : Math.atan2(y[i] * x[i - 1] - x[i] * y[i - 1], x[i] * x[i - 1] + y[i] * y[i - 1]) / Math.PI,
  );
}

/** The share of wrong symbols, where the received ones may start a few later. */
export function symbolErrorRate(sent: Float32Array, received: Float32Array, delays = [2, 3, 4, 5, 6]) {
  const nearest = (symbol: number) => Math.max(-3, Math.min(3, 2 * Math.floor(symbol / 2) + 1));
  const errorsAt = (delay: number) =>
    sent.reduce((sum, symbol, i) => sum + Number(nearest(received[i + delay]) !== symbol), 0);
  return Math.min(...delays.map(errorsAt)) / sent.length;
}
