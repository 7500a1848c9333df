import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { decodeStream, encodeStream } from '../../../src/m17/draft2020/index.js';
import { scramble } from '../../../src/m17/scrambler.js';
import { failureOf, thrownBy } from '../../support/errors.js';
import { addresses } from '../../support/m17-air.js';
import { bytesOf, frameAt, voiceStart, withBitFlipped } from '../../support/m17-values.js';

const scrambled = { ...voiceStart, encryptionType: 0x21 };
const payloads = [new Uint8Array(84), new Uint8Array(84)];

test('round trip with each scrambler and with none, and any wrong bit is refused', () => {
  fc.assert(
    fc.property(
      fc.array(bytesOf(84), { maxLength: 12 }),
      fc.nat(3),
      fc.nat(254),
      fc.nat(),
      (payloads, subtype, seed, bit) => {
        const start = subtype === 3 ? voiceStart : { ...scrambled, encryptionSubtype: subtype };
        const options = subtype === 3 ? {} : { scramblerSeed: seed + 1 };
        const wire = encodeStream({ ...addresses, start, payloads }, options);
        expect(decodeStream(wire, options).value).toEqual({ ...addresses, start, payloads });
        expect(decodeStream(withBitFlipped(wire, bit), options).ok).toBe(false);
      },
    ),
    { numRuns: 60 },
  );
});

test('arbitrary bytes give an error', () => {
  fc.assert(fc.property(fc.oneof(fc.uint8Array(), bytesOf(47), bytesOf(143)), (wire) => !decodeStream(wire).ok));
});

test('a missing frame, or one from another stream, is named', () => {
  const [own, other] = ['AB1CD', 'N0CALL'].map((destination) =>
    encodeStream({ ...addresses, destination, start: voiceStart, payloads }),
  );
  const spliced = (frame: Uint8Array, at: number) => failureOf(decodeStream(concatBytes([own.subarray(0, at), frame])));
  expect(spliced(own.subarray(frameAt(1)), frameAt(0))).toBe('bad-format: frame 1: sequence must be 1, but is 2');
  expect(spliced(other.subarray(frameAt(1)), frameAt(1))).toMatch('bad-format: frame 2: chunk must be');
});

test('the seed and the encryption type must go together', () => {
  const wire = encodeStream({ ...addresses, start: scrambled, payloads }, { scramblerSeed: 1 });
  expect(decodeStream(wire).error.code).toBe('bad-key');
  expect(() => encodeStream({ ...addresses, start: scrambled, payloads })).toThrow('no seed was given');
  expect(() => encodeStream({ ...addresses, start: voiceStart, payloads }, { scramblerSeed: 1 })).toThrow(
    'encryptionType must be 33 (0x21) when there is a scramblerSeed',
  );
});

test('frame n takes the keystream from byte 84 × (n − 1), and only its payload is scrambled', () => {
  const wire = encodeStream({ ...addresses, start: scrambled, payloads }, { scramblerSeed: 9 });
  const sent = [0, 1].map((index) => wire.subarray(frameAt(index) + 4, frameAt(index) + 88));
  expect(concatBytes(sent)).toEqual(scramble(new Uint8Array(168), { bits: 8, seed: 9 }));
});

test.each([0, 46, 48, 142])('%i bytes are no stream', (length) => {
  expect(failureOf(decodeStream(new Uint8Array(length)))).toBe(
    `bad-length: a stream has 47 bytes and 96 a frame, but has ${length}`,
  );
});

const stream = { ...addresses, start: voiceStart, payloads };

test.each([
  [() => encodeStream(null), 'stream must be an object'],
  [() => encodeStream(stream, null), 'options must be an object'],
  [() => encodeStream({ ...stream, payloads: 1 }), 'payloads must be an array'],
  [() => encodeStream({ ...stream, payloads: [payloads[0], new Uint8Array(83)] }), 'payloads[1] must be 84 bytes'],
  [() => decodeStream([]), 'wire must be a Uint8Array'],
  [() => decodeStream(new Uint8Array(), null), 'options must be an object'],
  [() => decodeStream(new Uint8Array(), { scramblerSeed: 0 }), 'scramblerSeed must be'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
