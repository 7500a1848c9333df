// A radio's speaker output has been through de-emphasis: a low-pass filter of one pole, which closes the eye for good.
// This has a zero-forcing equalizer for each of a range of time constants, and picks one by maximum likelihood: the
// one after which the symbols ahead best fit four levels. On plain baseband it passes the symbols as they are.
import type { Samples } from '../../../core/arrays.js';
import { lazy } from '../../../core/lazy.js';
import { History } from '../../../dsp/history.js';
import { convolve, LANES, type Taps } from '../../../dsp/kernel/convolve.js';
import { SYMBOL_RATE } from '../../symbols.js';
import { ROLL_OFF } from '../shaping.js';
import { CLEAR_NOISE, freshFit, momentsOf, SIGNAL_KURTOSIS } from './fit.js';

/** So close together that what is left between two of them hardly shows. */
const TIME_CONSTANTS_US = [0, 50, 75, 110, 150, 200, 260, 330, 420, 530, 630, 750, 900];
/** An equalizer reaches this many symbols back, and the rest of its taps ahead. */
const BACK = 4;

const BLOCK = 32;
/** A choice looks at this many symbols, from the start of the block after the one that it is for. */
const WINDOW = 128;
/** Neighbouring symbols of plain baseband are seldom more alike than this. 75 µs gives 0.22, and 750 µs 0.83. */
const PLAIN_CORRELATION = 0.2;
/** More than this is a step from one level to another, as where a signal ends, or is far from right. */
const STEP_CORRELATION = 0.7;
/** With less noise than this, nothing could be better. */
const CLEAN_NOISE = 0.15;
/** How many blocks a choice that suits a signal is left alone. */
const REST = 4;
/** The log-likelihood ratio that another equalizer must gather, in a CUSUM test. */
const TO_CHANGE = 4;

/**
 * The inverse of the response from symbol to symbol, for a time constant in symbols. Its gain has a geometric mean
 * of 1, so that likelihoods after different equalizers compare.
 */
function equalizerFor(constant: number): Taps {
  const points = 32;
  // The clock follows the phase at half the symbol rate.
  const delay = Math.atan(Math.PI * constant) / Math.PI;
  const values = new Float32Array(LANES);
  let logGain = 0;
  for (let point = 0; point < points; point++) {
    let [re, im] = [0, 0];
    for (const f of [point / points, point / points - 1]) {
      const edge = Math.max(0, Math.min(1, (Math.abs(f) - (1 - ROLL_OFF) / 2) / ROLL_OFF));
      const gain = Math.cos((Math.PI * edge) / 2) ** 2 / Math.hypot(1, 2 * Math.PI * f * constant);
      const phase = 2 * Math.PI * f * delay - Math.atan(2 * Math.PI * f * constant);
      [re, im] = [re + gain * Math.cos(phase), im + gain * Math.sin(phase)];
    }
    logGain += Math.log(Math.hypot(re, im)) / points;
    for (let i = 0; i < LANES; i++) {
      values[i] += Math.cos((2 * Math.PI * point * (BACK - i)) / points - Math.atan2(im, re)) / Math.hypot(re, im);
    }
  }
  const scale = Math.exp(logGain) / points;
  return { values: values.map((tap) => scale * tap), width: LANES, phases: 0, inputs: 1, outputs: 1 };
}

const equalizers = /* @__PURE__ */ lazy(() => TIME_CONSTANTS_US.map((us) => equalizerFor(us * 1e-6 * SYMBOL_RATE)));

/** Undoes de-emphasis in raw symbols, where there is any. */
export class Emphasis {
  private readonly input = new History(BACK);
  private position = 0;
  /** The index of the time constant in use, and the evidence for each of the others. */
  private choice = 0;
  private readonly evidence = new Float64Array(TIME_CONSTANTS_US.length);
  private resting = 0;

  push(raw: Float32Array): Samples {
    const { input } = this;
    if (input.end === 0 && raw.length > 0) input.view(-BACK, 0).fill(raw[0]);
    input.append(raw, this.position - BACK);
    return this.correct(BLOCK * Math.floor((input.end - LANES - WINDOW - this.position) / BLOCK));
  }

  /** Gives the rest. It cannot be used after that. */
  finish(): Samples {
    const { end } = this.input;
    this.input.append(new Float32Array(LANES).fill(this.input.view(end - 1, end)[0]), this.position - BACK);
    return this.correct(end - this.position);
  }

  private correct(count: number): Samples {
    const output = new Float32Array(Math.max(0, count));
    for (let done = 0; done < count; done += BLOCK) {
      const ahead = Math.min(this.position + BLOCK, this.input.end - LANES - WINDOW);
      if (ahead >= this.position && --this.resting < 0) this.choose(ahead);
      const length = Math.min(BLOCK, count - done);
      output.set(this.through(this.choice, this.position, length), done);
      this.position += length;
    }
    return output;
  }

  private through(choice: number, from: number, count: number): Float32Array {
    if (choice === 0) return this.input.view(from, from + count);
    const symbols = this.input.view(from - BACK, from + count + LANES - BACK);
    return convolve(equalizers()[choice], symbols, { first: 0, count, from: 1, to: 1 });
  }

  private choose(from: number): void {
    const { choice, evidence } = this;
    const present = this.through(choice, from, WINDOW);
    if (choice === 0 && !(correlation(present) > PLAIN_CORRELATION)) {
      evidence.fill(0);
      return;
    }
    const fit = freshFit(present);
    if (!fit) return;
    const score = fit.score(present);
    let best = choice;
    for (let other = 0; other < evidence.length && fit.noise > CLEAN_NOISE; other++) {
      const otherScore = other === choice ? score : signalScore(this.through(other, from, WINDOW), other === 0);
      evidence[other] = Math.max(0, evidence[other] + BLOCK * (otherScore - score));
      if (evidence[other] > Math.max(TO_CHANGE, evidence[best])) best = other;
    }
    this.choice = best;
    if (best !== choice) evidence.fill(0);
    else if (momentsOf(present).kurtosis < SIGNAL_KURTOSIS && Math.max(...evidence) < TO_CHANGE / 2)
      this.resting = REST;
  }
}

/** The mean log-likelihood of symbols that look like a signal. Plain ones also pass if they fit clearly. */
function signalScore(symbols: Float32Array, plain: boolean): number {
  if (correlation(symbols) > STEP_CORRELATION) return -Infinity;
  const even = momentsOf(symbols).kurtosis < SIGNAL_KURTOSIS;
  const fit = even || plain ? freshFit(symbols) : undefined;
  return fit && (even || fit.noise < CLEAR_NOISE) ? fit.score(symbols) : -Infinity;
}

/** The correlation coefficient of each symbol with the next. */
function correlation(symbols: Float32Array): number {
  let sum = 0;
  let squares = 0;
  let steps = 0;
  for (let i = 1; i < symbols.length; i++) {
    const value = symbols[i] - symbols[0];
    const step = symbols[i] - symbols[i - 1];
    sum += value;
    squares += value * value;
    steps += step * step;
  }
  return 1 - steps / (2 * (squares - (sum * sum) / symbols.length));
}
