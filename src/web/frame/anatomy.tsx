// The stages and the bits side by side. Pointing at one lights up the other.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Inspection } from '../worker/frames.js';
import { Bits } from './bits.js';
import { Stages } from './stages.js';

/** A bit of the wire, a stage, or a field of a stage. These are places, so they outlast a flipped bit. */
export type Pointed = { readonly bit: number } | { readonly stage: number; readonly field?: number };

const HUES = 6;

export function Anatomy({ inspection, onFlip }: { inspection: Inspection; onFlip(bit: number): void }): VNode {
  const { stages, wire, correctedBits } = inspection;
  const [pointed, setPointed] = useState<Pointed>();

  /** A bit has the colour of the first field that it carries, and a field that is first for no bit has none. */
  const [bitHues, fieldHues] = useMemo(() => {
    const ofBits = new Uint8Array(8 * wire.length);
    let count = 0;
    const coloured = stages.flatMap(({ fields }) =>
      fields.flatMap((field) => {
        const free = field.wireBits.filter((bit) => ofBits[bit] === 0);
        if (free.length === 0) return [];
        const hue = 1 + (count++ % HUES);
        for (const bit of free) ofBits[bit] = hue;
        return [[field, hue] as const];
      }),
    );
    return [ofBits, new Map(coloured)];
  }, [inspection]);

  const lit = useMemo(() => {
    if (!pointed) return [];
    if ('bit' in pointed)
      return stages.flatMap(({ fields }) => fields.filter(({ wireBits }) => wireBits.includes(pointed.bit)));
    return (stages[pointed.stage]?.fields ?? []).filter((_, i) => i === (pointed.field ?? i));
  }, [inspection, pointed]);

  const bit = pointed && 'bit' in pointed ? pointed.bit : undefined;
  const shown = bit === undefined ? lit : lit.slice(0, 1);
  const litBits = useMemo(() => new Set(shown.flatMap(({ wireBits }) => wireBits)), [lit]);
  const repaired = useMemo(() => new Set(correctedBits), [inspection]);
  const names = lit.slice(0, 4).map(({ name }) => name);
  const caption = bit === undefined ? names.join(', ') : `bit ${bit}, in byte ${bit >> 3}: ${names.join(', ')}`;
  return (
    <>
      <Bits {...{ wire, repaired, caption, onFlip }} hues={bitHues} lit={litBits} onPoint={setPointed} />
      <Stages {...{ inspection, repaired }} hues={fieldHues} lit={new Set(lit)} onPoint={setPointed} />
    </>
  );
}
