import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { cutBytes } from '../../../src/m17/cutter.js';
import {
  createReceiver,
  createSender,
  decodeFrame,
  encodeStream,
  encodeVoice,
} from '../../../src/m17/draft2020/index.js';
import { addresses, dataIn, hearAll, named } from '../../support/m17-air.js';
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

test('after 65,535 comes 1, and a receiver joins across that', () => {
  const sender = createSender({ ...addresses, start: { ...voiceStart, streamType: 1 } });
  sender.push(new Uint8Array(84 * 65_530));
  const data = createRandom(2).bytes(84 * 15);
  const wire = sender.push(data);
  expect(
    cutBytes(wire, 96)
      .map((frame) => decodeFrame(frame).value.sequence)
      .slice(3, 7),
  ).toEqual([65534, 65535, 1, 2]);
  const events = hearAll(createReceiver(), wire);
  expect(dataIn(events)).toEqual(data);
  expect([named(events, 'gap'), named(events, 'end').length]).toEqual([[], 1]);
});

test.each([
  [{ paddingType: 1 }, {}, 'no hmacKey was given'],
  [{}, { hmacKey: Uint8Array.of(1) }, 'paddingType must be 1'],
  [{ paddingType: 2 }, {}, 'paddingType must be 0'],
  [{ streamType: 1 }, { hmacKey: Uint8Array.of(1) }, 'only voice layouts have padding'],
  [{ streamType: 1, paddingType: 1 }, {}, 'only voice layouts have room for an HMAC'],
  [{ encryptionType: 0x30, paddingType: 1 }, {}, 'only voice layouts have room for an HMAC'],
  [{ streamSubtype: 1 }, {}, 'subtype must be'],
  [{ encryptionType: 0x21, encryptionSubtype: 3 }, { scramblerSeed: 1 }, 'subtype must be 0, 1 or 2'],
])('refuses %j with %j', (fields, keys, message) => {
  expect(() => createSender({ ...addresses, start: { ...voiceStart, ...fields }, ...keys })).toThrow(message);
});
