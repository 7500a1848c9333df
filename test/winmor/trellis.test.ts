import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { equalBytes } from '../../src/core/bytes.js';
import { createRandom } from '../../src/core/random.js';
import {
  decodeTrellis,
  decodeTrellisPhases,
  decodeTrellisSamples,
  encodeTrellis,
  unwrap,
} from '../../src/winmor/index.js';
import { BLOCK_LAYOUTS } from '../../src/winmor/modes.js';
import { failureOf, thrownBy } from '../support/errors.js';
import { filterOutputs } from '../support/winmor-air.js';

const advancesOf = (samples: Float32Array) =>
  new Float32Array(samples.length / 2 - 1).map(
    (_, i) => Math.atan2(samples[2 * i + 3], samples[2 * i + 2]) - Math.atan2(samples[2 * i + 1], samples[2 * i]),
  );

test('a single one gives the taps of 0x6d and 0x4f through the Gray code', () => {
  // C0C1 is 11 01 11 11 00 10 11, and then 00.
  expect([...encodeTrellis(Uint8Array.of(0x80), { modulation: '4psk' })]).toEqual([2, 1, 2, 2, 0, 3, 2, 0]);
});

test('uncoded bits add four steps each', () => {
  expect([...encodeTrellis(Uint8Array.of(0b10_00_11_00), { modulation: '8psk' })]).toEqual([4, 0, 6, 1]);
  const bytes = Uint8Array.of(0b010_100_11, 0b0_111_000_0, 0);
  expect([...encodeTrellis(bytes, { modulation: '16psk' })]).toEqual([4, 8, 12, 14, 1, 2, 2, 0]);
});

describe.each([
  ['4psk', -10.5, -13.5],
  ['8psk', -4.5, -7.5],
  ['16psk', 1.5, -1.5],
])('%s', (modulation, plainDb, survivorDb) => {
  const options = { modulation };
  const phases = Number.parseInt(modulation, 10);
  const { bytes: length } = BLOCK_LAYOUTS[modulation];
  const anyBytes = fc.uint8Array({ maxLength: 24 }).map((bytes) => bytes.subarray(bytes.length % 3));

  test('any bytes come back from steps, phases and samples', () => {
    const property = fc.property(anyBytes, (bytes) => {
      const steps = encodeTrellis(bytes, options);
      const samples = filterOutputs(createRandom(1), bytes, modulation, 40);
      const expected = { ok: true, value: bytes.slice(), corrected: 0 };
      expect(decodeTrellis(steps, options)).toEqual(expected);
      expect(decodeTrellisPhases(advancesOf(samples), options)).toEqual(expected);
      expect(decodeTrellisSamples(samples, options)).toEqual(expected);
    });
    fc.assert(property, { numRuns: 40 });
  });

  test('any four steps that are off by one are corrected, short of the end', () => {
    const places = fc.uniqueArray(fc.nat(40), { minLength: 4, maxLength: 4 });
    const property = fc.property(
      fc.uint8Array({ minLength: 30, maxLength: 30 }),
      places,
      fc.nat(15),
      (bytes, at, signs) => {
        const steps = encodeTrellis(bytes, options);
        for (const [k, i] of at.entries()) steps[i] = (steps[i] + ((signs >> k) & 1 ? 1 : -1)) & (phases - 1);
        expect(decodeTrellis(steps, options)).toEqual({ ok: true, value: bytes, corrected: 4 });
      },
    );
    fc.assert(property, { numRuns: 100 });
  });

  test('samples decode 3 dB below where phases do', () => {
    const random = createRandom(2);
    const right = (snrDb: number, decode) =>
      Array.from({ length: 40 }, () => random.bytes(length)).filter((bytes) => {
        const read = unwrap(decode(filterOutputs(random, bytes, modulation, snrDb), options));
        return equalBytes(read.subarray(0, -3), bytes.subarray(0, -3));
      }).length;
    const fromPhases = (samples) => decodeTrellisPhases(advancesOf(samples), options);
    expect(right(plainDb, fromPhases)).toBeGreaterThan(25);
    expect(right(survivorDb, fromPhases)).toBeLessThan(13);
    expect(right(survivorDb, decodeTrellisSamples)).toBeGreaterThan(25);
  });

  test('the level of the samples makes no difference, and a lost one is repaired', () => {
    const bytes = createRandom(3).bytes(length);
    const samples = filterOutputs(createRandom(3), bytes, modulation, 20);
    for (const gain of [1e-30, 1e30]) {
      expect(
        unwrap(
          decodeTrellisSamples(
            samples.map((value) => value * gain),
            options,
          ),
        ),
      ).toEqual(bytes);
    }
    const read = unwrap(decodeTrellisSamples(samples.fill(Number.NaN, 100, 102), options));
    expect(read.filter((byte, i) => byte !== bytes[i]).length).toBeLessThanOrEqual(modulation === '4psk' ? 0 : 2);
  });

  test('no input makes a decoder throw', () => {
    const property = fc.property(
      fc.uint8Array({ maxLength: 50 }),
      fc.float32Array({ maxLength: 50, size: 'max' }),
      (bytes, floats) => {
        const results = [
          decodeTrellis(bytes, options),
          decodeTrellisPhases(floats, options),
          decodeTrellisSamples(floats, options),
        ];
        for (const result of results)
          expect(result.ok ? result.value : result.error).toBeInstanceOf(result.ok ? Uint8Array : Error);
      },
    );
    fc.assert(property);
  });
});

const options = { modulation: '8psk' };
const TOO_MANY = 'over-limit: there may be at most 65536 symbols, but there are 65537';

test.each([
  [() => decodeTrellis(Uint8Array.of(8, 0, 0, 0), options), 'bad-format: step 0 must be from 0 to 7, but is 8'],
  [() => decodeTrellis(new Uint8Array(5), options), 'bad-length: symbols must make whole bytes, but 5 make 10 bits'],
  [() => decodeTrellis(new Uint8Array(2 ** 16).fill(8), options), 'bad-format: step 0'],
  [() => decodeTrellis(new Uint8Array(2 ** 16 + 1), options), TOO_MANY],
  [() => decodeTrellisPhases(new Float32Array(2 ** 16 + 1), options), TOO_MANY],
  [() => decodeTrellisSamples(new Float32Array(2 ** 17 + 4), options), TOO_MANY],
  [() => decodeTrellisSamples(new Float32Array(3), options), 'bad-length: samples must be pairs of I and Q'],
  [() => decodeTrellisSamples(new Float32Array(), options), 'bad-length: samples must be pairs of I and Q'],
])('bad input is named: %#', (decode, error) => {
  expect(failureOf(decode())).toMatch(error);
});

test.each([
  [() => encodeTrellis(new Uint8Array(4), { modulation: '16psk' }), 'bytes must be a multiple of 3'],
  [() => encodeTrellis(new Uint8Array(16_385), options), 'bytes must be 0 to 16384 bytes long'],
  [() => encodeTrellis(new Uint8Array(4), { modulation: '4fsk' }), 'modulation must be one of'],
  [() => encodeTrellis(new Uint8Array(4)), 'options must be an object'],
  [() => decodeTrellis([], options), 'steps must be a Uint8Array'],
  [() => decodeTrellisPhases([], options), 'radians must be a Float32Array'],
  [() => decodeTrellisSamples([], options), 'samples must be a Float32Array'],
  [() => decodeTrellisSamples(new Float32Array(2), { ...options, memory: 1 }), 'memory must be'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
