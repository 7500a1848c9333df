import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/hex.js';
import { createRandom } from '../../src/core/random.js';
import { crc16Winmor } from '../../src/fec/crc.js';
import { reedSolomon } from '../../src/fec/reed-solomon.js';
import { decodeFrame, decodeUnverifiedFrame, encodeFrame } from '../../src/winmor/frame.js';
import { failureOf, thrownBy } from '../support/errors.js';
import { callsigns, seeds, sessionIds } from './arbitraries.js';

const frames = fc.oneof(
  fc.record({ kind: fc.constant('connect'), caller: callsigns, target: callsigns }),
  fc.record({ kind: fc.constant('control'), code: fc.nat(0xff) }),
  fc.record({ kind: fc.constant('ack'), bits: fc.nat(0xffff) }),
);

const CODES = {
  connect: { symbols: 18, parity: 4 },
  control: { symbols: 10, parity: 6 },
  ack: { symbols: 10, parity: 4 },
};

test.each([
  [{ kind: 'connect', caller: 'KS5GNG', target: 'NBPR5V-12' }, undefined, '00af3567ba7010ba2c3257601c6d99500a348d'],
  [{ kind: 'control', code: 0xaa }, 12615, '1eaa2379d3ae'],
  [{ kind: 'ack', bits: 0x806c }, 63199, '27806cfb3686'],
])('%j has the bytes of the reference implementation', (frame, sessionId, wire) => {
  expect(toHex(encodeFrame(frame, { sessionId }))).toBe(wire);
  expect(decodeFrame(Buffer.from(wire, 'hex'), { sessionId })).toEqual({ ok: true, value: frame, corrected: 0 });
});

test('a wrong bit in the type is corrected, with errors and erasures up to the limit of the code', () => {
  fc.assert(
    fc.property(frames, sessionIds, seeds, (frame, sessionId, seed) => {
      const random = createRandom(seed);
      const { symbols, parity } = CODES[frame.kind];
      const errors = random.integer(0, parity / 2);
      const places = random.distinct(parity - errors, symbols);
      const wire = encodeFrame(frame, { sessionId });
      wire[0] ^= 1 << random.integer(0, 7);
      for (const at of places) {
        if (frame.kind === 'connect') wire[1 + at] ^= random.integer(1, 255);
        else wire[1 + (at >> 1)] ^= random.integer(1, 15) << (at % 2 ? 0 : 4);
      }
      const result = decodeFrame(wire, { sessionId, erasures: places.slice(errors) });
      expect(result).toEqual({ ok: true, value: frame, corrected: 1 + places.length });
    }),
  );
});

test("another session's frame fails its CRC, and a monitor can still read it", () => {
  const wire = fromHex('1e00bf823ffd');
  expect(failureOf(decodeFrame(wire, { sessionId: 4661 }))).toMatch('bad-checksum: CRC is 0xbf, but session 0x1235');
  expect(failureOf(decodeFrame(wire))).toMatch('bad-value: sessionId is needed');
  expect(decodeUnverifiedFrame(wire).value).toEqual({ kind: 'control', code: 0 });
});

test.each([
  [{ kind: 'control', code: 256 }, { sessionId: 1 }, /^code must be a whole number from 0 to 255/],
  [{ kind: 'ack', bits: -1 }, { sessionId: 1 }, /^bits must be/],
  [{ kind: 'ack', bits: 1 }, {}, /^sessionId must be .* but is undefined/],
  [{ kind: 'ack', bits: 1 }, { sessionId: 0x10000 }, /^sessionId must be/],
  [{ kind: 'connect', caller: 'A', target: 'B/P' }, {}, /^target must be/],
  [{ kind: 'connect', caller: 'B/P', target: 'A' }, {}, /^caller must be/],
  [{ kind: 'connect', caller: 'A', target: 'B' }, null, /^options must be an object/],
  [{ kind: 'data' }, {}, /^kind must be one of/],
  [null, {}, /^frame must be an object/],
])('the encoder refuses %j with %j', (frame, options, message) => {
  expect(() => encodeFrame(frame, options)).toThrow(message);
});

/** A connect frame whose Reed-Solomon parity is right for these bytes. */
const connectOf = (bytes: Uint8Array) => `00${toHex(reedSolomon({ symbolBits: 8, parity: 4 }).encode(bytes))}`;

test.each([
  ['', 'bad-length: a frame starts with its type, but is empty'],
  ['1e00bf823f', 'bad-length: this control frame must be 6 bytes long, but is 5'],
  ['0000bf823ffd', 'bad-length: this connect frame must be 19 bytes long, but is 6'],
  ['5500bf823ffd', 'bad-format: frame type must be 0 (connect), 1 (control) or 2 (ACK), but is 5'],
  ['1d00bf823ffd', 'uncorrectable: '],
  ['1e11aa823ffd', 'uncorrectable: '],
  [connectOf(new Uint8Array(14)), 'bad-checksum: '],
  [connectOf(crc16Winmor.encode(fromHex('86246390000086246390001f'))), 'bad-format: an SSID must be'],
  [connectOf(crc16Winmor.encode(fromHex('86246390001f862463900000'))), 'bad-format: an SSID must be'],
])('the decoder refuses %j', (wire, error) => {
  expect(failureOf(decodeFrame(fromHex(wire), { sessionId: 1 }))).toMatch(error);
  expect(failureOf(decodeUnverifiedFrame(fromHex(wire)))).toMatch(error);
});

test('arbitrary bytes are refused, or lie within the reach of the code from the frame that they give', () => {
  const body = (length) => fc.uint8Array({ minLength: length, maxLength: length });
  const typed = fc.tuple(fc.constantFrom(0x00, 0x1e, 0x27), fc.oneof(body(5), body(18)));
  const wires = fc.oneof(
    fc.uint8Array(),
    typed.map(([type, bytes]) => Uint8Array.of(type, ...bytes)),
  );
  fc.assert(
    fc.property(wires, sessionIds, (wire, sessionId) => {
      const result = decodeFrame(wire, { sessionId });
      if (!result.ok) return result.error.name === 'CodecError';
      return encodeFrame(result.value, { sessionId }).filter((byte, i) => byte !== wire[i]).length <= 4;
    }),
    { numRuns: 2000 },
  );
});

test.each([
  [() => decodeFrame([]), 'wire must be a Uint8Array'],
  [() => decodeFrame(new Uint8Array(), null), 'options must be an object'],
  [() => decodeFrame(new Uint8Array(), { sessionId: -1 }), 'sessionId must be'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
