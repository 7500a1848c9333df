// Why a wire is not that of the value that was meant. A stage is named only on one of two kinds of evidence: a mistake
// there gives exactly this wire, or the wire can be undone down to that stage and damage would not look like this.

import { unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { type Bits, differences, distance } from './bit-strings.js';
import { type Context, type Finding, findByUndoing, type Reading, TELLING_BITS } from './evidence.js';
import type { Diagnosis } from './explanation.js';
import { run, type Suspect, search } from './search.js';
import { startsOf } from './stages.js';
import { hasFailed, type Unwound, unwind } from './unwind.js';
import { causeInWhole } from './whole-wire.js';

/** A part with fewer bits than this can match a mistake by chance. */
const TELLING_PART_BITS = 64;

const REPAIRED: Finding = { message: 'channel damage, which the code repairs' };
const DAMAGED: Finding = { message: 'a few bits differ, as after damage that no code repairs' };
const UNKNOWN_CAUSE: Finding = { message: 'no known mistake gives this wire' };

/** Whether a diagnosis puts the difference down to a channel. */
export function blamesDamage({ message }: Diagnosis): boolean {
  return message === REPAIRED.message || message === DAMAGED.message;
}

/** `undefined` if the wire is the right one. */
export function diagnose(meant: readonly Unwound[], bytes: Uint8Array, reading: Reading): Diagnosis | undefined {
  const wire = unpackBits(bytes);
  const right = concatBytes(meant.map((part) => part.wire));
  if (distance(wire, right) === 0) return undefined;
  const finding = findInParts(meant, wire, right, reading);
  const unsettled = !finding.exact && !reading.repaired;
  const setting = reading.setting && `the wire would be right with the option ${reading.setting}`;
  const message = unsettled && (setting ?? causeInWhole(meant, wire, right));
  const { note, exact: _, ...verdict }: Finding = message ? { message } : finding;
  return { ...verdict, detail: detailOf(wire, right) + (note ? `; ${note}` : '') };
}

function detailOf(wire: Bits, right: Bits): string {
  const places = differences(wire, right);
  const first = `first in byte ${(places[0] ?? Math.min(wire.length, right.length)) >> 3}`;
  if (wire.length !== right.length)
    return `the wire has ${wire.length / 8} bytes, not ${right.length / 8}, and differs ${first}`;
  return `the wire differs in ${places.length} of its ${wire.length} bits, ${first}`;
}

/** The first part that shows a stage speaks for the wire. Where lengths differ, the first wrong part takes the blame. */
function findInParts(meant: readonly Unwound[], wire: Bits, right: Bits, reading: Reading): Finding {
  const starts = startsOf(meant.map((part) => part.wire));
  const extra = wire.length - right.length;
  const wrong = [...meant.keys()].filter((i) => distance(wire.subarray(starts[i], starts[i + 1]), meant[i].wire) > 0);
  if (wrong.length === 0) wrong.push(meant.length - 1);
  const coded = reading.repaired || meant.some(({ levels }) => levels.some(({ step }) => step.repairs !== undefined));
  const findings: Finding[] = [];
  for (const i of wrong.slice(0, extra === 0 ? 4 : 1)) {
    const end = Math.max(starts[i], starts[i + 1] + extra);
    const alone = distance(wire.subarray(end), right.subarray(starts[i + 1])) === 0 && i === wrong[0];
    const found = wire.subarray(starts[i], alone ? end : starts[i + 1]);
    const finding = findInPart(meant[i], found, { ...reading, alone, coded });
    if (!alone && found.length < TELLING_PART_BITS && finding !== REPAIRED) continue;
    if (finding.stage) return finding;
    findings.push(finding);
  }
  return findings.find((finding) => finding !== REPAIRED) ?? findings[0] ?? UNKNOWN_CAUSE;
}

function findInPart(meant: Unwound, wire: Bits, context: Context): Finding {
  const { steps = [] } = meant.part;
  const wrongBits = distance(wire, meant.wire);
  const found = steps.every(({ undo }) => undo) ? unwind(meant.part, wire) : undefined;
  const comparable = wrongBits < Infinity ? found : undefined;
  const repaired = context.repaired || (comparable !== undefined && isRepaired(meant, comparable));
  const suspects = repaired && wrongBits < TELLING_BITS ? [] : search(meant, wire, steps, found);
  if (suspects[0]?.distance === 0) return findingOf(suspects);
  return (
    (comparable && findByUndoing(meant, comparable, { ...context, repaired })) ??
    (repaired ? REPAIRED : comparable && findUnderDamage(meant, comparable)) ??
    findNear(meant, wire, suspects[0], wrongBits)
  );
}

function isRepaired(meant: Unwound, { bits, levels }: Unwound): boolean {
  return (
    distance(bits, meant.bits) === 0 &&
    !levels.some(hasFailed) &&
    levels.some(({ step, clean }) => step.repairs && !clean)
  );
}

/** Mistakes of different stages can give the same wire, and then neither stage is named. */
function findingOf(suspects: readonly Suspect[]): Finding {
  const firsts = suspects.filter(({ stage }, i) => suspects.findIndex((other) => other.stage === stage) === i);
  // A mistake that belongs to no one stage gives way to one that does.
  const staged = firsts.filter(({ stage }) => stage !== undefined);
  if (staged.length !== 1) return { message: firsts.map(({ cause }) => cause).join(', or ') };
  const [{ stage, cause: message }] = staged;
  const others = [...new Set(suspects.map(({ cause }) => cause))].filter((cause) => cause !== message);
  return {
    stage,
    message,
    exact: true,
    ...(others.length > 0 && { note: `it is the same if ${others.slice(0, 3).join(', or ')}` }),
  };
}

/** A wire from the air may have a mistake in it and damage on top. The repair is no proof, so no stage is named. */
function findUnderDamage(meant: Unwound, { levels }: Unwound): Finding | undefined {
  const { part, pieces } = meant;
  const { steps = [] } = part;
  const index = levels.findLastIndex(({ clean }) => !clean);
  if (!steps[index]?.repairs || hasFailed(levels[index])) return undefined;
  const mended = run(steps, index + 1, levels[index].right, pieces);
  if (distance(mended, meant.wire) === 0) return undefined;
  const [suspect] = search(meant, mended, steps, unwind(part, mended));
  return suspect?.distance === 0 ? { message: `${suspect.cause}, it seems, and there is damage too` } : undefined;
}

/** A mistake that accounts for most of the difference may hide a second. */
function findNear(meant: Unwound, wire: Bits, nearest: Suspect | undefined, wrongBits: number): Finding {
  const few = wire.length / 8;
  if (wrongBits <= few) return DAMAGED;
  if (!nearest || wire.length < TELLING_PART_BITS || nearest.distance > 2 * few || 2 * nearest.distance > wrongBits) {
    return UNKNOWN_CAUSE;
  }
  const [second] = search(meant, wire, nearest.steps);
  if (second?.distance !== 0) return { message: `${nearest.cause}, it seems, and something else is wrong too` };
  return { message: `two mistakes: ${second.cause}, and ${nearest.cause}` };
}
