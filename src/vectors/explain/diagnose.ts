// Why a wire is not that of the value that was meant. A stage is named only on one of two kinds of evidence: a mistake
// there gives exactly this wire, or the wire can be undone down to that stage and damage would not look like this.
import { unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { type Bits, differences, distance, lsbFirst, onBytes, onRange, reversed, reversedIn } from './bit-strings.js';
import type { Diagnosis } from './explanation.js';
import { said } from './field-mistakes.js';
import { run, type Suspect, search } from './search.js';
import { FIELDS, startsOf } from './stages.js';
import { hasFailed, type Unwound, unwind } from './unwind.js';

type Finding = Omit<Diagnosis, 'detail'> & { readonly note?: string };

/** What the whole wire tells about one of its parts. */
interface Context {
  /** Whether the decoder makes the right wire of it. */
  readonly repaired: boolean;
  /** Whether all the other parts are right. */
  readonly alone: boolean;
  /** Whether the format has a code, and so expects damage. */
  readonly coded: boolean;
}

/** A channel flips one or two given bits often enough to mimic a mistake, and three almost never. */
const TELLING_BITS = 3;
/** A part with fewer bits than this can match a mistake by chance. */
const TELLING_PART_BITS = 64;

const REPAIRED: Finding = { message: 'channel damage, which the code repairs' };
const DAMAGED: Finding = { message: 'a few bits differ, as after damage that no code repairs' };
const UNKNOWN_CAUSE: Finding = { message: 'no known mistake gives this wire' };

/** What can befall the bytes on their way out of any encoder. */
const OUTPUT_MISTAKES: Readonly<Record<string, (bits: Bits) => Bits>> = {
  'the wire has the least significant bit of each byte first': lsbFirst,
  'the wire is in the opposite byte order': (bits) => reversed(bits, 8),
  'the wire is in little-endian 16-bit words': (bits) => reversedIn(bits, 16, 8),
  'the wire is in little-endian 32-bit words': (bits) => reversedIn(bits, 32, 8),
  'the wire has the halves of each byte swapped': (bits) => reversedIn(bits, 8, 4),
  'the wire has the dibits of each byte in the opposite order': (bits) => reversedIn(bits, 8, 2),
  'the wire has the two bits of each dibit swapped': (bits) => reversedIn(bits, 2),
  'the wire has the first bit of each dibit inverted, as in a 4FSK signal that is upside down': onBytes((bytes) =>
    bytes.map((byte) => byte ^ 0xaa),
  ),
  'the wire is inverted': onBytes((bytes) => bytes.map((byte) => ~byte)),
};

/** `undefined` if the wire is the right one. `repaired` says that the decoder makes the right one of it. */
export function diagnose(meant: readonly Unwound[], bytes: Uint8Array, repaired: boolean): Diagnosis | undefined {
  const wire = unpackBits(bytes);
  const right = concatBytes(meant.map((part) => part.wire));
  if (distance(wire, right) === 0) return undefined;
  const finding = findInParts(meant, wire, right, repaired);
  const { note, ...verdict } = finding.stage || repaired ? finding : (findInWhole(meant, wire, right) ?? finding);
  return { ...verdict, detail: detailOf(wire, right) + (note ? `; ${note}` : '') };
}

function detailOf(wire: Bits, right: Bits): string {
  const places = differences(wire, right);
  const first = `first in byte ${(places[0] ?? Math.min(wire.length, right.length)) >> 3}`;
  if (wire.length !== right.length)
    return `the wire has ${wire.length / 8} bytes, not ${right.length / 8}, and differs ${first}`;
  return `the wire differs in ${places.length} of its ${wire.length} bits, ${first}`;
}

function findInWhole(meant: readonly Unwound[], wire: Bits, right: Bits): Finding | undefined {
  const gives = (bits: Bits): boolean => distance(bits, wire) === 0;
  const output = Object.keys(OUTPUT_MISTAKES).find((cause) => gives(OUTPUT_MISTAKES[cause](right)));
  if (output) return { message: output };
  const starts = startsOf(meant.map((part) => part.wire));
  const lost = meant.find(
    (part, i) =>
      part.wire.length === right.length - wire.length &&
      gives(onRange(() => new Uint8Array(), starts[i], starts[i + 1])(right)),
  )?.part.name;
  if (lost) return { message: `${lost.replace(/\[\d+\]/, '[n]')} is left out` };
  if (differences(wire, right).length > 0) return undefined;
  return { message: wire.length < right.length ? 'the wire is cut short' : 'more bytes follow the right wire' };
}

/** The first part that shows a stage speaks for the wire. Where lengths differ, the first wrong part takes the blame. */
function findInParts(meant: readonly Unwound[], wire: Bits, right: Bits, repaired: boolean): Finding {
  const starts = startsOf(meant.map((part) => part.wire));
  const extra = wire.length - right.length;
  const wrong = [...meant.keys()].filter((i) => distance(wire.subarray(starts[i], starts[i + 1]), meant[i].wire) > 0);
  if (wrong.length === 0) wrong.push(meant.length - 1);
  const coded = meant.some(({ levels }) => levels.some(({ step }) => step.repairs !== undefined));
  const findings: Finding[] = [];
  for (const i of wrong.slice(0, extra === 0 ? 4 : 1)) {
    const end = Math.max(starts[i], starts[i + 1] + extra);
    const alone = distance(wire.subarray(end), right.subarray(starts[i + 1])) === 0 && i === wrong[0];
    const found = wire.subarray(starts[i], alone ? end : starts[i + 1]);
    const finding = findInPart(meant[i], found, { repaired, alone, coded });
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
    (repaired ? REPAIRED : findNear(meant, wire, suspects[0], wrongBits))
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
    ...(others.length > 0 && { note: `it is the same if ${others.slice(0, 3).join(', or ')}` }),
  };
}

/** Blames the last stage that cannot be undone cleanly, or the fields if all can. */
function findByUndoing(meant: Unwound, found: Unwound, { repaired, alone, coded }: Context): Finding | undefined {
  const index = found.levels.findLastIndex(({ clean }) => !clean);
  const outputOf = (part: Unwound): Bits => part.levels[index]?.found ?? part.bits;
  const [right, wrong] = [outputOf(meant), outputOf(found)];
  const places = differences(right, wrong);
  if (places.length === 0) return undefined;
  const guarded = isGuarded(meant, index + 1, right, places.at(-1) as number);

  if (index >= 0) {
    const { step } = found.levels[index];
    const inputIsRight = distance(found.levels[index].right, right) === 0;
    if (guarded ? !inputIsRight : !step.isAtFault?.(wrong, right) || (repaired && step.repairs === 1)) {
      return guarded ? { message: `${step.subject} is wrong, and so is what it covers` } : undefined;
    }
    return { stage: step.name, message: `${step.subject} is wrong in a way that is not a known mistake` };
  }

  const pieces = meant.pieces.filter(
    ({ offset, bits }) => distance(bits, wrong.subarray(offset, offset + bits.length)) > 0,
  );
  const message = said([...new Set(pieces.map(({ name }) => name))], 'wrong');
  // With no code over them, bits may have been changed by the channel, and data may have been moved by a later stage.
  const width = pieces.reduce((sum, { bits }) => sum + bits.length, 0);
  const inHeaders = pieces.every(({ kind }) => kind !== 'data') && 2 * width <= right.length;
  const plain =
    alone &&
    (coded
      ? inHeaders && places.length >= TELLING_BITS
      : inHeaders || (found.levels.length === 0 && pieces[0].name !== 'wire'));
  return guarded || plain
    ? { stage: FIELDS, message }
    : { message: 'the fields differ where no code tells a mistake from damage', note: message };
}

/** Whether a later code covers a bit, so that damage cannot have changed it and left that code's word whole. */
function isGuarded({ part, pieces, wire }: Unwound, from: number, bits: Bits, place: number): boolean {
  return distance(run(part.steps ?? [], from, bits.with(place, bits[place] ^ 1), pieces), wire) > 1;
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
