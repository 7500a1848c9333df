import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { FilterBank } from '../../../src/dsp/demodulation/filter-bank.js';
import { weighSymbols } from '../../../src/dsp/interference/weights.js';

/** 200 half-sine pulses of random sign, with a gain, a noise and a level that may change from one symbol to the next. */
function weigh(gainAt = (_: number) => 1, noiseAt = (_: number) => 0.3, levelAt = (_: number) => 1) {
  const random = createRandom(1);
  const signs = Array.from({ length: 204 }, () => random.pick([-1, 1]));
  const audio = new Float32Array(204 * 128).map((_, i) => {
    const pulse = signs[i >> 7] * Math.sin((Math.PI * ((i & 127) + 0.5)) / 128) * Math.cos((2 * Math.PI * 3 * i) / 16);
    return gainAt((i >> 7) - 2) * (levelAt((i >> 7) - 2) * pulse + noiseAt((i >> 7) - 2) * random.gaussian());
  });
  const bank = new FilterBank(audio, { kind: 'psk', length: 128, symbols: 200, frequency: 3 / 16 });
  const [{ outputs, trust }] = weighSymbols(bank, { start: 256, period: 128 }, 1, {
    stretch: 32,
    gains: new Float64Array(),
  });
  return { trust: [...trust], sizes: [...trust].map((_, i) => Math.hypot(outputs[2 * i], outputs[2 * i + 1])) };
}

const isCrash = (symbol: number) => symbol >= 100 && symbol < 104;

test('in steady noise every symbol is trusted', () => {
  expect(new Set(weigh().trust)).toEqual(new Set([1]));
});

test('a strong signal that fades in steady noise keeps its fade, so that the faded symbols count for little', () => {
  const { sizes } = weigh(
    undefined,
    () => 0.1,
    (symbol) => (symbol < 100 ? 1 : 0.2),
  );
  const sum = (values) => values.reduce((total, value) => total + value);
  expect(sum(sizes.slice(120)) / sum(sizes.slice(0, 80))).toBeCloseTo(0.2, 1);
});

test('behind a gain control, a crash that is no louder than the signal is unknown, and the level after it is restored', () => {
  const gainAt = (symbol: number) => (symbol < 100 ? 1 : Math.min(1, 0.03 * Math.exp((symbol - 100) / 19)));
  const { trust, sizes } = weigh(gainAt, (symbol) => (isCrash(symbol) ? 15 : 0.3));
  expect(trust.map((value) => value < 0.05)).toEqual(trust.map((_, symbol) => isCrash(symbol)));
  const others = sizes.filter((_, symbol) => !isCrash(symbol));
  expect(Math.max(...others) / Math.min(...others)).toBeLessThan(2);
});
