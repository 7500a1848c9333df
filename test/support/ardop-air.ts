// Random ARDOP frames, and their way through a channel, for tests and benchmarks.
import { createDemodulator, encodeFrame, modeNamed, modulate } from '../../src/ardop/index.js';
import { concat, equalBytes } from '../../src/core/bytes.js';
import { createChannel, meanPower } from '../../src/dsp/index.js';

export const join = (...parts: Float32Array[]) => concat(Float32Array, parts);
export const silence = (seconds: number) => new Float32Array(Math.round(12_000 * seconds));
export const through = (stage, audio: Float32Array) => join(stage.push(audio), stage.flush());

const callsign = (random) =>
  Array.from({ length: random.integer(4, 6) }, () => random.pick('ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789')).join('');

/** A full frame of a data mode, or with the name `connect` or `ack`, one of those. */
export function randomFrame(random, name: string, session = 0xff) {
  if (name === 'ack') return { kind: 'ack', session, quality: 2 * random.integer(19, 50) };
  if (name === 'connect') {
    return { kind: 'connect', caller: callsign(random), target: callsign(random), bandwidth: 500, forced: false };
  }
  const { blocks, data } = modeNamed(name);
  return { kind: 'data', session, mode: name, odd: random.chance(0.5), data: random.bytes(blocks * data) };
}

/** Whether an event is that frame. */
export const isFrame = (event, frame) => event.event === 'frame' && equalBytes(encodeFrame(event), encodeFrame(frame));

/** Audio as it is heard with some of the channel's noise before and after it. The SNR refers to its own mean power. */
export const channelled = (audio: Float32Array, channel = {}, lead = 0.3) =>
  through(
    createChannel({ sampleRate: 12_000, signalPower: meanPower(audio), ...channel }),
    join(silence(lead), audio, silence(0.1)),
  );

export const onAir = (frame, channel = {}, { lead = 0.3, ...options } = {}) =>
  channelled(modulate(frame, options), channel, lead);

/** Every event that some audio gives. */
export function hear(audio: Float32Array, options = {}) {
  const demodulator = createDemodulator(options);
  return [...demodulator.push(audio), ...demodulator.flush()];
}

/** The SNR in 3 kHz at which a tenth of the frames may be lost. */
export const REQUIRED_SNR = {
  connect: -8,
  '4FSK.200.50S': -8,
  '4PSK.200.100': -5.5,
  '4FSK.500.100': -4.5,
  '4PSK.500.100': -1.5,
  '8PSK.500.100': 4,
  '16QAM.500.100': 6,
  '4PSK.2000.100': 5,
  '16QAM.2000.100': 13,
};

/** A frame as it reaches a receiver but for the noise, which `withNoise` then adds at any level. */
export function arriving(random, frame, channel = {}) {
  const audio = modulate(frame);
  const faults = { seed: random.integer(0, 2 ** 32 - 1), offsetHz: 200 * random.float() - 100, ...channel };
  return { frame, power: meanPower(audio), audio: channelled(audio, faults, 0.15 + 0.1 * random.float()) };
}

export const withNoise = (random, { audio, power }, snrDb: number) =>
  createChannel({ sampleRate: 12_000, signalPower: power, snrDb, seed: random.integer(0, 2 ** 32 - 1) }).push(audio);
