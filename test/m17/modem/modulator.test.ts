import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { bytesToSymbols, createModulator } from '../../../src/m17/index.js';
import { UNIT_LEVEL } from '../../../src/m17/modem/modulator.js';
import { modulate } from '../../support/m17-air.js';
import { cut, drain } from '../../support/stage.js';

const wire = createRandom(1).bytes(600);

test('one symbol has the spectrum of a root-raised-cosine of roll-off 0.5', () => {
  const pulse = modulate(Float32Array.of(1));
  const gainAt = (hertz: number) =>
    pulse.reduce((sum, sample, i) => sum + sample * Math.cos((2 * Math.PI * hertz * (i - 40)) / 48_000), 0) /
    (10 * UNIT_LEVEL);
  const ideal = {
    0: 1,
    1000: 1,
    1800: Math.cos(Math.PI / 8),
    2400: Math.SQRT1_2,
    3000: Math.sin(Math.PI / 8),
    4200: 0,
    9000: 0,
  };
  for (const [hertz, gain] of Object.entries(ideal)) expect(gainAt(Number(hertz))).toBeCloseTo(gain, 1);
});

test('no run of symbols can clip', () => {
  const pulse = modulate(Float32Array.of(3));
  for (let phase = 0; phase < 10; phase++) {
    expect(pulse.reduce((sum, sample, i) => sum + (i % 10 === phase ? Math.abs(sample) : 0), 0)).toBeLessThan(1);
  }
});

test.each([8000, 44_100, 48_000])('at %i Hz chunks do not matter, and bytes are their symbols', (sampleRate) => {
  const modulator = createModulator({ sampleRate });
  const whole = drain(modulator, [wire]);
  expect(whole).toHaveLength(Math.ceil(((2400 + 8) * sampleRate) / 4800));
  expect(drain(modulator, cut(bytesToSymbols(wire), 2, 50))).toEqual(whole);
});

test('gives nothing for nothing, and refuses a bad rate', () => {
  expect(drain(createModulator(), [new Uint8Array()])).toEqual([]);
  expect(() => createModulator({ sampleRate: 4800 })).toThrow('sampleRate must be');
});
