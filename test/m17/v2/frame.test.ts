import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { bytesToSymbols } from '../../../src/m17/index.js';
import { decodeFrame, decodeSoftFrame, encodeFrame } from '../../../src/m17/v2/index.js';
import { permutation } from '../../../src/m17/v2/interleaver.js';
import { addresses, noisySymbols } from '../../support/m17-air.js';
import { bytesOf, callsign, withBitFlipped } from '../../support/m17-values.js';

const kind = (name: string, fields) => fc.record({ kind: fc.constant(name), ...fields });
const streams = kind('stream', {
  lichChunk: bytesOf(5),
  lichCounter: fc.nat(5),
  frameNumber: fc.nat(0x7fff),
  last: fc.boolean(),
  payload: bytesOf(16),
});
const frames = fc.oneof(
  kind('lsf', { destination: callsign, source: callsign, type: fc.nat(0xffff), meta: bytesOf(14) }),
  streams,
  kind('packet', { chunk: bytesOf(25), last: fc.boolean(), counter: fc.integer({ min: 1, max: 25 }) }),
  kind('bert', { data: bytesOf(25).map((data) => data.with(24, data[24] & 0xf8)) }),
);

test('the interleaver has the first and last rows of appendix F, and is its own inverse', () => {
  const places = permutation();
  expect([0, 92, 184, 276, 91, 183, 275, 367].map((i) => places[i])).toEqual([0, 92, 184, 276, 139, 231, 323, 47]);
  expect(places.every((place, i) => places[place] === i)).toBe(true);
});

test('round trip from bytes and from symbols, and any one wrong bit is corrected', () => {
  fc.assert(
    fc.property(frames, fc.integer({ min: 16, max: 383 }), (value, bit) => {
      const wire = encodeFrame(value);
      expect(decodeFrame(wire)).toEqual({ ok: true, value, corrected: 0 });
      expect(decodeSoftFrame(bytesToSymbols(wire))).toEqual({ ok: true, value, corrected: 0 });
      expect(decodeFrame(withBitFlipped(wire, bit))).toEqual({ ok: true, value, corrected: 1 });
    }),
  );
});

test('a stream frame bears three wrong bits in each LICH word and two in its contents', () => {
  fc.assert(
    fc.property(streams, fc.nat(), (value, seed) => {
      const random = createRandom(seed);
      const inLich = [0, 24, 48, 72].flatMap((word) => random.distinct(3, 24).map((bit) => word + bit));
      const places = [...inLich, ...random.distinct(2, 272).map((bit) => 96 + bit)];
      const wire = places.reduce(
        (damaged, place) => withBitFlipped(damaged, 16 + permutation()[place]),
        encodeFrame(value),
      );
      expect(decodeFrame(wire)).toEqual({ ok: true, value, corrected: 14 });
    }),
  );
});

test('arbitrary bytes and symbols never throw, and never give a LICH counter past 5', () => {
  const synced = fc.tuple(fc.constantFrom([0x55, 0xf7], [0xff, 0x5d], [0x75, 0xff], [0xdf, 0x55]), bytesOf(46));
  const wires = fc.oneof(
    fc.uint8Array(),
    synced.map(([sync, rest]) => Uint8Array.of(...sync, ...rest)),
  );
  const fits = (result) => (result.ok ? (result.value.lichCounter ?? 0) < 6 : result.error.name === 'CodecError');
  fc.assert(fc.property(wires, (wire) => fits(decodeFrame(wire)) && fits(decodeSoftFrame(bytesToSymbols(wire)))));
  fc.assert(
    fc.property(fc.float32Array({ minLength: 192, maxLength: 192 }), (symbols) => fits(decodeSoftFrame(symbols))),
    { numRuns: 30 },
  );
});

test('the list of readings saves most link setups at a deviation of 0.7', () => {
  const random = createRandom(1);
  const wire = encodeFrame({ kind: 'lsf', ...addresses, type: 5, meta: random.bytes(14) });
  const lost = Array.from({ length: 400 }, () => decodeSoftFrame(noisySymbols(random, wire, 0.7))).filter(
    ({ ok }) => !ok,
  );
  expect(lost.length).toBeGreaterThan(0);
  expect(lost.length).toBeLessThan(0.07 * 400);
});
