// Looks for sync bursts at every symbol. Their log-likelihood ratios go into a cumulative sum (Page's CUSUM test) for
// each place in the frame period, so that bursts too weak to be seen singly add up.
import { lazy } from '../../../core/lazy.js';
import { cellOf } from '../../receiver/likelihood.js';
import { FRAME_SYMBOLS, patterns, SYNC_SYMBOLS } from '../sync.js';
import { topLlrs } from './detector.js';

/** The four patterns. Each is the sync burst of one kind of frame, and of another turned over. */
export const BURSTS = [
  ['lsf', 'stream'],
  ['stream', 'lsf'],
  ['packet', 'bert'],
  ['bert', 'packet'],
] as const;

/** A sum that calls for the frame to be decoded. */
const THRESHOLD = 5;
/** The cap lets what a signal has gathered fade soon after it has gone. */
const CAP = 32;

/** A symbol's LLR as ±3 is `even` ± `odd`, so that a burst and its opposite share all their work. */
const tables = /* @__PURE__ */ lazy(() => {
  const [top, bottom] = [topLlrs(), topLlrs().toReversed()];
  return {
    even: top.map((llr, cell) => (llr + bottom[cell]) / 2),
    odd: top.map((llr, cell) => (llr - bottom[cell]) / 2),
    lsf: patterns().lsf.map(Math.sign),
    packet: patterns().packet.map(Math.sign),
  };
});

export class Correlator {
  private readonly sums = new Float32Array(FRAME_SYMBOLS * BURSTS.length);
  private readonly tables = tables();

  /** Takes the symbols at `values[at]`, which are at `position`. Bit n of the result is set if burst n may be there. */
  push(values: Float32Array, at: number, position: number): number {
    const { even, odd, lsf, packet } = this.tables;
    let shared = 0;
    let asLsf = 0;
    let asPacket = 0;
    for (let i = 0; i < SYNC_SYMBOLS; i++) {
      const cell = cellOf(values[at + i]);
      shared += even[cell];
      asLsf += lsf[i] * odd[cell];
      asPacket += packet[i] * odd[cell];
    }
    const place = (((position + SYNC_SYMBOLS) % FRAME_SYMBOLS) * BURSTS.length) | 0;
    return (
      this.add(place, shared + asLsf) |
      (this.add(place + 1, shared - asLsf) << 1) |
      (this.add(place + 2, shared + asPacket) << 2) |
      (this.add(place + 3, shared - asPacket) << 3)
    );
  }

  private add(index: number, llr: number): number {
    const sum = this.sums[index] + llr;
    // Half of a number plus half of its size is the number or 0, whichever is greater, with no branch to mispredict.
    this.sums[index] = sum > CAP ? CAP : (sum + Math.abs(sum)) / 2;
    return sum >= THRESHOLD ? 1 : 0;
  }
}
