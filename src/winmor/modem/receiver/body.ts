// From the audio after a pilot to each carrier's symbols: interference cancellation, then a bank of matched filters.
import { lazy } from '../../../core/lazy.js';
import { FilterBank } from '../../../dsp/demodulation/filter-bank.js';
import type { History } from '../../../dsp/history.js';
import { cleanAudio } from '../../../dsp/interference/index.js';
import { type Weighed, weighSymbols } from '../../../dsp/interference/weights.js';
import {
  BANDWIDTHS,
  type Bandwidth,
  BLOCK_LAYOUTS,
  bodySamples,
  bodySymbols,
  type Carriers,
  FRAME_TYPES,
  FSK_SYMBOL,
  isPsk,
  type Modulation,
  modeOfType,
  PILOT_HZ,
  PILOT_SAMPLES,
  PSK_SYMBOL,
  SAMPLE_RATE,
  SHORT_FRAMES,
} from '../../modes.js';
import type { ModemFrame } from '../frame.js';
import { type Alignment, align } from './carrier-count.js';
import type { Pilot } from './pilot-test.js';

/** What a frame type says of the body that follows it. */
export interface Shape {
  readonly kind: ModemFrame['kind'];
  readonly modulation: Modulation;
  readonly bytes: number;
  /** The numbers of carriers that it may have, fewest first. */
  readonly choices: readonly Carriers[];
}

/** The shape of each frame type that a session of this bandwidth has, or that any session has. */
export function shapesOf(bandwidth: Bandwidth | undefined): Map<number, Shape> {
  const shapes = new Map<number, Shape>();
  for (const kind of ['connect', 'control', 'ack'] as const) {
    shapes.set(FRAME_TYPES[kind], { kind, ...SHORT_FRAMES[kind], choices: [1] });
  }
  for (const type of Object.values(FRAME_TYPES)) {
    const modes = (bandwidth ? [bandwidth] : BANDWIDTHS).flatMap((each) => modeOfType(type, each) ?? []);
    if (modes.length === 0) continue;
    const { modulation } = modes[0];
    const choices = modes.map(({ carriers }) => carriers);
    shapes.set(type, { kind: 'data', modulation, bytes: BLOCK_LAYOUTS[modulation].bytes, choices });
  }
  return shapes;
}

/** The samples in a frame, from the start of its leader. */
export function lengthOf({ modulation, bytes }: Shape): number {
  return PILOT_SAMPLES + bodySamples(modulation, bytes);
}

/** The sample by which a frame has ended, with the clock error of section 5. More costs part of its last symbol. */
export function latestEnd(pilot: Pilot, shape: Shape): number {
  return Math.ceil(pilot.start + lengthOf(shape) * 1.001);
}

/** The matched filters' outputs for a frame. */
export interface Body extends Pick<Alignment, 'significance' | 'strengths'> {
  /** Lowest first, as they were sent. Most faint pilots are noise, so these are worked out only when asked for. */
  carriers(): readonly Weighed[];
  readonly symbolLength: number;
  /** The sample at which the frame really ended. */
  readonly end: number;
}

/** The filters may look this far past a body. */
const PADDING = 2 * FSK_SYMBOL;

/** Finds the timing and the carriers of the body that follows a pilot, and filters it. */
export function readBody(history: History, pilot: Pilot, shape: Shape): Body {
  const { modulation, bytes, choices } = shape;
  const origin = Math.round(pilot.start);
  const audio = history.read(origin, new Float32Array(lengthOf(shape) + PADDING));
  const blanking = cleanAudio(audio, { sampleRate: SAMPLE_RATE, from: PILOT_SAMPLES });
  const bank = new FilterBank(audio, {
    ...(isPsk(modulation) ? { kind: 'psk', length: PSK_SYMBOL } : { kind: '4fsk', length: FSK_SYMBOL }),
    symbols: bodySymbols(modulation, bytes),
    // The negative frequencies of audio are its mirror image.
    frequency: ((pilot.isMirrored ? -1 : 1) * (PILOT_HZ + pilot.offsetHz)) / SAMPLE_RATE,
  });
  const alignment = align(bank, pilot.start + PILOT_SAMPLES - origin, choices);
  return {
    carriers: lazy(() => weighSymbols(bank, alignment, alignment.carriers, blanking)),
    symbolLength: bank.length,
    end: origin + alignment.start + bank.symbols * alignment.period,
    significance: alignment.significance,
    strengths: alignment.strengths,
  };
}
