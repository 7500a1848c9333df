// Frame synchronization by a sequential probability ratio test, with a flywheel. One strong frame is enough to lock on
// to. A weak signal is found by the log-likelihood ratios of up to a second of frames, and a lock coasts for as long.
import { History } from '../../../dsp/history.js';
import { FRAME_SYMBOLS, type FrameKind, SYNC_SYMBOLS } from '../sync.js';
import { BURSTS, Correlator } from './correlator.js';
import { type Candidate, candidateOf, isEndMarker, preambleLlr } from './detector.js';

/** A frame, an end marker, or the loss of the signal. */
export type Detection = Candidate | { readonly kind: 'marker' } | { readonly kind: 'lost' };

/** How many frames a search looks back, and a lock coasts. */
const COAST_FRAMES = 25;

/** How much of a preamble is weighed. */
const PREAMBLE_SYMBOLS = 16;

/** Thresholds of the LLR. Sync bursts alone cannot make a lock, since a steady tone can look like them. */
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

interface Lock {
  readonly polarity: number;
  /** The last confirmed frame, and where the next frame is due. */
  last: Candidate;
  due: number;
  /** The frames since then that together might still be confirmed. */
  unconfirmed: Candidate[];
}

const total = (candidates: readonly Candidate[], part: 'llr' | 'codeLlr' = 'llr'): number =>
  candidates.reduce((sum, candidate) => sum + candidate[part], 0);

export class Synchronizer {
  /** Zeros at both ends let a frame be read whose first or last symbols were cut off. */
  private readonly input = new History(SYNC_SYMBOLS);
  private position = -SYNC_SYMBOLS;
  /** No frame can start before here: it would overlap what has been reported. */
  private floor = -SYNC_SYMBOLS;
  private readonly correlator = new Correlator();
  private readonly withSymbols: boolean;
  private lock?: Lock;

  constructor(withSymbols: boolean) {
    this.withSymbols = withSymbols;
  }

  push(symbols: Float32Array): Detection[] {
    this.input.append(symbols, this.position - COAST_FRAMES * FRAME_SYMBOLS);
    const found: Detection[] = [];
    while (this.position + FRAME_SYMBOLS <= this.input.end) {
      const taken = (this.lock?.due === this.position && this.follow(this.lock, found)) || this.search(found);
      if (taken) this.floor = this.position + FRAME_SYMBOLS / 2;
      this.position += taken ? FRAME_SYMBOLS : 1;
    }
    return found;
  }

  /** Gives the rest. The synchronizer cannot be used after that. */
  finish(): Detection[] {
    const found = this.push(new Float32Array(SYNC_SYMBOLS));
    const { lock, input } = this;
    if (!lock || lock.due >= input.end) return found;
    const rest = new Float32Array(FRAME_SYMBOLS);
    rest.set(input.view(lock.due, input.end));
    return isEndMarker(rest, lock.polarity) ? [...found, { kind: 'marker' }] : found;
  }

  /** Looks at the frame that is due. True if it is accounted for. */
  private follow(lock: Lock, found: Detection[]): boolean {
    if (isEndMarker(this.frameAt(this.position), lock.polarity)) {
      found.push(...lock.unconfirmed.filter(({ llr }) => llr > 2 * TO_REPORT), { kind: 'marker' });
      this.lock = undefined;
      return true;
    }
    lock.unconfirmed.push(this.bestOf(AFTER[lock.last.kind], this.position, lock.polarity));
    lock.due += FRAME_SYMBOLS;
    const llr = total(lock.unconfirmed);
    if (llr >= TO_CONFIRM) return this.confirm(lock.unconfirmed, lock.polarity, found);
    if (llr <= 0) lock.unconfirmed = [];
    if (this.position - lock.last.position >= COAST_FRAMES * FRAME_SYMBOLS) {
      found.push({ kind: 'lost' });
      this.lock = undefined;
    }
    return false;
  }

  /** Looks for a frame that starts here. True if there is one. */
  private search(found: Detection[]): boolean {
    const { values, start } = this.input;
    const bursts = this.correlator.push(values, (this.position - start) | 0, this.position);
    return bursts !== 0 && this.acquireAny(bursts, found);
  }

  private acquireAny(bursts: number, found: Detection[]): boolean {
    return BURSTS.some((kinds, n) => (bursts >> n) & 1 && this.acquire(kinds, found));
  }

  private acquire([upright, inverted]: readonly [FrameKind, FrameKind], found: Detection[]): boolean {
    const runs = [this.runEndingHere(upright, 1), this.runEndingHere(inverted, -1)];
    const better = total(runs[0], 'codeLlr') >= total(runs[1], 'codeLlr') ? 0 : 1;
    const run = runs[better];
    const polarity = better === 0 ? 1 : -1;
    if (total(run, 'codeLlr') < TO_LOCK_FROM_CODES) return false;
    return total(run) + this.leadIn(run[0], polarity) >= TO_LOCK && this.confirm(run, polarity, found);
  }

  /** The LLR of the preamble before a link setup frame. */
  private leadIn({ kind, position }: Candidate, polarity: number): number {
    if (kind !== 'lsf' || position < PREAMBLE_SYMBOLS) return 0;
    return preambleLlr(this.input.view(position - PREAMBLE_SYMBOLS, position), polarity);
  }

  /** The frame here, after as many of those before it as give the highest LLR. */
  private runEndingHere(kind: FrameKind, polarity: number): Candidate[] {
    const run = [this.bestOf([kind], this.position, polarity)];
    let [sum, best, length] = [0, 0, 1];
    if (run[0].codeLlr < WORTH_LOOKING_BACK) return run;
    // The stronger the frame, the longer a fade it is worth looking back through.
    const patience = Math.min(HOPELESS, run[0].llr);
    for (let at = this.position - FRAME_SYMBOLS; at >= this.floor && run.length < COAST_FRAMES; at -= FRAME_SYMBOLS) {
      run.unshift(this.bestOf(BEFORE[run[0].kind], at, polarity));
      sum += run[0].llr;
      if (sum > best) [best, length] = [sum, run.length];
      if (sum < best - patience) break;
    }
    return run.slice(-length);
  }

  private confirm(run: readonly Candidate[], polarity: number, found: Detection[]): true {
    found.push(...run.filter(({ llr }) => llr >= TO_REPORT));
    this.lock = { polarity, last: run[run.length - 1], due: this.position + FRAME_SYMBOLS, unconfirmed: [] };
    return true;
  }

  private bestOf(kinds: readonly FrameKind[], position: number, polarity: number): Candidate {
    const symbols = this.frameAt(position);
    const best = kinds
      .map((kind) => candidateOf(symbols, kind, polarity, position))
      .reduce((one, other) => (other.llr > one.llr ? other : one));
    return this.withSymbols ? { ...best, symbols: symbols.map((symbol) => polarity * symbol) } : best;
  }

  private frameAt(position: number): Float32Array {
    return this.input.view(position, position + FRAME_SYMBOLS);
  }
}

/** How many frame periods lie between the starts of two frames. */
export function framesBetween(earlier: number, later: number): number {
  return Math.max(1, Math.round((later - earlier) / FRAME_SYMBOLS));
}
