import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { decodeVoice, encodeVoice, VOICE_LAYOUTS } from '../../../src/m17/draft2020/index.js';
import { changeBytes } from '../../../src/vectors/damage.js';
import { bytesOf } from '../../support/m17-values.js';

const hmacKey = Uint8Array.of(1, 2, 3);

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

test('refuses an unknown subtype, an empty key and a frame of the wrong size', () => {
  const frames = [new Uint8Array(4), new Uint8Array(5)];
  expect(() => encodeVoice(frames, { subtype: 1 })).toThrow('subtype must be one of 0x32');
  expect(() => encodeVoice(frames, { subtype: 7, hmacKey: new Uint8Array() })).toThrow('hmacKey must be');
  expect(() => encodeVoice(frames, { subtype: 7 })).toThrow('frames[1] must be 4 bytes');
});
