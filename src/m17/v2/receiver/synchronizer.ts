// Finds frames in a run of symbols. One strong frame is enough to lock on to. A weak signal is found by the evidence
// of up to a second of frames, and a lock coasts for as long through a fade.
import { History } from '../../history.js';
import { cellOf } from '../../receiver/likelihood.js';
import { FRAME_SYMBOLS, type FrameKind, patterns, SYNC_SYMBOLS } from '../sync.js';
import { isEndMarker, preambleEvidence, type Sighting, sight, topEvidence } from './detector.js';

/** A frame, an end marker, or the loss of the signal. */
export type Finding = Sighting | { readonly kind: 'marker' } | { readonly kind: 'lost' };

/** How many frames a search looks back, and a lock coasts. */
const COAST_FRAMES = 25;

/** How much of a preamble is weighed. */
const PREAMBLE_SYMBOLS = 16;

/** Thresholds of evidence. Sync bursts alone cannot make a lock, since a steady tone can look like them. */
const WORTH_A_LOOK = 5;
const WORTH_LOOKING_BACK = 2;
const TO_LOCK = 32;
const TO_LOCK_FROM_CODES = 10;
const TO_CONFIRM = 14;
const TO_REPORT = 3;
/** A look back ends once it has fallen this far below its best. */
const HOPELESS = 25;

/** The frames that can come after each kind within one transmission, and before it. */
const AFTER = { lsf: ['stream', 'packet', 'lsf'], stream: ['stream'], packet: ['packet'], bert: ['bert'] } as const;
const BEFORE = { lsf: ['lsf'], stream: ['stream', 'lsf'], packet: ['packet', 'lsf'], bert: ['bert'] } as const;

/** The four patterns. Each is the sync burst of one kind of frame, and of another turned over. */
const BURSTS = [
  ['lsf', 'stream'],
  ['stream', 'lsf'],
  ['packet', 'bert'],
  ['bert', 'packet'],
] as const;

interface Lock {
  readonly polarity: number;
  /** The last confirmed frame, and where the next frame is due. */
  last: Sighting;
  due: number;
  /** The frames since then that together might still be confirmed. */
  doubtful: Sighting[];
}

const total = (sightings: readonly Sighting[], part: 'evidence' | 'codeEvidence' = 'evidence'): number =>
  sightings.reduce((sum, sighting) => sum + sighting[part], 0);

export class Synchronizer {
  /** Zeros at both ends let a frame be read whose first or last symbols were cut off. */
  private readonly input = new History(SYNC_SYMBOLS);
  private position = -SYNC_SYMBOLS;
  /** No frame can start before here: it would overlap what has been reported. */
  private floor = -SYNC_SYMBOLS;
  /** The evidence that each burst has gathered at each of the places in a frame period. */
  private readonly gathered = new Float32Array(FRAME_SYMBOLS * BURSTS.length);
  private readonly signs = BURSTS.map(([kind]) => patterns()[kind].map(Math.sign));
  private lock?: Lock;

  push(symbols: Float32Array): Finding[] {
    this.input.append(symbols, this.position - COAST_FRAMES * FRAME_SYMBOLS);
    const found: Finding[] = [];
    while (this.position + FRAME_SYMBOLS <= this.input.end) {
      const taken = (this.lock?.due === this.position && this.follow(this.lock, found)) || this.search(found);
      if (taken) this.floor = this.position + FRAME_SYMBOLS / 2;
      this.position += taken ? FRAME_SYMBOLS : 1;
    }
    return found;
  }

  /** Gives the rest. The synchronizer cannot be used after that. */
  finish(): Finding[] {
    const found = this.push(new Float32Array(SYNC_SYMBOLS));
    const { lock, input } = this;
    if (!lock || lock.due >= input.end) return found;
    const rest = new Float32Array(FRAME_SYMBOLS);
    rest.set(input.view(lock.due, input.end));
    return isEndMarker(rest, lock.polarity) ? [...found, { kind: 'marker' }] : found;
  }

