// Symbol timing, by the method of Oerder and Meyr: the power of the signal ripples at the symbol rate, and peaks where
// the symbols are. It looks ahead and has no loop to pull in, so the first symbol is timed as well as any other.
import type { Samples } from '../../../core/arrays.js';
import { History } from '../../../dsp/history.js';

/** Samples a symbol at the clock's input. */
export const OVERSAMPLING = 4;

const BLOCK_SYMBOLS = 32;
const BLOCK = BLOCK_SYMBOLS * OVERSAMPLING;
/** How many blocks each way the nearby estimate takes in. */
const AHEAD = 8;
/** Samples that are read beyond a block's ends. */
const MARGIN = 2 * OVERSAMPLING;

/** A ripple of this depth nearby can be trusted by itself. Clean data gives about 0.2, and a preamble 0.5. */
const CLEAR_DEPTH = 0.14;
const ROUNDING = 1e-10;
/** The flywheel remembers about 64 blocks, for each of these clock errors. */
const MEMORY = 1 - 1 / 64;
const DRIFTS_PPM = [0, -100, 100, -200, 200, -300, 300, -400, 400, -500, 500, -600, 600];
/** A clock error must be borne out by this much more. Else one would fit any two stretches with a bare tone between. */
const DRIFT_HANDICAP = 1;

/** A ripple's depth and phase, as a complex number. */
interface Ripple {
  re: number;
  im: number;
}

interface Block extends Ripple {
  readonly power: number;
}

/** A fading sum of past ripples, turned on each block by what its clock error would turn them. */
interface Flywheel extends Ripple {
  readonly cos: number;
  readonly sin: number;
}

const QUIET: Block = { re: 0, im: 0, power: 0 };

/** The ripple comes from around half the symbol rate. This is a block's power in that band, at one sample a symbol. */
function edgePower(values: Float32Array, first: number): number {
  let power = 0;
  let here = values[first];
  let rise = here - values[first - OVERSAMPLING];
  for (let at = first + OVERSAMPLING, last = first + BLOCK; at <= last; at += OVERSAMPLING) {
    const next = values[at] - here;
    power += (next - rise) * (next - rise);
    here = values[at];
    rise = next;
  }
  return power;
}

/** Picks one value a symbol out of the matched filter's output. */
export class SymbolClock {
  private readonly input = new History(MARGIN);
  /** The blocks around the one that is next to be sampled. */
  private readonly blocks: Block[] = new Array(2 * AHEAD + 1).fill(QUIET);
  private readonly flywheels: Flywheel[] = DRIFTS_PPM.map((ppm) => {
    const turn = 2 * Math.PI * BLOCK_SYMBOLS * ppm * 1e-6;
    return { re: 0, im: 0, cos: MEMORY * Math.cos(turn), sin: MEMORY * Math.sin(turn) };
  });
  /** The start of the next block to measure, and the time of the next symbol. */
  private measured = 0;
  private time = 0;

  push(samples: Float32Array, limit = Infinity): Samples {
    // Before its start the input counts as level, so that a DC offset makes no step there.
    if (this.input.end === 0 && samples.length > 0) this.input.view(-MARGIN, 0).fill(samples[0]);
    this.input.append(samples, this.measured - AHEAD * BLOCK - MARGIN);
    // Each block can give one symbol more than its share, where the clock is moved.
    const symbols = new Float32Array((BLOCK_SYMBOLS + 1) * Math.ceil((samples.length + 1) / BLOCK));
    let count = 0;
    while (this.measured + BLOCK + MARGIN <= this.input.end) {
      this.blocks.shift();
      this.blocks.push(this.measured < limit ? this.measure(this.measured) : QUIET);
      this.measured += BLOCK;
      const end = Math.min(limit, this.measured - AHEAD * BLOCK);
      if (end > 0) count = this.sample(this.phase(), end, symbols, count);
    }
    return symbols.subarray(0, count);
  }

  /** Gives the rest. The clock cannot be used after that. */
  finish(): Samples {
    const { end } = this.input;
    return this.push(new Float32Array((AHEAD + 1) * BLOCK + MARGIN).fill(this.input.view(end - 1, end)[0]), end);
  }

