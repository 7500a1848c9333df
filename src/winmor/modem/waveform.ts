// The waveform of section 6.1, before it is clipped and filtered.
import type { Samples } from '../../core/arrays.js';
import { lazy } from '../../core/lazy.js';
import { splitSymbols } from '../../core/symbols.js';
import {
  BLOCK_LAYOUTS,
  bodySamples,
  CARRIER_WEIGHTS,
  type Carriers,
  carrierHz,
  FSK_SYMBOL,
  isPsk,
  LEADER_SYMBOLS,
  type Modulation,
  PILOT_HZ,
  PSK_SYMBOL,
  SAMPLE_RATE,
  TYPE_SYMBOLS,
  toneHz,
} from '../modes.js';
import { phasesOf, stepsOfSymbols } from '../trellis-code.js';

/** Phases are counted in these parts of a turn. Every carrier and tone advances a whole number of them each sample. */
const TURN = 512;

const cosine = /* @__PURE__ */ lazy(() =>
  Float64Array.from({ length: TURN }, (_, i) => Math.cos((2 * Math.PI * i) / TURN)),
);

/** The envelope of a PSK symbol: half a sine wave, which is the root of a raised cosine. */
const envelope = /* @__PURE__ */ lazy(() =>
  Float64Array.from({ length: PSK_SYMBOL }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / PSK_SYMBOL)),
);

/** A whole frame whose pilot has the amplitude 1: leader, frame type, and one payload on each carrier. */
export function synthesize(
  extension: number,
  typeWord: number,
  modulation: Modulation,
  payloads: readonly Uint8Array[],
): Samples {
  const leader = LEADER_SYMBOLS + extension;
  const typeStart = leader * PSK_SYMBOL;
  const bodyStart = typeStart + TYPE_SYMBOLS * FSK_SYMBOL;
  const audio = new Float32Array(bodyStart + bodySamples(modulation, payloads[0].length));

  // Each tuning symbol reverses the phase, and the sync symbol keeps it.
  const reversals = new Uint8Array(leader - 1).fill(1, 0, -1);
  addPsk(audio, { hz: PILOT_HZ, weight: 1, phase: 0 }, reversals, 2);
  addFsk(audio.subarray(typeStart), { hz: PILOT_HZ, weight: 1, phase: 0 }, splitSymbols(Uint8Array.of(typeWord), 2));

  const body = audio.subarray(bodyStart);
  const carriers = payloads.length as Carriers;
  const weight = CARRIER_WEIGHTS[carriers][isPsk(modulation) ? 'psk' : 'fsk'];
  payloads.forEach((payload, index) => {
    const carrier = { hz: carrierHz(index, carriers), weight, phase: referencePhase(index, carriers) };
    const symbols = splitSymbols(payload, BLOCK_LAYOUTS[modulation].symbolBits);
    if (isPsk(modulation)) addPsk(body, carrier, stepsOfSymbols(symbols), phasesOf(modulation));
    else addFsk(body, carrier, symbols);
  });
  return audio;
}

/**
 * Carriers with the same bytes, as in every header, keep their starting phases for as long as that lasts. Phases that
 * grow with the square of the frequency (Newman's) make the sum a sweep, which has a low crest factor.
 */
function referencePhase(index: number, carriers: number): number {
  return Math.round((TURN * (index - (carriers - 1) / 2) ** 2) / (2 * carriers));
}

interface Carrier {
  readonly hz: number;
  readonly weight: number;
  readonly phase: number;
}

/** Adds a reference symbol, and one symbol for each phase advance. A symbol holds whole cycles of any carrier. */
function addPsk(audio: Float32Array, { hz, weight, phase }: Carrier, steps: Uint8Array, phases: number): void {
  const table = cosine();
  const shape = envelope();
  const advance = ((hz * TURN) / SAMPLE_RATE) | 0;
  for (let symbol = 0, at = 0, angle = phase | 0; symbol <= steps.length; symbol++) {
    if (symbol > 0) angle += ((steps[symbol - 1] * TURN) / phases) | 0;
    for (let i = 0; i < PSK_SYMBOL; i++, angle += advance) audio[at++] += weight * shape[i] * table[angle & (TURN - 1)];
  }
}

/** Adds one tone for each dibit, with no jump in phase between them. */
function addFsk(audio: Float32Array, { hz, weight, phase }: Carrier, dibits: Uint8Array): void {
  const table = cosine();
  for (let symbol = 0, at = 0, angle = phase | 0; symbol < dibits.length; symbol++) {
    const advance = (((hz + toneHz(dibits[symbol])) * TURN) / SAMPLE_RATE) | 0;
    for (let i = 0; i < FSK_SYMBOL; i++, angle += advance) audio[at++] += weight * table[angle & (TURN - 1)];
  }
}
