import fc from 'fast-check';
import { expect, test } from 'vitest';
import { computeParity } from '../../../src/amr/draft2000/index.js';
import { isWhole } from '../../../src/amr/draft2000/residue.js';
import { solveCells } from '../../../src/amr/draft2000/solver.js';
import { framesOf, range, seeded } from '../../support/amr.js';
import { bitOf, lengthOf, recoverable } from '../../support/amr-oracle.js';

function cellsOf(frames, lost: number[], equations) {
  return frames.map(({ type, data }, n) => {
    if (lost.includes(n)) return {};
    const { depth, bits } = equations.find((each) => each.n === n) ?? {};
    return { type, data, equation: depth && { depth, bits, ...computeParity(frames.slice(n - depth, n), bits) } };
  });
}

const equationsFor = (frames, lost: number[], choose) =>
  range(1, frames.length - 1).flatMap((n) => (lost.includes(n) ? [] : { n, ...choose(n) }));

test('finds every bit that elimination on the literal rule finds, and no bit that it could not', () => {
  const seen = { whole: 0, partial: 0, nothing: 0 };
  fc.assert(
    fc.property(seeded, (random) => {
      const palette = random.pick([[7], [0, 7], [2, 3, 4], [7, 8, 15], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 15]]);
      const frames = framesOf(
        range(0, 16).map(() => random.pick(palette)),
        false,
        random,
      );
      const lost = random.distinct(random.integer(1, 5), 11);
      const depths = [random.integer(1, 6), random.integer(1, 15)].slice(0, random.integer(1, 2));
      const lengths = [248, random.pick([0, 16, 95, 134, 320, 560])].slice(random.integer(0, 1));
      const equations = equationsFor(frames, lost, (n) => ({
        depth: Math.min(n, random.pick(depths)),
        bits: random.pick(lengths),
      }));
      const { hasType, surely, atMost } = recoverable(frames, lost, equations);
      const solved = solveCells(cellsOf(frames, lost, equations));
      for (const o of lost) {
        const { type, data, known } = solved[o];
        expect(type).toBe(hasType(o) ? frames[o].type : undefined);
        const wrong = range(0, lengthOf(frames[o])).filter((m) => {
          const isKnown = data !== undefined && (known === undefined || bitOf(known, m) === 1);
          return isKnown ? !atMost(o, m) || bitOf(data, m) !== bitOf(frames[o].data, m) : surely(o, m);
        });
        expect(wrong).toEqual([]);
        seen[isWhole(solved[o]) ? 'whole' : data ? 'partial' : 'nothing']++;
      }
    }),
    { numRuns: 80 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(15);
});

test('takes no bits from an equation in which type 15 cancels the frame', () => {
  const frames = framesOf([7, 15, 7]);
  expect(solveCells(cellsOf(frames, [0], [{ n: 2, depth: 2, bits: 248 }]))[0]).toEqual({ type: 7 });
});

test('solves across frames of unknown type that two equations share', () => {
  const frames = framesOf([3, 5, 6, 1, 2, 7, 7, 4]);
  const equations = [
    { n: 5, depth: 5, bits: 248 },
    { n: 7, depth: 6, bits: 248 },
  ];
  const solved = solveCells(cellsOf(frames, [0, 2, 3], equations));
  expect(solved[2]).toEqual({});
  expect(solved[0]).toEqual({ type: 3, data: frames[0].data });
});

test('reports equations that contradict one another', () => {
  const frames = framesOf([7, 7, 7, 7]);
  const cells = cellsOf(
    frames,
    [1],
    [
      { n: 2, depth: 2, bits: 248 },
      { n: 3, depth: 2, bits: 248 },
    ],
  );
  expect(solveCells(cells)[1].data).toEqual(frames[1].data);
  cells[3].equation.data[5] ^= 1;
  expect(solveCells(cells)).toBeUndefined();
});
