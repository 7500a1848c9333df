// M17 transmissions, and their way through a channel, for tests and benchmarks.
import { concat, concatBytes } from '../../src/core/bytes.js';
import { createFmModulator } from '../../src/dsp/fm.js';
import { bytesToSymbols, createDemodulator, createModulator } from '../../src/m17/index.js';
import { DEVIATION_HZ } from '../../src/m17/modem/iq-modulator.js';
import { UNIT_LEVEL } from '../../src/m17/modem/modulator.js';
import { receiveFm } from '../../src/vectors/signals/m17.js';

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

/**
 * Baseband at 48 kHz through the FM receiver of the test signals: half a second of a discriminator's loud noise, the
 * signal, and the noise again. `cnrDb` is carrier to noise in 9 kHz.
 */
export function throughFm(random, baseband: Float32Array, { cnrDb, offsetHz = 0 }) {
  const quiet = new Float32Array(2 * (24_000 + random.integer(0, 999)));
  const carrier = createFmModulator({ sampleRate: 48_000, deviationHz: DEVIATION_HZ }).push(baseband);
  return receiveFm(join(quiet, carrier, quiet), cnrDb, offsetHz, random);
}

/** The share of wrong symbols, where the received ones may start a few later. */
export function symbolErrorRate(sent: Float32Array, received: Float32Array, delays = [2, 3, 4, 5, 6]) {
  const nearest = (symbol: number) => Math.max(-3, Math.min(3, 2 * Math.floor(symbol / 2) + 1));
  const errorsAt = (delay: number) =>
    sent.reduce((sum, symbol, i) => sum + Number(nearest(received[i + delay]) !== symbol), 0);
  return Math.min(...delays.map(errorsAt)) / sent.length;
}
