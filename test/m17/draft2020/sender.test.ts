import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { cutBytes } from '../../../src/m17/cutter.js';
import { createSender, encodeStream, encodeVoice } from '../../../src/m17/draft2020/index.js';
import { thrownBy } from '../../support/errors.js';
import { addresses } from '../../support/m17-air.js';
import { voiceStart } from '../../support/m17-values.js';
import { cut, drain } from '../../support/stage.js';

test('whatever the chunks, it sends what encodeStream does, and starts again after a flush', () => {
  const speech = createRandom(1).bytes(32 * 12);
  const keys = { scramblerSeed: 0x1234, hmacKey: Uint8Array.of(7) };
  const start = { ...voiceStart, encryptionType: 0x21, encryptionSubtype: 1, paddingType: 1 };
  const payloads = cutBytes(speech, 32).map((four) => encodeVoice(cutBytes(four, 8), { subtype: 0x32, ...keys }));
  const sender = createSender({ ...addresses, start, ...keys });
  for (const longest of [3, 500]) {
    expect(drain(sender, cut(speech, 2, longest))).toEqual([...encodeStream({ ...addresses, start, payloads }, keys)]);
  }
  expect(drain(sender, [])).toEqual([]);
});

test.each([
  [{ paddingType: 1 }, {}, 'bad-key: padding type 1 is an HMAC, but no hmacKey was given'],
  [{}, { hmacKey: Uint8Array.of(1) }, 'paddingType must be 1 when there is an hmacKey'],
  [{ paddingType: 2 }, {}, 'paddingType must be 0 when there is no hmacKey'],
  [{ streamType: 1 }, { hmacKey: Uint8Array.of(1) }, 'hmacKey must be left out, since only voice layouts have padding'],
  [{ streamType: 1, paddingType: 1 }, {}, 'paddingType must be other than 1, since only voice layouts have room'],
  [{ encryptionType: 0x30, paddingType: 1 }, {}, 'only voice layouts have room for an HMAC'],
  [{ streamSubtype: 1 }, {}, 'subtype must be'],
  [{ encryptionType: 0x21, encryptionSubtype: 3 }, { scramblerSeed: 1 }, 'subtype must be 0, 1 or 2'],
  [{ encryptionType: 0x21 }, { scramblerSeed: 0 }, 'scramblerSeed must be a whole number from 1'],
])('refuses %j with %j', (fields, keys, message) => {
  expect(thrownBy(() => createSender({ ...addresses, start: { ...voiceStart, ...fields }, ...keys }))).toMatch(message);
});

test('refuses options that are no object', () => {
  expect(() => createSender(null)).toThrow('options must be an object');
});
