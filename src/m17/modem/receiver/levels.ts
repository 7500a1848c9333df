// Level and DC offset. A receiver's noise is far louder than a signal, and the next transmitter has another deviation
// and frequency. So the tracker follows slowly, but starts afresh where the symbols ahead call for it.
import type { Samples } from '../../../core/arrays.js';
import { History } from '../../../dsp/history.js';
import { CLEAR_NOISE, type Fit, freshFit, type Moments, momentsOf, SIGNAL_KURTOSIS } from './fit.js';

const BLOCK = 32;
/** A fresh fit looks at this many symbols, from the start of the block on. */
const WINDOW = 128;
const MEMORY = 1 - BLOCK / 512;
/** How much better, in log-likelihood a symbol, a fresh fit must be. It has the advantage of hindsight. */
const MARGIN = 0.1;
/** Fresh fits are most of the work in noise. After one in vain, the next waits while the moments keep within a ratio. */
const RETRY = 8 * BLOCK;
const ALIKE = 1.25;
/** A signal's last symbols may pass for the noise that follows it, so its fit is kept for this many more. */
const GRACE = 6;

/** Scales raw symbols so that their levels are ±1 and ±3. */
export class LevelTracker {
  private readonly input = new History();
  private position = 0;
  private fit?: Fit;
  /** The last window in which a fresh fit was no better. */
  private tried?: { readonly position: number; readonly moments: Moments };

  /** `fit` is a first guess, where there is one. */
  constructor(fit?: Fit) {
    this.fit = fit;
  }

  push(raw: Float32Array): Samples {
    this.input.append(raw, this.position - WINDOW);
    return this.scale(BLOCK * Math.floor((this.input.end - this.position - WINDOW + BLOCK) / BLOCK));
  }

  /** Gives the rest. The tracker cannot be used after that. */
  finish(): Samples {
    return this.scale(this.input.end - this.position);
  }

  private scale(count: number): Samples {
    const { input } = this;
    const symbols = new Float32Array(Math.max(0, count));
    for (let done = 0; done < count; done += BLOCK, this.position += BLOCK) {
      const block = input.view(this.position, Math.min(input.end, this.position + BLOCK));
      const end = Math.min(input.end, this.position + WINDOW);
      const before = this.fit;
      this.follow(block, input.view(Math.max(0, end - WINDOW), end));
      const scaled = symbols.subarray(done);
      this.fit?.scale(block, scaled);
      if (before && this.fit && before !== this.fit)
        before.scale(block.subarray(0, changeIn(block, before, this.fit)), scaled);
    }
    return symbols;
  }

  private follow(block: Float32Array, window: Float32Array): void {
    const { fit } = this;
    const fresh = fit ? this.betterThan(fit, block, window) : freshFit(window);
    if (fresh) this.fit = fresh;
    else if (block[0] !== block[block.length - 1] || block[0] !== block[block.length >> 1]) fit?.learn(block, MEMORY);
  }

  private betterThan(fit: Fit, block: Float32Array, window: Float32Array): Fit | undefined {
    if (holds(fit, block) || holds(fit, window)) return hiddenIn(window, fit);
    const moments = momentsOf(window);
    const { tried, position } = this;
    if (tried && position < tried.position + RETRY && alike(tried.moments, moments)) return undefined;
    const fresh = freshFit(window);
    const lead = fresh ? fresh.score(window) - fit.score(window) : 0;
    this.tried = lead < MARGIN / 2 ? { position, moments } : undefined;
    // The block must agree, or the end of a signal would be scaled by the noise that follows it.
    return fresh && lead > MARGIN && fresh.score(block) > fit.score(block) ? fresh : undefined;
  }
}

/**
 * A far weaker signal may lie wholly within one level, where it fits as well as a run of that level does. Gives its fit,
 * if it is clearly data and not the noise on such a run.
 */
function hiddenIn(raw: Float32Array, { gain }: Fit): Fit | undefined {
  for (let i = 1; i < raw.length; i++) if (Math.abs(raw[i] - raw[0]) > gain / 2) return undefined;
  const fresh = momentsOf(raw).kurtosis < SIGNAL_KURTOSIS ? freshFit(raw) : undefined;
  return fresh && fresh.noise < CLEAR_NOISE / 2 ? fresh : undefined;
}

function alike(a: Moments, b: Moments): boolean {
  const near = (x: number, y: number): boolean => x < ALIKE * y && y < ALIKE * x;
  return near(a.variance, b.variance) && near(a.kurtosis, b.kurtosis) && (a.mean - b.mean) ** 2 < a.variance / 16;
}

/** Whether a clear fit explains symbols as well as it should. Much better means that its noise is set too high. */
function holds(fit: Fit, raw: Float32Array): boolean {
  if (fit.noise > CLEAR_NOISE) return false;
  const surprise = fit.surprise(raw);
  return surprise > -0.4 && surprise < 0.6;
}

/** How many of a block's symbols most likely come before a change of fit. The draft's last ones are its CRC. */
function changeIn(block: Float32Array, before: Fit, after: Fit): number {
  let [sum, best, count] = [0, 0, 0];
  for (let i = 0; i < block.length; i++) {
    const symbol = block.subarray(i, i + 1);
    sum += before.score(symbol) - after.score(symbol);
    if (sum > best) [best, count] = [sum, i + 1];
  }
  return before.noise < after.noise ? count + GRACE : count;
}
