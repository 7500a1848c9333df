import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { fromHex, toHex } from '../../../src/core/hex.js';
import { cutBytes } from '../../../src/m17/cutter.js';
import { createReceiver, createSender, decodeFrame, encodeFrame } from '../../../src/m17/v2/index.js';
import { createSigner, createVerifier, publicKeyOf } from '../../../src/m17/v2/signature/index.js';
import { addresses, hearAll, named, sendAll, speechIn } from '../../support/m17-air.js';
import { withBitFlipped } from '../../support/m17-values.js';

const privateKey = Uint8Array.from({ length: 32 }, (_, i) => i + 1);
const verify = createVerifier(publicKeyOf(privateKey));
const data = Uint8Array.from({ length: 16 * 14 }, (_, i) => i);
const send = (keys = {}) => sendAll(createSender({ ...addresses, ...keys, sign: createSigner(privateKey) }), data);
const frames = cutBytes(send(), 48);
const verdicts = (wire, options = { verify }) =>
  named(hearAll(createReceiver(options), wire), 'signature').map(({ verdict }) => verdict);

test('the digest is that of M17_Implementations, and its signature verifies', () => {
  const [{ digest }] = named(hearAll(createReceiver(), send()), 'signature');
  const theirs = fromHex(
    'a92ad4674dc05e9e2b42e14712ff65f170c1e552ce5453939c8e40a1aaddab52' +
      '8fe8c937b381b8575ad4403df91b48d08f83c5a3c50e3369622601fde566063a',
  );
  expect(toHex(digest)).toBe('1f111311171113111f11131117111311');
  expect(verify(digest, theirs, 'AB1CD')).toBe(true);
});

test('the signature takes the four highest frame numbers, and is not speech', () => {
  const events = hearAll(createReceiver({ verify }), send());
  expect(
    named(events, 'frame')
      .slice(-5)
      .map((frame) => [frame.frameNumber, frame.lichCounter, frame.last]),
  ).toEqual([
    [13, 1, false],
    [0x7ffc, 2, false],
    [0x7ffd, 3, false],
    [0x7ffe, 4, false],
    [0x7fff, 5, true],
  ]);
  expect(speechIn(events)).toEqual(data);
  expect(events.slice(-2)).toMatchObject([{ verdict: 'valid' }, { reason: 'sender' }]);
  expect(named(events, 'gap')).toEqual([]);
});

test.each([2, 9, 15, 16, 19])('one changed payload bit in frame %i fails it', (at) => {
  const frame = decodeFrame(frames[at]).value;
  const changed = encodeFrame({ ...frame, payload: withBitFlipped(frame.payload, 7 * at) });
  expect(verdicts(concatBytes(frames.with(at, changed)))).toEqual(['invalid']);
});

test('it needs neither the link setup frame nor the key of the encryption', () => {
  expect(verdicts(concatBytes(frames.slice(2)))).toEqual(['valid']);
  expect(verdicts(send({ scramblerSeed: 9 }))).toEqual(['valid']);
});

test('another key, no key and missing frames each have their verdict', () => {
  expect(verdicts(send(), { verify: createVerifier(publicKeyOf(privateKey.with(0, 9))) })).toEqual(['invalid']);
  expect(verdicts(send(), {})).toEqual(['unchecked']);
  for (const at of [2, 8, 15, 16, 19])
    expect(verdicts(concatBytes(frames.with(at, new Uint8Array(48))))).toEqual(['incomplete']);
});

test('refuses keys that are not on the curve', () => {
  expect(() => createSigner(new Uint8Array(32))).toThrow('privateKey must be above 0');
  expect(() => createVerifier(new Uint8Array(64).fill(1))).toThrow('a point on secp256r1');
  expect(verify(new Uint8Array(16), new Uint8Array(64), 'AB1CD')).toBe(false);
});
