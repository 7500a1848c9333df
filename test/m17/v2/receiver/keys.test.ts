import { createCipheriv, createPrivateKey, createPublicKey } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { concatBytes } from '../../../../src/core/bytes.js';
import { createRandom } from '../../../../src/core/random.js';
import { cutBytes } from '../../../../src/m17/cutter.js';
import { aesNonce, createAes } from '../../../../src/m17/v2/aes/index.js';
import { createReceiver, createSender } from '../../../../src/m17/v2/index.js';
import { createSigner, createVerifier, publicKeyOf } from '../../../../src/m17/v2/signature/index.js';
import { addresses, hearAll, named, sendAll, speechIn } from '../../../support/m17-air.js';
import { bentStream } from '../../../support/m17-bent.js';

const random = createRandom(1);
const speech = random.bytes(16 * 18);
const hear = (frames, options = {}) => hearAll(createReceiver(options), concatBytes(frames));
const faults = (events) => named(events, 'error').map(({ error }) => `${error.code}: ${error.message}`);
/** TYPE of a voice stream, by table 3.2 of the specification. */
const typeOf = (encryption: number, subtype: number) => 5 | (encryption << 3) | (subtype << 5);
const SIGNED = 5 | (1 << 11);

function underAes(key: Uint8Array, nonce: Uint8Array) {
  return new Uint8Array(createCipheriv(`aes-${8 * key.length}-ctr`, key, concatBytes([nonce, [0, 0]])).update(speech));
}

test.each([16, 24, 32])(
  "Node's AES with a key of %i bytes is read with that key, and refused with one of another length",
  (length) => {
    const [key, meta] = [random.bytes(length), random.bytes(14)];
    const frames = bentStream(underAes(key, meta), { type: typeOf(2, length / 8 - 2), meta });
    const aes = createAes(key);
    key.fill(0);
    expect(speechIn(hear(frames, { aes }))).toEqual(speech);
    for (const other of [16, 24, 32].filter((each) => each !== length)) {
      const events = hear(frames, { aes: createAes(new Uint8Array(other)), scramblerSeed: 1 });
      expect([speechIn(events).length, faults(events)]).toEqual([
        0,
        [`bad-key: the stream is encrypted with AES-${8 * length}, but the key has ${8 * other} bits`],
      ]);
    }
  },
);

test('a nonce that changes within a stream is followed, and a missing key is still told once', () => {
  const key = random.bytes(16);
  const [first, second] = [1, 2]
    .map(() => random.bytes(14))
    .map((meta) => bentStream(underAes(key, meta), { type: typeOf(2, 0), meta }));
  const frames = [...first.slice(0, 8), ...second.slice(8)];
  // The new nonce is known only at the end of the superframe that brings it.
  expect(speechIn(hear(frames, { aes: createAes(key) })).subarray(16 * 11)).toEqual(speech.subarray(16 * 11));
  expect(faults(hear(frames))).toHaveLength(1);
});

test('a stream that changes from a missing key to another kind is judged again', () => {
  const events = hear([...bentStream(speech, { type: typeOf(1, 0) }).slice(0, 8), ...bentStream(speech).slice(8)]);
  expect([faults(events).length, speechIn(events)]).toEqual([1, speech.subarray(16 * 11)]);
});

test.each([
  [typeOf(3, 0), 'unsupported: encryption type must be 0, 1 or 2, but is 3'],
  [typeOf(2, 3), 'unsupported: AES subtype must be 0, 1 or 2, but is 3'],
  [typeOf(1, 3), 'unsupported: scrambler subtype must be 0, 1 or 2, but is 3'],
  [typeOf(1, 0), 'bad-key: the stream is scrambled with 8 bits, but the seed is longer'],
])('TYPE %i gives no speech with these keys', (type, fault) => {
  const events = hear(bentStream(speech, { type }), { aes: createAes(new Uint8Array(16)), scramblerSeed: 256 });
  expect([speechIn(events).length, faults(events)]).toEqual([0, [fault]]);
});

test.each([
  [() => createReceiver({ scramblerSeed: 0 }), 'scramblerSeed must be'],
  [() => createReceiver({ scramblerSeed: 2 ** 24 }), 'scramblerSeed must be'],
  [() => createReceiver({ aes: new Uint8Array(16) }), 'aes must be'],
  [() => createReceiver({ aes: null }), 'aes must be'],
  [() => createReceiver({ aes: { keyBytes: 16 } }), 'aes must be'],
  [() => createReceiver({ aes: { keyBytes: 20, crypt() {} } }), 'aes must be'],
  [() => createReceiver({ verify: new Uint8Array(64) }), 'verify must be'],
  [() => createAes(new Uint8Array(20)), 'length of an AES key'],
  [() => aesNonce(2 ** 32, new Uint8Array(10)), 'seconds must be'],
  [() => aesNonce(0, new Uint8Array(9)), 'random must be 10'],
  [() => createSigner(new Uint8Array(31).fill(1)), 'privateKey must be 32'],
  [() => createSigner(new Uint8Array(32).fill(0xff)), 'below the order'],
  [() => createSigner(privateKey)(new Uint8Array(32)), 'digest must be 16'],
  [() => createVerifier(new Uint8Array(65)), 'publicKey must be 64'],
  [() => verify(new Uint8Array(16), new Uint8Array(63)), 'signature must be 64'],
  [() => verify(new Uint8Array(15), new Uint8Array(64)), 'digest must be 16'],
])('a key or a signature of the wrong shape is refused: %#', (run, message) => {
  expect(run).toThrow(message);
});

