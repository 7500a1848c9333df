import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { decodeVoice, encodeVoice, VOICE_LAYOUTS } from '../../../src/m17/draft2020/index.js';
import { changeBytes } from '../../../src/vectors/damage.js';
import { failureOf, thrownBy } from '../../support/errors.js';
import { bytesOf } from '../../support/m17-values.js';

const hmacKey = Uint8Array.of(1, 2, 3);

test('the layouts are those of section IV.2.1, and follow that of 1600 bit/s where it gives none', () => {
  expect(VOICE_LAYOUTS.map((layout) => Object.values(layout))).toEqual([
    [0x32, '3200', 4, 8, 32],
    [0x24, '2400', 4, 6, 24],
    [0x25, '2400', 4, 6, 48],
    [0x16, '1600', 2, 8, 32],
    [0x14, '1400', 2, 7, 28],
    [0x13, '1300', 2, 7, 28],
    [0x12, '1200', 2, 6, 24],
    [0x07, '700C', 2, 4, 16],
  ]);
});

test.each(VOICE_LAYOUTS)(
  'subtype $subtype corrects up to half its parity',
  ({ subtype, frames, frameBytes, parityBytes }) => {
    const speech = fc.array(bytesOf(frameBytes), { minLength: frames, maxLength: frames });
    fc.assert(
      fc.property(speech, fc.nat(parityBytes / 2), fc.nat(), fc.boolean(), (value, errors, seed, keyed) => {
        const options = { subtype, hmacKey: keyed ? hmacKey : undefined };
        const damage = changeBytes(createRandom(seed), errors, { end: frames * frameBytes + parityBytes });
        expect(decodeVoice(damage(encodeVoice(value, options)), options)).toEqual({
          ok: true,
          value,
          corrected: errors,
        });
      }),
      { numRuns: 30 },
    );
  },
);

test.each([
  [0x32, 64, 20],
  [0x25, 72, 12],
  [0x07, 24, 32],
])("subtype %i has Node's HMAC of its first %i bytes, cut to %i, and then zeros", (subtype, covered, kept) => {
  const { frames, frameBytes } = VOICE_LAYOUTS.find((layout) => layout.subtype === subtype);
  const payload = encodeVoice(new Array(frames).fill(createRandom(1).bytes(frameBytes)), { subtype, hmacKey });
  const tag = createHmac('sha256', hmacKey).update(payload.subarray(0, covered)).digest().subarray(0, kept);
  expect([...payload.subarray(covered)]).toEqual([...tag, ...new Uint8Array(84 - covered - kept)]);
  expect(decodeVoice(payload, { subtype, hmacKey: Uint8Array.of(9) }).error.code).toBe('bad-key');
});

test('arbitrary bytes never pass with a key', () => {
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), bytesOf(84)), (wire) => !decodeVoice(wire, { subtype: 0x07, hmacKey }).ok),
  );
});

test('a payload has 84 bytes', () => {
  expect(failureOf(decodeVoice(new Uint8Array(85), { subtype: 7 }))).toBe(
    'bad-length: a payload is 84 bytes long, but is 85',
  );
});

const frames = [new Uint8Array(4), new Uint8Array(5)];

test.each([
  [() => encodeVoice(frames, { subtype: 1 }), 'subtype must be one of 0x32, 0x24, 0x25, 0x16, 0x14, 0x13, 0x12, 0x07,'],
  [() => encodeVoice(frames, { subtype: 7, hmacKey: new Uint8Array() }), 'hmacKey must be at least 1'],
  [() => encodeVoice(frames, { subtype: 7 }), 'frames[1] must be 4 bytes'],
  [() => encodeVoice(frames, { subtype: 0x32 }), 'frames must have 4 items'],
  [() => encodeVoice(frames), 'options must be an object'],
  [() => decodeVoice([], { subtype: 7 }), 'payload must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
