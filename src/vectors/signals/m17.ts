import type { Bytes, Samples } from '../../core/arrays.js';
import { concat, concatBytes } from '../../core/bytes.js';
import { chain, drain } from '../../core/chain.js';
import { createRandom, type Random } from '../../core/random.js';
import { lowPass } from '../../dsp/filter.js';
import { Downconverter } from '../../dsp/fir.js';
import { createFmDiscriminator, createFmModulator } from '../../dsp/fm.js';
import { createResampler } from '../../dsp/resampler.js';
import * as draft from '../../m17/draft2020/index.js';
import { createDemodulator, createModulator } from '../../m17/index.js';
import { UNIT_LEVEL } from '../../m17/modem/modulator.js';
import { SYMBOL_RATE } from '../../m17/symbols.js';
import * as v2 from '../../m17/v2/index.js';
import type { Air, Conditions, Sent } from './air.js';

const SAMPLE_RATE = 48_000;
const CHANNEL_HZ = 9000;
/** A symbol of +1 moves the carrier by 800 Hz. */
const FM = { sampleRate: SAMPLE_RATE, deviationHz: 800 / UNIT_LEVEL };
/** The most that a file's samples may be: louder clicks are clipped, as in a radio. */
const FULL_SCALE = 0.99;
const ADDRESSES = { destination: '@ALL', source: 'N0CALL' };

interface Mode {
  readonly payload: string;
  readonly payloadBytes: number;
  readonly thresholdDb: number;
  /** How many payloads one transmission holds, so that a receiver must lock on many times. */
  readonly perCall: number;
  /** The bytes on the air before a call's first frame, and in each frame. */
  readonly leadBytes: number;
  readonly frameBytes: number;
  send(data: Uint8Array): Uint8Array;
  hear(symbols: Float32Array): Uint8Array[];
}

const DATA_STREAM = { streamType: 1, streamSubtype: 0, encryptionType: 0, encryptionSubtype: 0 };
const START = { ...DATA_STREAM, keyIndex: 0, paddingType: 0, paddingSubtype: 0 };

const MODES: Readonly<Record<string, Mode>> = {
  stream: {
    payload: 'The 16 bytes of one frame of a version 2 voice stream',
    payloadBytes: 16,
    thresholdDb: 5,
    perCall: 25,
    leadBytes: 96,
    frameBytes: 48,
    send: (data) => drain(v2.createSender(ADDRESSES), data),
    hear: (symbols) =>
      drain(v2.createReceiver(), symbols).flatMap((found) =>
        found.event === 'voice' ? concatBytes(found.frames) : [],
      ),
  },
  packet: {
    payload: 'The 47 bytes of a raw version 2 packet of two frames, without its type and CRC',
    payloadBytes: 47,
    thresholdDb: 5,
    perCall: 1,
    leadBytes: 96,
    frameBytes: 96,
    send: (payload) => v2.encodePacket({ ...ADDRESSES, protocol: 0, payload }),
    hear: (symbols) =>
      drain(v2.createReceiver(), symbols).flatMap((found) => (found.event === 'packet' ? found.payload : [])),
  },
  draft2020: {
    payload: 'The 84 bytes of one frame of a data stream of the 2020 draft',
    payloadBytes: 84,
    thresholdDb: 10,
    perCall: 25,
    leadBytes: 47,
    frameBytes: 96,
    send: (data) => drain(draft.createSender({ ...ADDRESSES, start: START }), data),
    hear: (symbols) =>
      drain(draft.createReceiver(), symbols).flatMap((found) => (found.event === 'data' ? found.data : [])),
  },
};

export const m17Air: Air = {
  name: 'm17',
  sampleRate: SAMPLE_RATE,
  modes: Object.keys(MODES),
  snr: 'carrier to noise in the 9 kHz filter before an FM discriminator',
  defaults: { frames: 100, offsetHz: 500, clockPpm: 100 },
  describe: (mode) => `${MODES[mode].payload}. The audio is a discriminator's, with its noise between calls`,
  thresholdDb: (mode) => MODES[mode].thresholdDb,
  transmit: (mode, frames, random) => transmit(MODES[mode], frames, random),
  channel: record,
  receive: (mode, audio) => MODES[mode].hear(drain(createDemodulator({ sampleRate: SAMPLE_RATE }), audio)),
};

/** Gives IQ samples, since the carrier is off between calls. */
function transmit(mode: Mode, frames: number, random: Random): Sent {
  const transmitter = chain(createModulator({ sampleRate: SAMPLE_RATE }), createFmModulator(FM));
  const pause = (): Samples => new Float32Array(2 * random.integer(0.2 * SAMPLE_RATE, 0.4 * SAMPLE_RATE));
  const parts = [pause()];
  const payloads: { time: number; data: Bytes }[] = [];
  while (payloads.length < frames) {
    const start = parts.reduce((samples, part) => samples + part.length / 2, 0) / SAMPLE_RATE;
    const call = Array.from({ length: Math.min(mode.perCall, frames - payloads.length) }, (_, i) => ({
      time: start + (4 * (mode.leadBytes + i * mode.frameBytes)) / SYMBOL_RATE,
      data: random.bytes(mode.payloadBytes),
    }));
    payloads.push(...call);
    parts.push(drain(transmitter, mode.send(concatBytes(call.map(({ data }) => data)))), pause());
  }
  return { audio: concat(Float32Array, parts), power: 1, payloads };
}

/** An FM receiver. The signal is moved off tune before its filter, which then cuts into one side of it. */
export function receiveFm(iq: Float32Array, snrDb: number, offsetHz: number, random: Random): Samples {
  const deviation = Math.sqrt((10 ** (-snrDb / 10) * SAMPLE_RATE) / CHANNEL_HZ / 2);
  const taps = lowPass(63, CHANNEL_HZ / 2 / SAMPLE_RATE, 5);
  const filter = new Downconverter({ taps, factor: 1, frequency: -offsetHz / SAMPLE_RATE, iq: true });
  const noisy = iq.map((value) => value + deviation * random.gaussian());
  return drain(createFmDiscriminator(FM), concat(Float32Array, [filter.push(noisy), filter.finish()]));
}

/** That receiver's audio, as a sound card records it. */
function record({ audio: iq }: Sent, { snrDb, offsetHz, clockPpm }: Conditions, seed: number): Samples {
  const clock = createResampler({ from: SAMPLE_RATE, to: SAMPLE_RATE * (1 + clockPpm / 1e6) });
  const audio = drain(clock, receiveFm(iq, snrDb, offsetHz, createRandom(seed)));
  // Half the usual level leaves room for the noise.
  return audio.map((sample) => Math.max(-FULL_SCALE, Math.min(FULL_SCALE, sample / 2)));
}
