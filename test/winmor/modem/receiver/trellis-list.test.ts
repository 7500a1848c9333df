import { expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { PathList } from '../../../../src/winmor/modem/receiver/trellis-list.js';
import { stepsOfSymbols } from '../../../../src/winmor/trellis-code.js';

function samplesOf(symbols: Uint8Array, phases: number) {
  const steps = stepsOfSymbols(symbols);
  const angles = [0, ...steps].map(
    (_, i) => (2 * Math.PI * steps.subarray(0, i).reduce((sum, step) => sum + step, 0)) / phases,
  );
  return Float32Array.from(angles.flatMap((angle) => [900 * Math.cos(angle), 900 * Math.sin(angle)]));
}

test.each([4, 8, 16])('with %d phases, each change that costs nothing fits every sample that was heard', (phases) => {
  const symbols = createRandom(phases)
    .bytes(60)
    .map((byte) => byte % (phases / 2));
  expect(new PathList(samplesOf(symbols, phases), phases).symbols).toEqual(symbols);

  const heard = (sent) =>
    samplesOf(sent, phases)
      .fill(0, 2 * 20, 2 * 32)
      .map((value) => Math.round(value) + 0);
  const list = new PathList(heard(symbols), phases);
  const free = list.changes().filter(({ margin }) => margin < 1);
  expect(free.filter(({ bits }) => bits.some((bit) => bit & 1)).length).toBeGreaterThan(3);
  for (const { first, bits } of free) {
    expect(heard(list.symbols.map((symbol, i) => symbol ^ (bits[i - first] ?? 0)))).toEqual(heard(symbols));
  }
});
