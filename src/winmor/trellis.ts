// Pragmatic trellis-coded modulation (section 4.1.3 and appendix B).

import type { Bytes } from '../core/arrays.js';
import { checkBytes, checkChoice, checkNumber, checkObject } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { type Failure, fail, ok, type Result } from '../core/result.js';
import { joinSymbols, splitSymbols } from '../core/symbols.js';
import { checkSamples } from '../dsp/samples.js';
import { decodeSurvivors } from './modem/receiver/trellis-survivor.js';
import { BLOCK_LAYOUTS, PSK_MODULATIONS, type PskModulation } from './modes.js';
import { phasesOf, stepsOfSymbols } from './trellis-code.js';
import { advancesOf, decodeAdvances } from './trellis-plain.js';

/** Options of the trellis encoder and decoders. */
export interface TrellisOptions {
  /** A symbol carries 1, 2 or 3 bits on 4, 8 or 16 phases. */
  readonly modulation: PskModulation;
}

/** Options of {@link decodeTrellisSamples}. */
export interface TrellisSamplesOptions extends TrellisOptions {
  /**
   * The share of the phase reference that outlasts one symbol, from 0.1 to 0.99. The default of 0.8 suits a steady
   * channel; less follows faster fading or a larger tuning error.
   */
  readonly memory?: number;
}

/** The most symbols in one call. A frame has 328. */
const MAX_SYMBOLS = 2 ** 16;

/** The phase advance of each symbol, in steps of 360° / M. 16PSK needs a multiple of 3 bytes. */
export function encodeTrellis(bytes: Uint8Array, options: TrellisOptions): Bytes {
  const { symbolBits } = layoutOf(options);
  checkBytes('bytes', bytes, 0, (MAX_SYMBOLS * symbolBits) / 8);
  if ((8 * bytes.length) % symbolBits) {
    throw new CodecError('bad-value', `bytes must be a multiple of 3 long for 16psk, but is ${bytes.length}`);
  }
  return stepsOfSymbols(splitSymbols(bytes, symbolBits));
}

/** Decodes phase advances that are whole steps. `corrected` counts those that were overruled. */
export function decodeTrellis(steps: Uint8Array, options: TrellisOptions): Result<Bytes> {
  const { symbolBits, phases } = layoutOf(options);
  const fault = faultInLength(checkBytes('steps', steps).length);
  if (fault) return fault;
  const stray = steps.findIndex((step) => step >= phases);
  if (stray >= 0) return fail('bad-format', `step ${stray} must be from 0 to ${phases - 1}, but is ${steps[stray]}`);
  return resultOf(decodeAdvances(steps, phases), steps, symbolBits);
}

/**
 * Decodes noisy phase advances in radians, as appendix B does. One that is not finite counts as unknown. `corrected`
 * counts those whose nearest step was overruled.
 */
export function decodeTrellisPhases(radians: Float32Array, options: TrellisOptions): Result<Bytes> {
  const { symbolBits, phases } = layoutOf(options);
  checkSamples('radians', radians);
  const fault = faultInLength(radians.length);
  if (fault) return fault;
  const advances = radians.map((angle) => (angle * phases) / (2 * Math.PI));
  return resultOf(decodeAdvances(advances, phases), advances, symbolBits);
}

/**
 * Decodes complex samples, I and Q in turn at any level: the reference symbol, then one for each symbol. A phase
 * reference for each survivor makes this more sensitive than {@link decodeTrellisPhases}.
 */
export function decodeTrellisSamples(samples: Float32Array, options: TrellisSamplesOptions): Result<Bytes> {
  const { symbolBits, phases } = layoutOf(options);
  const memory = checkNumber('memory', options.memory ?? 0.8, 0.1, 0.99);
  checkSamples('samples', samples);
  if (samples.length % 2 || samples.length === 0) {
    return fail('bad-length', `samples must be pairs of I and Q, at least one, but are ${samples.length} values`);
  }
  const fault = faultInLength(samples.length / 2 - 1);
  if (fault) return fault;
  const finite = samples.map((value) => (Number.isFinite(value) ? value : 0));
  return resultOf(decodeSurvivors(finite, phases, memory).symbols, advancesOf(finite, phases).advances, symbolBits);
}

function layoutOf(options: TrellisOptions): { symbolBits: number; phases: number } {
  const modulation = checkChoice('modulation', checkObject('options', options).modulation, PSK_MODULATIONS);
  return { symbolBits: BLOCK_LAYOUTS[modulation].symbolBits, phases: phasesOf(modulation) };
}

function faultInLength(symbols: number): Failure | undefined {
  if (symbols <= MAX_SYMBOLS) return undefined;
  return fail('over-limit', `there may be at most ${MAX_SYMBOLS} symbols, but there are ${symbols}`);
}

function resultOf(symbols: Uint8Array, advances: ArrayLike<number>, symbolBits: number): Result<Bytes> {
  if ((symbols.length * symbolBits) % 8) {
    return fail(
      'bad-length',
      `symbols must make whole bytes, but ${symbols.length} make ${symbols.length * symbolBits} bits`,
    );
  }
  const mask = (2 << symbolBits) - 1;
  const overruled = stepsOfSymbols(symbols).filter((step, i) => step !== (Math.round(advances[i]) & mask));
  return ok(joinSymbols(symbols, symbolBits), overruled.length);
}