  /** Looks at the frame that is due. True if it is accounted for. */
  private follow(lock: Lock, found: Finding[]): boolean {
    if (isEndMarker(this.frameAt(this.position), lock.polarity)) {
      found.push(...lock.doubtful.filter(({ evidence }) => evidence > 2 * TO_REPORT), { kind: 'marker' });
      this.lock = undefined;
      return true;
    }
    lock.doubtful.push(this.bestOf(AFTER[lock.last.kind], this.position, lock.polarity));
    lock.due += FRAME_SYMBOLS;
    const evidence = total(lock.doubtful);
    if (evidence >= TO_CONFIRM) return this.confirm(lock.doubtful, lock.polarity, found);
    if (evidence <= 0) lock.doubtful = [];
    if (this.position - lock.last.position >= COAST_FRAMES * FRAME_SYMBOLS) {
      found.push({ kind: 'lost' });
      this.lock = undefined;
    }
    return false;
  }

  /** Looks for a frame that starts here. True if there is one. */
  private search(found: Finding[]): boolean {
    const { values, start } = this.input;
    const top = topEvidence();
    const at = (this.position - start) | 0;
    const place = (((this.position + SYNC_SYMBOLS) % FRAME_SYMBOLS) * BURSTS.length) | 0;
    for (let burst = 0; burst < BURSTS.length; burst++) {
      const signs = this.signs[burst];
      let evidence = 0;
      for (let i = 0; i < SYNC_SYMBOLS; i++) evidence += top[cellOf(signs[i] * values[at + i])];
      // The cap lets what a signal has gathered fade soon after it has gone.
      const sum = Math.min(TO_LOCK, this.gathered[place + burst] + evidence);
      this.gathered[place + burst] = Math.max(0, sum);
      if (sum >= WORTH_A_LOOK && this.acquire(BURSTS[burst], found)) return true;
    }
    return false;
  }

  private acquire([upright, inverted]: readonly [FrameKind, FrameKind], found: Finding[]): boolean {
    const runs = [this.runEndingHere(upright, 1), this.runEndingHere(inverted, -1)];
    const better = total(runs[0], 'codeEvidence') >= total(runs[1], 'codeEvidence') ? 0 : 1;
    const run = runs[better];
    const polarity = better === 0 ? 1 : -1;
    if (total(run, 'codeEvidence') < TO_LOCK_FROM_CODES) return false;
    return total(run) + this.leadIn(run[0], polarity) >= TO_LOCK && this.confirm(run, polarity, found);
  }

  /** The evidence of the preamble before a link setup frame. */
  private leadIn({ kind, position }: Sighting, polarity: number): number {
    if (kind !== 'lsf' || position < PREAMBLE_SYMBOLS) return 0;
    return preambleEvidence(this.input.view(position - PREAMBLE_SYMBOLS, position), polarity);
  }

  /** The frame here, after as many of those before it as give the most evidence. */
  private runEndingHere(kind: FrameKind, polarity: number): Sighting[] {
    const run = [this.bestOf([kind], this.position, polarity)];
    let [sum, best, length] = [0, 0, 1];
    if (run[0].codeEvidence < WORTH_LOOKING_BACK) return run;
    // The stronger the frame, the longer a fade it is worth looking back through.
    const patience = Math.min(HOPELESS, run[0].evidence);
    for (let at = this.position - FRAME_SYMBOLS; at >= this.floor && run.length < COAST_FRAMES; at -= FRAME_SYMBOLS) {
      run.unshift(this.bestOf(BEFORE[run[0].kind], at, polarity));
      sum += run[0].evidence;
      if (sum > best) [best, length] = [sum, run.length];
      if (sum < best - patience) break;
    }
    return run.slice(-length);
  }

  private confirm(run: readonly Sighting[], polarity: number, found: Finding[]): true {
    found.push(...run.filter(({ evidence }) => evidence >= TO_REPORT));
    this.lock = { polarity, last: run[run.length - 1], due: this.position + FRAME_SYMBOLS, doubtful: [] };
    return true;
  }

  private bestOf(kinds: readonly FrameKind[], position: number, polarity: number): Sighting {
    const symbols = this.frameAt(position);
    return kinds
      .map((kind) => sight(symbols, kind, polarity, position))
      .reduce((best, other) => (other.evidence > best.evidence ? other : best));
  }

  private frameAt(position: number): Float32Array {
    return this.input.view(position, position + FRAME_SYMBOLS);
  }
}

/** How many frame periods lie between the starts of two frames. */
export function framesBetween(earlier: number, later: number): number {
  return Math.max(1, Math.round((later - earlier) / FRAME_SYMBOLS));
}