  private measure(position: number): Block {
    const { values, start } = this.input;
    const powers = [0, 1, 2, 3].map((phase) => edgePower(values, (position - start + phase) | 0));
    const power = powers[0] + powers[1] + powers[2] + powers[3];
    // With no noise, a run of one level holds only rounding errors. They repeat with each symbol, and look like ripple.
    if (power < ROUNDING * BLOCK * values[position - start] ** 2) return QUIET;
    return { re: powers[0] - powers[2], im: powers[1] - powers[3], power };
  }

  /** Where the symbols of the middle block lie, in samples, give or take whole symbols. */
  private phase(): number {
    // Quiet blocks may be a signal beside loud noise, and must then count as much as any. Or they may be a long run of
    // one level, and hold only noise. The sum whose ripple stands out more tells which.
    const loudest = this.blocks.reduce((most, { power }) => Math.max(most, power), 0);
    const [alike, loudOnly] = [this.nearby(1e-6 * loudest), this.nearby(0.3 * loudest)];
    const near = alike.significance > loudOnly.significance ? alike : loudOnly;
    const clear = near.re * near.re + near.im * near.im > CLEAR_DEPTH * CLEAR_DEPTH;
    const flywheel = this.spin(near, clear);
    const { re, im } = clear ? near : { re: flywheel.re + AHEAD * near.re, im: flywheel.im + AHEAD * near.im };
    return (OVERSAMPLING * Math.atan2(im, re)) / (2 * Math.PI);
  }

  /** The mean ripple of the blocks, each as a share of its own power or of `floor` if that is more. */
  private nearby(floor: number): Ripple & { significance: number } {
    let re = 0;
    let im = 0;
    let variance = 0;
    for (let i = 0; i < this.blocks.length; i++) {
      const block = this.blocks[i];
      if (block.power === 0) continue;
      const weight = (AHEAD + 1 - Math.abs(i - AHEAD)) / ((AHEAD + 1) * (AHEAD + 1) * Math.max(floor, block.power));
      re += weight * block.re;
      im += weight * block.im;
      variance += (weight * block.power) ** 2;
    }
    return { re, im, significance: variance > 0 ? (re * re + im * im) / variance : 0 };
  }

  /** Moves the flywheels on a block, and gives the one that has gathered most. */
  private spin(near: Ripple, clear: boolean): Ripple {
    let best = this.flywheels[0];
    let most = -Infinity;
    for (const wheel of this.flywheels) {
      const { re, im, cos, sin } = wheel;
      // A clear ripple at another phase is another transmitter.
      const kept = clear && re * near.re + im * near.im < 0 ? 0 : 1;
      wheel.re = kept * (re * cos - im * sin) + near.re;
      wheel.im = kept * (re * sin + im * cos) + near.im;
      const gathered = wheel.re ** 2 + wheel.im ** 2 - (sin === 0 ? 0 : DRIFT_HANDICAP);
      if (gathered > most) {
        best = wheel;
        most = gathered;
      }
    }
    return best;
  }

  /** Moves the clock to the nearest time with this phase, and adds the symbols before `end`. Gives their count. */
  private sample(phase: number, end: number, symbols: Float32Array, count: number): number {
    const { values, start } = this.input;
    let time = phase + OVERSAMPLING * Math.round((this.time - phase) / OVERSAMPLING);
    const t = phase - Math.floor(phase);
    // Cubic Lagrange interpolation between the middle two of four samples.
    const a = (-t * (t - 1) * (t - 2)) / 6;
    const b = ((t + 1) * (t - 1) * (t - 2)) / 2;
    const c = (-(t + 1) * t * (t - 2)) / 2;
    const d = ((t + 1) * t * (t - 1)) / 6;
    for (let at = Math.round(time - t - start) | 0; time < end; time += OVERSAMPLING, at += OVERSAMPLING) {
      symbols[count++] = a * values[at - 1] + b * values[at] + c * values[at + 1] + d * values[at + 2];
    }
    this.time = time;
    return count;
  }
}