const privateKey = random.bytes(32);
const sign = createSigner(privateKey);
const verify = createVerifier(publicKeyOf(privateKey));
const signed = (options = {}) => cutBytes(sendAll(createSender({ ...addresses, sign, ...options }), speech), 48);
const verdicts = (frames, options = { verify }) =>
  named(hear(frames, options), 'signature').map(({ verdict }) => verdict);

test("the public key is Node's", () => {
  const der = concatBytes([
    Buffer.from('30310201010420', 'hex'),
    privateKey,
    Buffer.from('a00a06082a8648ce3d030107', 'hex'),
  ]);
  const theirs = createPublicKey(createPrivateKey({ key: Buffer.from(der), format: 'der', type: 'sec1' }));
  expect(publicKeyOf(privateKey)).toEqual(new Uint8Array(theirs.export({ format: 'der', type: 'spki' }).subarray(-64)));
});

test('the first and the last byte of the digest, of r and of s all count', () => {
  const digest = random.bytes(16);
  const signature = sign(digest);
  const flipped = (bytes: Uint8Array, at: number) => bytes.with(at, bytes[at] ^ 1);
  expect(verify(digest, signature)).toBe(true);
  expect([0, 15].map((at) => verify(flipped(digest, at), signature))).toEqual([false, false]);
  expect([0, 31, 32, 63].map((at) => verify(digest, flipped(signature, at)))).toEqual([false, false, false, false]);
});

test('every byte of every payload is in the digest, and the verifier gets it with all 64 bytes and the source', () => {
  const signature = random.bytes(64);
  const digestOf = (payloads: Uint8Array) => {
    const spy = vi.fn(() => true);
    const wordOf = (i: number) => (i < 2 ? i : [0x7ffc, 0x7ffd, 0x7ffe, 0xffff][i - 2]);
    const [event] = named(
      hear(bentStream(concatBytes([payloads, signature]), { type: SIGNED, wordOf }), { verify: spy }),
      'signature',
    );
    expect([event.signature, spy.mock.calls]).toEqual([signature, [[event.digest, signature, 'AB1CD']]]);
    return event.digest;
  };
  // Each payload is XORed in, and the digest is then rotated left by a byte.
  for (let at = 0; at < 32; at++) {
    expect(digestOf(new Uint8Array(32).with(at, 0x81))).toEqual(
      new Uint8Array(16).with((at + (at < 16 ? 14 : 15)) % 16, 0x81),
    );
  }
});

test('a verifier is not asked about a stream with anything missing, or with nothing but a signature', () => {
  const frames = signed();
  const always = { verify: () => true };
  const silent = new Uint8Array(48);
  const tail = [0x7ffc, 0x7ffd, 0x7ffe, 0xffff];
  const bare = bentStream(random.bytes(64), { type: SIGNED, wordOf: (i) => tail[i] });
  const stuck = bentStream(random.bytes(16 * 6), { type: SIGNED, wordOf: (i) => [0, 0, ...tail][i] });
  expect(verdicts(frames, always)).toEqual(['valid']);
  for (const broken of [
    frames.slice(3),
    frames.with(19, silent),
    frames.with(21, silent),
    frames.slice(0, -2),
    bare,
    stuck,
  ]) {
    expect(verdicts(broken, always)).toEqual(['incomplete']);
  }
  expect(named(hear(frames.slice(0, -2)), 'signature')[0].signature).toBeUndefined();
});

test('in a stream that is not signed, the highest numbers are speech and there is no verdict', () => {
  const events = hear(bentStream(speech, { wordOf: (i) => (0x7ff0 + i) & 0x7fff }), { verify });
  expect([speechIn(events), named(events, 'signature')]).toEqual([speech, []]);
});

test('frames that were played as unsigned spoil the signature around them', () => {
  const frames = signed();
  const unsigned = bentStream(speech).slice(2 + 12, -1);
  expect(verdicts([...frames.slice(0, 2 + 12), ...unsigned, ...frames.slice(2 + 12)])).toEqual(['incomplete']);
});

test('where another station takes over with no sign of it, each has its own verdict, and neither is valid', () => {
  const events = hear([...signed().slice(0, 8), ...signed({ source: 'N0CALL' }).slice(8)], { verify });
  expect(events.filter(({ verdict, reason }) => verdict ?? reason).map((each) => each.verdict ?? each.reason)).toEqual([
    'incomplete',
    'replaced',
    'incomplete',
    'sender',
  ]);
});
