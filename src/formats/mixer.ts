import type { Samples } from '../core/arrays.js';
import { refuse } from '../core/check.js';
import { renewing, type Stage } from '../core/stage.js';

type ToMono = (interleaved: Float32Array) => Samples;

/** Makes one channel of interleaved ones, which must come whole: their mean, or only `channel`, counted from 1. */
export function createMixer(channels: number, channel?: number): Stage<Float32Array, Samples> {
  if (channel !== undefined && channel > channels) refuse('channel', `at most ${channels} for this file`, channel);
  return renewing(() => ({
    push: channel === undefined && channels > 1 ? averager(channels) : picker(channels, (channel ?? 1) - 1),
    flush: () => new Float32Array(),
  }));
}

function picker(channels: number, index: number): ToMono {
  if (channels === 1) return (samples) => new Float32Array(samples);
  return (interleaved) =>
    new Float32Array(interleaved.length / channels).map((_, i) => interleaved[i * channels + index]);
}

/** Averages the channels. A balanced line gives a second channel that mirrors the first, so that one is turned over. */
function averager(channels: number): ToMono {
  // Sums over the steps between samples, which a DC offset does not touch.
  let agreement = 0;
  let energy = 0;
  let lastLeft = 0;
  let lastRight = 0;
  return (interleaved) => {
    const mono = new Float32Array(interleaved.length / channels);
    for (let i = 0, at = 0; i < mono.length; i++, at += channels) {
      const left = interleaved[at];
      const right = interleaved[at + 1];
      if (Number.isFinite(left + right)) {
        agreement += (left - lastLeft) * (right - lastRight);
        energy += (left - lastLeft) ** 2 + (right - lastRight) ** 2;
        lastLeft = left;
        lastRight = right;
      }
      let sum = agreement < -energy / 4 ? left - right : left + right;
      for (let other = 2; other < channels; other++) sum += interleaved[at + other];
      mono[i] = sum / channels;
    }
    return mono;
  };
}
