import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { concatBytes } from '../../../../src/core/bytes.js';
import { createRandom } from '../../../../src/core/random.js';
import { cutBytes } from '../../../../src/m17/cutter.js';
import {
  createReceiver,
  createSender,
  encodePacket,
  encodeStream,
  encodeVoice,
  VOICE_LAYOUTS,
} from '../../../../src/m17/draft2020/index.js';
import { addresses, dataIn, hearAll, named, sendAll, speechIn } from '../../../support/m17-air.js';
import { frameAt, voiceStart } from '../../../support/m17-values.js';

const hmacKey = Uint8Array.of(1, 2, 3);
const speech = createRandom(1).bytes(32 * 4);
const signedStart = { ...voiceStart, paddingType: 1 };
const hear = (wire, keys = { hmacKey }) => hearAll(createReceiver(keys), wire);
const send = (fields, keys = {}, data = speech) =>
  sendAll(createSender({ ...addresses, start: { ...voiceStart, ...fields }, ...keys }), data);
const faults = (events) => named(events, 'error').map(({ error, number }) => [error.code, number]);
const numbers = (events) => named(events, 'voice').map(({ number }) => number);

test.each(VOICE_LAYOUTS)(
  'subtype $subtype: a change in any byte of the HMAC costs that frame, and no other',
  (layout) => {
    const { subtype, frames, frameBytes, parityBytes } = layout;
    const covered = frames * frameBytes + parityBytes;
    const good = encodeVoice(cutBytes(speech.subarray(0, frames * frameBytes), frameBytes), { subtype });
    const tag = createHmac('sha256', hmacKey)
      .update(good.subarray(0, covered))
      .digest()
      .subarray(0, 84 - covered);
    good.set(tag, covered);
    const changed = (...places: number[]) =>
      good.map((byte, i) => (places.includes(i - covered) ? byte ^ (1 << (places[0] % 8)) : byte));
    // The last has two changes that would cancel in a sum of differences.
    const forgeries = [...Array.from(tag.keys(), (at) => changed(at)), changed(0, 1)];
    const start = { ...signedStart, streamSubtype: subtype };
    const events = hear(encodeStream({ ...addresses, start, payloads: forgeries.flatMap((forged) => [good, forged]) }));
    expect(numbers(events)).toEqual(forgeries.map((_, i) => 2 * i + 1));
    expect(faults(events)).toEqual(forgeries.map((_, i) => ['bad-key', 2 * i + 2]));
  },
);

test('the HMAC of other speech, or under a key that differs in any byte, is refused', () => {
  const [first, second] = cutBytes(speech, 32).map((four) =>
    encodeVoice(cutBytes(four, 8), { subtype: 0x32, hmacKey }),
  );
  const payloads = [concatBytes([first.subarray(0, 64), second.subarray(64)])];
  expect(faults(hear(encodeStream({ ...addresses, start: signedStart, payloads })))).toEqual([['bad-key', 1]]);
  for (const at of hmacKey.keys()) {
    const events = hear(send(signedStart, { hmacKey }), { hmacKey: hmacKey.with(at, 9) });
    expect([numbers(events), faults(events)]).toEqual([[], [['bad-key', 1]]]);
  }
});

test('damage to the speech is corrected before the HMAC is checked, and damage to the HMAC is not blamed on the key', () => {
  const wire = send({ ...signedStart, encryptionType: 0x21 }, { hmacKey, scramblerSeed: 7 });
  wire[frameAt(1) + 10] ^= 1;
  wire[frameAt(2) + 4 + 83] ^= 1;
  const events = hear(wire, { hmacKey, scramblerSeed: 7 });
  expect([numbers(events), faults(events)]).toEqual([[1, 2, 4], [['uncorrectable', 3]]]);
});

test.each([
  ['voice with no HMAC', send({})],
  ['data', send({ streamType: 1 })],
  [
    'data that claims an HMAC',
    encodeStream({ ...addresses, start: { ...signedStart, streamType: 1 }, payloads: [new Uint8Array(84)] }),
  ],
  [
    'voice under an unknown cipher',
    encodeStream({ ...addresses, start: { ...signedStart, encryptionType: 0x30 }, payloads: [new Uint8Array(84)] }),
  ],
  ['data that was joined late', send({ streamType: 1 }, {}, new Uint8Array(84 * 12)).subarray(frameAt(1))],
  ['a beacon', encodePacket({ ...addresses, type: 1, payload: speech })],
  ['a packet of type 0 that starts no stream', encodePacket({ ...addresses, type: 0, payload: speech })],
])('with a key, %s is bad-key and gives nothing; without one it is read', (_, wire) => {
  const given = (events) =>
    [speechIn(events), dataIn(events), ...named(events, 'packet').map(({ payload }) => payload)].filter(
      ({ length }) => length > 16,
    );
  const events = hear(wire);
  expect(named(events, 'error')).toMatchObject([
    { error: { code: 'bad-key', message: expect.stringContaining('has no HMAC') } },
  ]);
  expect(given(events)).toEqual([]);
  expect([given(hear(wire, {})).length, faults(hear(wire, {}))]).toEqual([1, []]);
});

test('a refused packet ends the stream before it', () => {
  const events = hear(
    concatBytes([send(signedStart, { hmacKey }), encodePacket({ ...addresses, type: 1, payload: speech })]),
  );
  expect(events.slice(-3)).toMatchObject([{ event: 'voice', number: 4 }, { reason: 'replaced' }, { event: 'error' }]);
});

test('a wrong seed is told by the voice FEC, even where that could correct it, and cannot be told in data', () => {
  const good = encodeVoice(cutBytes(speech.subarray(0, 32), 8), { subtype: 0x32 });
  const wire = (encryptionType: number, keys) =>
    encodeStream(
      { ...addresses, start: { ...voiceStart, encryptionType }, payloads: [good, good.with(0, ~good[0])] },
      keys,
    );
  const events = hear(wire(0x21, { scramblerSeed: 7 }), { scramblerSeed: 7 });
  expect([numbers(events), faults(events)]).toEqual([[1], [['bad-key', 2]]]);
  expect(numbers(hear(wire(0, {}), {}))).toEqual([1, 2]);
  const data = send({ streamType: 1, encryptionType: 0x21 }, { scramblerSeed: 7 }, speech.subarray(0, 84));
  expect(dataIn(hear(data, { scramblerSeed: 7 }))).toEqual(speech.subarray(0, 84));
  expect(faults(hear(data, {}))).toEqual([['bad-key', undefined]]);
  expect(faults(hear(data, { scramblerSeed: 256 }))).toEqual([['bad-key', undefined]]);
  expect(faults(hear(data, { scramblerSeed: 255 }))).toEqual([]);
});

test('keys are checked, and copied so that a later change does not matter', () => {
  expect(() => createReceiver({ hmacKey: new Uint8Array() })).toThrow('hmacKey must be');
  expect(() => createReceiver({ scramblerSeed: 0 })).toThrow('scramblerSeed must be');
  const key = hmacKey.slice();
  const [sender, receiver] = [
    createSender({ ...addresses, start: signedStart, hmacKey: key }),
    createReceiver({ hmacKey: key }),
  ];
  key.fill(0);
  expect(sendAll(sender, speech)).toEqual(send(signedStart, { hmacKey }));
  expect(speechIn(hearAll(receiver, sendAll(sender, speech)))).toEqual(speech);
});
