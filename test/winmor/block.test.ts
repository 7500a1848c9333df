import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { concatBytes } from '../../src/core/bytes.js';
import { fromHex, toHex } from '../../src/core/hex.js';
import { createRandom } from '../../src/core/random.js';
import { crc16Winmor, reedSolomon } from '../../src/fec/index.js';
import { decodeAnyBlock, decodeBlock, encodeBlock } from '../../src/winmor/block.js';
import { failureOf, thrownBy } from '../support/errors.js';
import { seeds, sessionIds } from './arbitraries.js';

const range = (start, count) => Array.from({ length: count }, (_, i) => start + i);

// Data, weak parity, strong parity, fill and the whole, in bytes: section 6.2.3 and the worksheet.
describe.each([
  ['4fsk', 16, 16, 36, 0, 38],
  ['4fsk-long', 32, 6, 42, 0, 44],
  ['4psk', 24, 10, 38, 0, 40],
  ['8psk', 64, 12, 80, 0, 82],
  ['16psk', 96, 20, 120, 1, 123],
])('%s', (modulation, data, weakParity, strongParity, fill, bytes) => {
  const message = data + 6;
  const blocks = fc.record({ psn: fc.nat(255), data: fc.uint8Array({ maxLength: data, size: 'max' }) });

  test('the fields lie as section 6.2.3 has them', () => {
    const wire = encodeBlock({ psn: 7, data: fromHex('c0ffee') }, { modulation, sessionId: 0x3dfa, parity: 'both' });
    const fields = fromHex(`3dfa0703c0ffee${'00'.repeat(data - 3)}`);
    const parityOf = (parity) =>
      reedSolomon({ symbolBits: 8, parity }).encode(crc16Winmor.encode(fields)).subarray(message);
    const zeros = new Uint8Array(fill);
    const parts = [
      crc16Winmor.encode(fields),
      parityOf(weakParity),
      zeros,
      fromHex('c205'),
      parityOf(strongParity),
      zeros,
    ];
    expect(toHex(wire)).toBe(toHex(concatBytes(parts)));
    expect(wire).toHaveLength(2 * bytes);
  });

  // The places that each code covers, and the parity that is left for errors and erasures.
  test.each([
    ['weak', range(0, message + weakParity), weakParity],
    ['both', [...range(0, message), ...range(bytes + 2, strongParity)], strongParity],
    ['strong', range(2, strongParity), weakParity],
  ])('%s parity corrects errors and erasures up to its limit', (parity, places, budget) => {
    fc.assert(
      fc.property(blocks, sessionIds, seeds, (block, sessionId, seed) => {
        const random = createRandom(seed);
        const errors = random.chance(0.5) ? budget / 2 : random.integer(0, budget / 2);
        const damaged = random.distinct(budget - errors, places.length).map((i) => places[i]);
        const wire = encodeBlock(block, { modulation, sessionId, parity });
        for (const at of damaged) wire[at] ^= random.integer(1, 255);
        const before = wire.slice();
        const result = decodeBlock(wire, { modulation, sessionId, parity, erasures: damaged.slice(errors) });
        expect(result.value).toEqual(block);
        expect(wire).toEqual(before);
      }),
      { numRuns: 40 },
    );
  });

  test('a first block that is all noise does not spoil a good strong parity', () => {
    const options = { modulation, sessionId: 9, parity: 'both' };
    const block = { psn: 1, data: Uint8Array.of(1, 2, 3) };
    const wire = encodeBlock(block, options);
    wire.set(createRandom(1).bytes(bytes));
    expect(decodeBlock(wire, options).value).toEqual(block);
  });

  test.each(['weak', 'strong', 'both'])(
    'with %s parity a monitor learns the ID, and another session refuses it',
    (parity) => {
      const block = { psn: 200, data: Uint8Array.of(5) };
      const wire = encodeBlock(block, { modulation, sessionId: 0xbeef, parity });
      expect(decodeAnyBlock(wire, { modulation, parity }).value).toEqual({ sessionId: 0xbeef, ...block });
      expect(failureOf(decodeBlock(wire, { modulation, sessionId: 0x4110, parity }))).toMatch(
        'bad-format: session ID must be 0x4110, but is 0xbeef',
      );
    },
  );

  test('arbitrary bytes are refused', () => {
    const lengths = fc.oneof(fc.constantFrom(bytes, 2 * bytes), fc.nat(300));
    fc.assert(
      fc.property(lengths, seeds, fc.constantFrom('weak', 'strong', 'both'), (length, seed, parity) => {
        return !decodeAnyBlock(createRandom(seed).bytes(length), { modulation, parity }).ok;
      }),
      { numRuns: 100 },
    );
  });
});

