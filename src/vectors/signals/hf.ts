// What the test signals of the HF modems share: frames in a row, on a single-sideband path with white noise.
import { concat } from '../../core/bytes.js';
import { drain } from '../../core/chain.js';
import type { Random } from '../../core/random.js';
import { createChannel } from '../../dsp/channel.js';
import type { Air, Sent } from './air.js';

/** One frame's audio, and the payloads in it. */
interface Burst {
  readonly audio: Float32Array;
  readonly payloads: readonly Uint8Array[];
}

interface Modem extends Omit<Air, 'defaults' | 'transmit' | 'channel'> {
  /** The frames of a file, and the mean power that the SNR refers to. */
  send(mode: string, frames: number, random: Random): { bursts: readonly Burst[]; power: number };
}

export function hfAir({ send, ...modem }: Modem): Air {
  const { sampleRate } = modem;
  return {
    ...modem,
    defaults: { frames: 10, offsetHz: 100, clockPpm: 1000 },
    transmit(mode, frames, random) {
      const { bursts, power } = send(mode, frames, random);
      return { ...inRow(bursts, sampleRate, random), power };
    },
    channel: ({ audio, power }, conditions, seed) =>
      drain(createChannel({ sampleRate, seed, signalPower: power, ...conditions }), audio),
  };
}

/** Puts frames in a row, with a pause of 0.3 to 0.6 s around each, so that no two have the same timing. */
function inRow(bursts: readonly Burst[], sampleRate: number, random: Random): Omit<Sent, 'power'> {
  const pause = (): Float32Array => new Float32Array(Math.round(sampleRate * 0.3 * (1 + random.float())));
  const parts = [pause()];
  let samples = parts[0].length;
  const payloads = bursts.flatMap(({ audio, payloads }) => {
    const time = samples / sampleRate;
    const after = pause();
    parts.push(audio, after);
    samples += audio.length + after.length;
    return payloads.map((data) => ({ time, data }));
  });
  return { audio: concat(Float32Array, parts), payloads };
}
