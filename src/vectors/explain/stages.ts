// The stages of a whole wire, put together from those of its parts.
import { concatBytes } from '../../core/bytes.js';
import { type Bits, differences, hexOf } from './bit-strings.js';
import type { Correction, ExplainedField, ExplainedStage, Explanation } from './explanation.js';
import { describePiece, FieldReader, type Piece, pathOf } from './field-reader.js';
import { carried, type Level, type Unwound } from './unwind.js';

/** The name of the first stage. */
export const FIELDS = 'fields';

/** Every stage that some part has. A part that lacks one passes through it unchanged. */
export function stagesOf(parts: readonly Unwound[]): ExplainedStage[] {
  const outputs = parts.map(({ bits }) => bits);
  const starts = startsOf(parts.map(({ wire }) => wire));
  return stageNames(parts).map((name) => {
    const sections = new Set<string>();
    const fields: ExplainedField[] = [];
    let start = 0;
    for (const [i, unwound] of parts.entries()) {
      const { part, levels } = unwound;
      const index = levels.findIndex(({ step }) => step.name === name);
      const level: Level | undefined = levels[index];
      if (level || name === FIELDS) {
        const { section } = level?.step ?? part;
        sections.add(section);
        outputs[i] = level?.found ?? unwound.bits;
        for (const piece of level ? labelsOf(level) : unwound.pieces) {
          const own = placesOf(piece);
          fields.push({
            name: pathOf(part.name, piece.group, piece.name),
            section: piece.section ?? section,
            offset: start + piece.offset,
            bits: own.length,
            ...describePiece(piece),
            wireBits: carried(unwound, index + 1, own).map((bit) => starts[i] + bit),
          });
        }
      }
      start += outputs[i].length;
    }
    return { name, section: [...sections].join(', '), bits: start, data: hexOf(concatBytes(outputs)), fields };
  });
}

/** What the codes repaired. */
export function correctionsOf(parts: readonly Unwound[]): Pick<Explanation, 'corrected' | 'correctedBits'> {
  const starts = startsOf(parts.map(({ wire }) => wire));
  const corrected = new Map<number, Correction>();
  const correctedBits: number[] = [];
  for (const [i, unwound] of parts.entries()) {
    for (const [index, { step, found, right, undone }] of unwound.levels.entries()) {
      const { name: stage, repairs: bits } = step;
      if (!bits || undone.problem) continue;
      for (const place of differences(found, right)) {
        const [offset] = carried(unwound, index + 1, [place - (place % bits)]).map((bit) => starts[i] + bit);
        if (offset === undefined) continue;
        corrected.set(offset, { stage, offset, bits });
        correctedBits.push(offset + (place % bits));
      }
    }
  }
  return {
    corrected: [...corrected.values()].sort((a, b) => a.offset - b.offset),
    correctedBits: correctedBits.sort((a, b) => a - b),
  };
}

/** Where each of some strings starts when they are joined. */
export function startsOf(strings: readonly Bits[]): number[] {
  const starts = [0];
  for (const { length } of strings) starts.push(starts[starts.length - 1] + length);
  return starts;
}

/** One order of the stages that agrees with that of every part. */
function stageNames(parts: readonly Unwound[]): string[] {
  const names = [FIELDS];
  for (const { levels } of parts) {
    let before = names.length;
    for (const { step } of levels.toReversed()) {
      if (names.includes(step.name)) before = names.indexOf(step.name);
      else names.splice(before, 0, step.name);
    }
  }
  return names;
}

function placesOf({ offset, bits }: Piece): number[] {
  const places: number[] = [];
  for (let bit = 0; bit < bits.length; bit++) places.push(offset + bit);
  return places;
}

function labelsOf({ step, found, right, undone }: Level): readonly Piece[] {
  const reader = new FieldReader(found);
  step.label?.(reader, right, undone);
  return reader.pieces;
}