test.each([
  ['00010111', 'bad-format: byte count must be at most 16, but is 17'],
  ['000101010505', 'bad-format: padding must be zeros, but has 0x05'],
])('a block that starts %s is refused, though its CRC is right', (start, message) => {
  const fields = fromHex(start.padEnd(40, '0'));
  const wire = reedSolomon({ symbolBits: 8, parity: 16 }).encode(crc16Winmor.encode(fields));
  expect(failureOf(decodeBlock(wire, { modulation: '4fsk', sessionId: 1 }))).toBe(message);
});

test('a Reed-Solomon word with a wrong CRC is refused', () => {
  const wire = reedSolomon({ symbolBits: 8, parity: 16 }).encode(fromHex('00010100'.padEnd(44, '0')));
  expect(decodeBlock(wire, { modulation: '4fsk', sessionId: 1 }).error.code).toBe('bad-checksum');
});

test('the data does not alias a Buffer', () => {
  const options = { modulation: '4psk', sessionId: 1 };
  const wire = Buffer.from(encodeBlock({ psn: 1, data: Uint8Array.of(7) }, options));
  const { value } = decodeBlock(wire, options);
  wire.fill(0);
  expect(value.data).toEqual(Uint8Array.of(7));
});

test.each([
  [{ psn: 256 }, {}, /^psn must be/],
  [{ psn: 1.5 }, {}, /^psn must be/],
  [{ data: new Uint8Array(25) }, {}, /^data must be 0 to 24 bytes long, but is 25/],
  [{ data: [1] }, {}, /^data must be a Uint8Array/],
  [{}, { sessionId: -1 }, /^sessionId must be/],
  [{}, { modulation: 'constructor' }, /^modulation must be one of/],
  [{}, { parity: 'none' }, /^parity must be one of/],
])('the encoder refuses %j with %j', (block, options, message) => {
  const encode = () =>
    encodeBlock({ psn: 1, data: new Uint8Array(), ...block }, { modulation: '4psk', sessionId: 1, ...options });
  expect(encode).toThrow(message);
});

const options = { modulation: '4psk', sessionId: 1 };
const full = { psn: 1, data: new Uint8Array(24).fill(9) };

test('the weak parity alone is the default, and the strong parity is a block of its own', () => {
  const both = encodeBlock(full, { ...options, parity: 'both' });
  expect(encodeBlock(full, options)).toEqual(both.subarray(0, 40));
  expect(decodeBlock(both.subarray(0, 40), options)).toEqual({ ok: true, value: full, corrected: 0 });
  // A good first block needs nothing from the second.
  expect(decodeBlock(both.fill(0xff, 40), { ...options, parity: 'both' }).value).toEqual(full);
});

test('where the weak parity is lost, the strong parity checks the message that was heard', () => {
  const both = encodeBlock(full, { ...options, parity: 'both' }).fill(0xff, 30, 40);
  expect(decodeBlock(both, { ...options, parity: 'both' })).toEqual({ ok: true, value: full, corrected: 0 });
});

test('to a monitor, the strong parity alone has 38 − 30 bytes to spare, which correct four errors', () => {
  const sent = encodeBlock(full, { ...options, sessionId: 0xbeef, parity: 'strong' });
  const wire = sent.map((byte, i) => (i >= 36 ? ~byte : byte));
  expect(decodeAnyBlock(wire, { ...options, parity: 'strong' }).value).toEqual({ sessionId: 0xbeef, ...full });
});

test.each([
  ['weak', 'a 4psk block must be 40 bytes long, but is 41'],
  ['both', 'a 4psk block and its strong parity must be 80 bytes long, but is 41'],
])('a wrong length with %s parity is named', (parity, message) => {
  expect(failureOf(decodeBlock(new Uint8Array(41), { ...options, parity }))).toBe(`bad-length: ${message}`);
});

test.each([
  [() => encodeBlock(null, options), 'block must be an object'],
  [() => encodeBlock(full), 'options must be an object'],
  [() => decodeBlock(new Uint8Array(40)), 'options must be an object'],
  [() => decodeBlock([], options), 'wire must be a Uint8Array'],
  [() => decodeBlock(new Uint8Array(40), { ...options, erasures: 1 }), 'erasures must be an array'],
  [
    () => decodeBlock(new Uint8Array(40), { ...options, erasures: [40] }),
    'erasure must be a whole number from 0 to 39',
  ],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
