// What `explain` promises of every codec, tried on each through its registry entry.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { packBits, unpackBits } from '../../../src/core/bits.js';
import { concatBytes } from '../../../src/core/bytes.js';
import { run } from '../../../src/vectors/explain/search.js';
import { unwindAll } from '../../../src/vectors/explain/unwind.js';
import { encodeStages, explain, fromHex, generateVectors, toHex } from '../../../src/vectors/index.js';
import { registry } from '../../../src/vectors/registry.js';

function expectCovered([{ name, bits, fields }]) {
  const ends = fields.map((field) => field.offset + field.bits);
  expect([name, ...fields.map(({ offset }) => offset), bits]).toEqual(['fields', 0, ...ends]);
}

const bitsIn = ({ data }, { offset, bits }) => [...unpackBits(fromHex(data)).subarray(offset, offset + bits)];

describe.each(registry)('$name', (codec) => {
  const cases = generateVectors(codec.name, { seed: fc.sample(fc.nat(), 1)[0] }).cases.filter(
    ({ wire }) => wire?.length < 700,
  );
  const valid = cases.filter(({ check, value }) => check !== 'decode' && !value.wrongCrc);
  const some = valid.filter((_, i) => i % Math.ceil(valid.length / 8) === 0);

  test('the fields cover their stage, the steps make the wire of them, and no check fails', () => {
    for (const { value, options = {}, wire } of some) {
      const stages = encodeStages(codec.name, value, options);
      expectCovered(stages);
      expect(stages.at(-1).data).toBe(wire);
      expect(stages.flatMap(({ fields }) => fields.filter(({ problem }) => problem))).toEqual([]);

      const parts = [codec.trace(fromHex(wire), codec.options.parse(options), codec.value.parse(value))].flat();
      const sent = unwindAll(parts, fromHex(wire)).map(({ part, bits, pieces }) =>
        run(part.steps ?? [], 0, bits, pieces),
      );
      expect(toHex(packBits(concatBytes(sent)))).toBe(wire);
    }
  });

  test("a field holds what the value has under its name, and the wire holds it at the field's wire bits", () => {
    for (const { value, options, wire, check } of some) {
      const stages = encodeStages(codec.name, value, options);
      const coded = stages.some(({ name }) => ['convolve', 'scramble'].includes(name));
      const sent = unpackBits(fromHex(wire));
      for (const field of stages[0].fields) {
        if (!coded && field.wireBits.length > 0)
          expect(field.wireBits.map((at) => sent[at])).toEqual(bitsIn(stages[0], field));
        const meant = field.name
          .split(/[.[\]]+/)
          .reduce((inner, key) => (Object.hasOwn(inner ?? {}, key) ? inner[key] : undefined), value);
        if (meant === undefined || check !== 'both') continue;
        // Words and measures are the field's meaning.
        const meaning = field.meaning ?? '';
        const shown = [
          field.value,
          field.value === 1 || (field.value === 0 ? false : undefined),
          meaning,
          meaning.slice(1, -1),
        ];
        const near = Math.abs(Number.parseFloat(meaning) - meant) < 1e-4;
        if (!near) expect(shown, field.name).toContain(meant);
      }
    }
  });

  test('it repairs what the decoder repairs', () => {
    for (const { options, wire, value } of cases.filter(({ check, rejected }) => check === 'decode' && !rejected)) {
      const decoded = codec.decode(fromHex(wire), codec.options.parse(options ?? {}));
      if (decoded.corrected === 0) continue;
      const { corrected, diagnosis, stages } = explain(codec.name, fromHex(wire), { options, expect: value });
      expect([corrected.length, diagnosis.stage]).toEqual([decoded.corrected, undefined]);
      expect(stages[0].data).toBe(encodeStages(codec.name, value, options)[0].data);
    }
  });

  test('no bytes make it throw', () => {
    const changed = fc.tuple(fc.constantFrom(...valid), fc.nat(), fc.nat(8), fc.uint8Array({ maxLength: 8 }));
    const anything = fc.tuple(
      fc.constantFrom(...valid),
      fc.constant(0),
      fc.constant(1e4),
      fc.uint8Array({ maxLength: 130, size: 'max' }),
    );
    fc.assert(
      fc.property(
        fc.oneof(changed, anything),
        fc.boolean(),
        ([{ wire, value, options }, place, dropped, added], compared) => {
          const bytes = [...fromHex(wire)];
          bytes.splice(place % (bytes.length + 1), dropped, ...added);
          const { stages } = explain(codec.name, Uint8Array.from(bytes), {
            options,
            expect: compared ? value : undefined,
          });
          expectCovered(stages);
          expect(stages.at(-1).data).toBe(toHex(Uint8Array.from(bytes)));
        },
      ),
      { numRuns: Number(process.env.RUNS ?? 8), examples: [[[valid[0], 0, 1e4, []], true]] },
    );
  });
});
