// The choice of speed, which the specification leaves open. All that a sender learns is which carriers were
// acknowledged, so it keeps a fading record of that for each mode and takes the one that promises most.
import {
  type Bandwidth,
  BLOCK_LAYOUTS,
  FRAME_TYPES,
  type Mode,
  type Modulation,
  modeOfType,
  speedLadder,
} from '../modes.js';

/** `auto`, or the name of a data frame type. `4fsk-narrow` uses the next smaller set of carriers, where there is one. */
export type Speed = 'auto' | '4fsk-narrow' | '4fsk' | '4fsk-long' | '4psk' | '8psk' | '16psk';

/** Every {@link Speed}. */
export const SPEEDS: readonly Speed[] = ['auto', '4fsk-narrow', '4fsk', '4fsk-long', '4psk', '8psk', '16psk'];

/** One mode of the ladder and its record. Both counts are in frames, and fade. */
interface Rung {
  readonly mode: Mode;
  readonly sent: number;
  readonly arrived: number;
}

/** What a sender has learned of the channel. */
export interface Gearbox {
  readonly speed: Speed;
  /** Slowest first. */
  readonly rungs: readonly Rung[];
  readonly current: number;
  /** The frames sent since the last shift. */
  readonly frames: number;
  /** The latest frames in a row that had nothing acknowledged, since the last shift up. */
  readonly blanks: number;
}

/** The share of a record that outlasts one frame: in the mode in use, and in the others, which is why they get retried. */
const OWN_MEMORY = 0.93;
const OTHER_MEMORY = 0.98;
/** An unanswered frame counts for less than a refused one, since it may be the ACK that was lost. */
const UNANSWERED_WEIGHT = 0.6;
/** The frames that a guess counts for. */
const GUESS_WEIGHT = 0.3;
/** Another mode must promise this much more. */
const MARGIN = 1.1;
/** The last-PSN exchange, in frames. */
const SHIFT_COST = 0.4;

/**
 * `odds`: of a block's arriving, against 4PSK on the same fading carrier. `patience`: the blank frames in a row that
 * force a shift down. That is more where the next mode down is no sturdier, so that memory ARQ can do its work.
 */
const TRAITS: Readonly<Record<Modulation, { readonly odds: number; readonly patience: number }>> = {
  '4fsk': { odds: 0.6, patience: 4 },
  '4fsk-long': { odds: 0.4, patience: 4 },
  '4psk': { odds: 1, patience: 12 },
  '8psk': { odds: 1 / 6, patience: 4 },
  '16psk': { odds: 1 / 36, patience: 4 },
};

/** At the start of a session. The automatic choice starts with 4PSK, in which the call got through. */
export function gearboxOf(bandwidth: Bandwidth, speed: Speed): Gearbox {
  const ladder = speedLadder(bandwidth);
  const modes = speed === 'auto' ? ladder : [modeOfType(FRAME_TYPES[speed], bandwidth) ?? ladder[0]];
  const rungs = modes.map((mode) => ({ mode, sent: 0, arrived: 0 }));
  return { speed, rungs, current: homeOf(rungs), frames: 0, blanks: 0 };
}

/** The rung of 4PSK, or the only one of a fixed speed. */
function homeOf(rungs: readonly Rung[]): number {
  return rungs.length > 1 ? rungs.findIndex(({ mode }) => mode.modulation === '4psk') : 0;
}

/** The mode in use. */
export function modeOf({ rungs, current }: Gearbox): Mode {
  return rungs[current].mode;
}

/** Records a frame: the share of its carriers that were acknowledged, or `undefined` if no ACK was heard. */
export function observe(gearbox: Gearbox, share: number | undefined): Gearbox {
  const weight = share === undefined ? UNANSWERED_WEIGHT : 1;
  const rungs = gearbox.rungs.map(({ mode, sent, arrived }, i) =>
    i === gearbox.current
      ? { mode, sent: sent * OWN_MEMORY + weight, arrived: arrived * OWN_MEMORY + (share ?? 0) }
      : { mode, sent: sent * OTHER_MEMORY, arrived: arrived * OTHER_MEMORY },
  );
  return { ...gearbox, rungs, frames: gearbox.frames + 1, blanks: share ? 0 : gearbox.blanks + 1 };
}

/** The rung that should need the fewest frames for the `pending` bytes. */
export function bestRung({ rungs, current, frames, blanks }: Gearbox, pending: number): number {
  const own = rungs[current];
  // A mode that has lost anything is judged only after its strong parity has had a chance.
  if (frames === 0 || (frames === 1 && own.arrived < own.sent)) return current;
  if (current > 0 && blanks >= TRAITS[own.mode.modulation].patience) return current - 1;
  // While nothing arrives, the old records of the faster modes are out of date. Otherwise the way up is one rung at a
  // time, except that 4PSK can be sturdier than the 4FSK below it.
  const highest = blanks > 0 && current > 0 ? current : Math.max(current + 1, homeOf(rungs));
  const costs = rungs.slice(0, highest + 1).map((rung) => {
    const needed = Math.ceil(pending / (rung.mode.carriers * BLOCK_LAYOUTS[rung.mode.modulation].data));
    return rung === own ? needed / ownShare(own) : (MARGIN * needed) / otherShare(rung, own) + SHIFT_COST;
  });
  return costs.indexOf(Math.min(...costs));
}

/** The share of blocks that arrive in the mode in use, which gets the benefit of one more. */
function ownShare({ mode, sent, arrived }: Rung): number {
  return (arrived * mode.carriers + 1) / (sent * mode.carriers + 1);
}

/** The share that another mode promises: its record, and a guess from how the mode in use is doing. */
function otherShare(other: Rung, own: Rung): number {
  const { carriers, modulation } = own.mode;
  const ownOdds = (own.arrived * carriers + GUESS_WEIGHT) / ((own.sent - own.arrived) * carriers + GUESS_WEIGHT);
  const ratio = (TRAITS[other.mode.modulation].odds / TRAITS[modulation].odds) * (carriers / other.mode.carriers);
  const guess = 1 - 1 / (1 + ownOdds * ratio);
  return (other.arrived + GUESS_WEIGHT * guess) / (other.sent + GUESS_WEIGHT);
}

/** The gearbox on another rung. */
export function shiftTo(gearbox: Gearbox, rung: number): Gearbox {
  const blanks = rung > gearbox.current ? 0 : gearbox.blanks;
  return rung === gearbox.current ? gearbox : { ...gearbox, current: rung, frames: 0, blanks };
}
