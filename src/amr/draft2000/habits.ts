// What a sender's packets have shown of where it cuts them, which tells what its missing packets can have held.
import { isSpeech, NARROWBAND } from '../frame-types.js';
import { isNoise } from './gap.js';
import type { Cell } from './residue.js';

/** The habits of one sender. */
export class Habits {
  /** Whether it also uses its sequence numbers for packets with no new frames. */
  sendsOthers = false;
  private readonly agreed: number;
  private longest = 0;
  private hasCutSpeech = false;
  private hasNoiseInside = false;

  constructor(maxFramesPerPacket: number) {
    this.agreed = maxFramesPerPacket;
  }

  /** The most frames in a packet. */
  get mostFrames(): number {
    return Math.max(this.agreed, this.longest);
  }

  /**
   * Whether comfort noise always starts a packet. Section 5 demands it, but the example in section 4.2.2 does otherwise,
   * so the sender must bear it out: with single frames, or with a packet of speech that ends early.
   */
  get noiseStartsPacket(): boolean {
    return !this.hasNoiseInside && (this.longest === 1 || this.hasCutSpeech);
  }

  /** Notes the frames of a packet. */
  note(cells: readonly Cell[]): void {
    this.longest = Math.max(this.longest, cells.length);
    this.hasNoiseInside ||= cells.slice(1).some(isNoise);
    this.hasCutSpeech ||= cells.length < this.longest && isSpeech(cells.at(-1)?.type as number, NARROWBAND);
  }
}
