// What is said about a key that is missing, wrong or out of place, in both revisions.
import { describe, expect, test } from 'vitest';
import { concatBytes } from '../../src/core/bytes.js';
import { fromHex, toHex } from '../../src/core/hex.js';
import { cutBytes } from '../../src/m17/cutter.js';
import * as draft from '../../src/m17/draft2020/index.js';
import { createAes } from '../../src/m17/v2/aes/index.js';
import * as v2 from '../../src/m17/v2/index.js';
import { createSigner, createVerifier, publicKeyOf } from '../../src/m17/v2/signature/index.js';
import { errorsIn, thrownBy } from '../support/errors.js';
import { addresses, dataIn, hearAll, named, sendAll, speechIn } from '../support/m17-air.js';
import { bentStream } from '../support/m17-bent.js';
import { frameAt, voiceStart } from '../support/m17-values.js';

const speech = Uint8Array.from({ length: 96 }, (_, i) => i + 1);
const besidesFrames = (events) => events.map(({ event }) => event).filter((name) => name !== 'frame');

describe('the draft', () => {
  const hmacKey = Uint8Array.of(1, 2, 3);
  const send = (fields, keys = {}, data = speech) =>
    sendAll(draft.createSender({ ...addresses, start: { ...voiceStart, ...fields }, ...keys }), data);
  const hear = (wire, keys = {}) => hearAll(draft.createReceiver(keys), wire);
  const authenticated = () => send({ paddingType: 1, paddingSubtype: 9 }, { hmacKey });
  const scrambled = (fields = {}, keys = {}) =>
    send({ encryptionType: 0x21, ...fields }, { scramblerSeed: 7, ...keys });
  const damaged = (wire, from: number, to: number) =>
    wire.map((byte, i) => (i >= frameAt(1) + 4 + from && i < frameAt(1) + 4 + to ? ~byte : byte));
  const MISMATCH = 'bad-key: the HMAC does not match: the key is wrong, or the payload was changed';

  test('the right keys give the speech, and the data', () => {
    expect(speechIn(hear(authenticated(), { hmacKey }))).toEqual(speech);
    expect(speechIn(hear(scrambled(), { scramblerSeed: 7 }))).toEqual(speech);
    expect(dataIn(hear(scrambled({ streamType: 1 }), { scramblerSeed: 7 })).subarray(0, 96)).toEqual(speech);
  });

  test.each([
    [authenticated, {}, 'bad-key: the stream has an HMAC with key index 9, but no key was given'],
    [authenticated, { hmacKey: Uint8Array.of(1) }, MISMATCH],
    [() => scrambled({ paddingType: 1 }, { hmacKey }), { scramblerSeed: 7, hmacKey: Uint8Array.of(1) }, MISMATCH],
    [() => send({}), { hmacKey }, 'bad-key: an HMAC key was given, but the stream has no HMAC'],
    [scrambled, {}, 'bad-key: the stream is scrambled with 8 bits, but no seed was given'],
    [
      scrambled,
      { scramblerSeed: 8 },
      'bad-key: the frames are intact but do not descramble to voice: the seed is wrong',
    ],
    [
      () => draft.encodeStream({ ...addresses, start: { ...voiceStart, streamSubtype: 1 }, payloads: [] }),
      {},
      'unsupported: voice subtype 0x01 has no layout',
    ],
  ])('a stream that the keys do not open gives one error and no speech: %#', (wire, keys, error) => {
    const events = hear(wire(), keys);
    expect(errorsIn(events)).toEqual([error]);
    expect(besidesFrames(events)).toEqual(['packet', 'setup', 'error', 'end']);
  });

  test.each([
    [() => damaged(authenticated(), 64, 65), { hmacKey }, 'uncorrectable: the HMAC of a damaged frame does not match'],
    [() => damaged(authenticated(), 0, 40), { hmacKey }, /^uncorrectable: (?!.*HMAC)/],
    [() => damaged(scrambled(), 0, 40), { scramblerSeed: 7 }, /^uncorrectable: (?!.*HMAC)/],
    [() => damaged(send({ streamType: 1 }, {}, new Uint8Array(252)), 0, 1), {}, 'bad-checksum: the CRC fails'],
    [() => send({}).fill(0, frameAt(1) + 4, frameAt(2)), {}, 'uncorrectable: the signal stops within the frame'],
  ])('damage is not blamed on the keys alone: %#', (wire, keys, error) => {
    expect(errorsIn(hear(wire(), keys))).toEqual([expect.stringMatching(error)]);
  });

  test('each damaged frame is told, where a wrong key is told once', () => {
    const wire = send({ streamType: 1 }, {}, new Uint8Array(84 * 4));
    for (const index of [1, 2]) wire[frameAt(index) + 9] ^= 1;
    expect(named(hear(wire), 'error').map(({ number }) => number)).toEqual([2, 3]);
  });

  test('zeros are speech in an intact frame, or if anything else in the frame was heard', () => {
    const zeros = send({}, {}, new Uint8Array(32 * 3));
    const oneBit = send({}, {}, new Uint8Array(32 * 3).with(32, 1)).fill(0, frameAt(2) - 8, frameAt(2));
    const start = { ...voiceStart, streamSubtype: 0x32 };
    // With this source, the third chunk is all zeros.
    const emptyChunk = sendAll(
      draft.createSender({ ...addresses, source: '0x000100000000', start }),
      new Uint8Array(96),
    );
    for (const wire of [damaged(zeros, 0, 1), oneBit, emptyChunk]) expect(named(hear(wire), 'voice')).toHaveLength(3);
  });
});

describe('version 2', () => {
  const nonce = new Uint8Array(14).fill(7);
  const sign = () => new Uint8Array(64);
  const aes = () => ({ aes: createAes(new Uint8Array(16)), nonce });
  const create = (options) => v2.createSender({ ...addresses, ...options });
  const hear = (wire, options = {}) => hearAll(v2.createReceiver(options), wire);
  const framesOf = (wire) =>
    cutBytes(wire, 48)
      .slice(1, -1)
      .map((frame) => v2.decodeFrame(frame).value);

  test.each([
    [{}, 0x05],
    [{ scramblerSeed: 255 }, 0x0d],
    [{ scramblerSeed: 256 }, 0x2d],
    [{ scramblerSeed: 65_535 }, 0x2d],
    [{ scramblerSeed: 65_536 }, 0x4d],
    [{ scramblerSeed: 1, scramblerBits: 24 }, 0x4d],
  ])('%j gives TYPE %i, and is read with the same seed', (keys, type) => {
    const wire = sendAll(create(keys), speech);
    expect([framesOf(wire)[0].type, speechIn(hear(wire, keys))]).toEqual([type, speech]);
  });

  test('the keystream runs on from frame to frame', () => {
    // Frame 7 of m17-coder-sym in M17_Implementations.
    const data = Uint8Array.from({ length: 128 }, (_, i) => i);
    expect(toHex(framesOf(sendAll(create({ scramblerSeed: 0x5a }), data))[8].payload)).toBe(
      '55b1bb4454d8dac7830392fdbbe1bbdb',
    );
  });

  test('AES needs its key', () => {
    const wire = sendAll(create(aes()), speech);
    expect(speechIn(hear(wire, aes()))).toEqual(speech);
    expect(errorsIn(hear(wire))).toEqual(['bad-key: the stream is encrypted with AES-128, but no key was given']);
  });

  test('a nonce is spent by a stream, and not by an empty one; a seed is never spent', () => {
    const sender = create(aes());
    expect([sender.flush().length, sendAll(sender, speech).length]).toEqual([0, 48 * 9]);
    expect([sender.push(new Uint8Array()).length, sender.flush().length]).toEqual([0, 0]);
    expect(thrownBy(() => sender.push(speech))).toMatch('bad-key: an AES nonce serves for one stream');
    expect(thrownBy(() => sender.push('text'))).toMatch('bad-value: data must be a Uint8Array');
    const other = create({ scramblerSeed: 1 });
    expect(sendAll(other, speech)).toEqual(sendAll(other, speech));
  });

  test.each([
    [() => create({ nonce }), 'nonce must be left out when there is no aes'],
    [() => create({ ...aes(), nonce: nonce.subarray(1) }), 'nonce must be 14 bytes long'],
    [() => create({ ...aes(), scramblerSeed: 1 }), 'scramblerSeed must be left out when there is aes'],
    [() => create({ scramblerBits: 8 }), 'scramblerBits must be left out when there is no seed'],
    [() => create({ scramblerSeed: 1, scramblerBits: 12 }), 'scramblerBits must be one of 8, 16, 24'],
    [() => create({ sign: new Uint8Array(32) }), 'sign must be a function'],
    [() => sendAll(create({ sign: () => new Uint8Array(63) }), speech), 'signature must be 64 bytes long'],
    [() => v2.createSender(null), 'options must be an object'],
    [() => v2.createReceiver({ aes: {} }), 'aes must be what createAes gives'],
    [() => v2.createReceiver({ verify: true }), 'verify must be a function'],
    [() => createAes('secret'), 'key must be a Uint8Array'],
    [() => createSigner(new Uint8Array(32)), 'privateKey must be above 0'],
    [() => createVerifier(new Uint8Array(64)), 'publicKey must be a point on secp256r1'],
  ])('a key out of place is refused: %#', (call, message) => {
    expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
  });

  test('a signature with a high s verifies, as other signers give it', () => {
    const privateKey = Uint8Array.from({ length: 32 }, (_, i) => i + 1);
    const verify = createVerifier(publicKeyOf(privateKey));
    const events = hear(sendAll(create({ sign: createSigner(privateKey) }), speech), { verify });
    const [{ verdict, digest, signature }] = named(events, 'signature');
    expect([verdict, speechIn(events)]).toEqual(['valid', speech]);
    // The order of secp256r1 (SEC 2). If s verifies, so does the order less s.
    const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
    const mirrored = (order - BigInt(`0x${toHex(signature.subarray(32))}`)).toString(16).padStart(64, '0');
    expect(verify(digest, concatBytes([signature.subarray(0, 32), fromHex(mirrored)]))).toBe(true);
  });

  test('the end flag is on the last frame of speech, or else on the last of the signature', () => {
    const flags = (options) =>
      framesOf(sendAll(create(options), speech.subarray(0, 32)))
        .slice(1)
        .map(({ last }) => +last);
    expect([flags({}), flags({ sign })]).toEqual([
      [0, 1],
      [0, 0, 0, 0, 0, 1],
    ]);
  });

  test.each([8, 9, 10, 11])('without frame %i there is no signature to give', (at) => {
    const frames = cutBytes(sendAll(create({ sign }), speech), 48).with(at, new Uint8Array(48));
    expect(named(hear(concatBytes(frames)), 'signature')).toEqual([
      { event: 'signature', verdict: 'incomplete', digest: expect.any(Uint8Array) },
    ]);
  });

  test('where another station takes over, the first has its verdict and its end', () => {
    const [first, second] = ['AB1CD', 'N0CALL'].map((source) =>
      sendAll(create({ source, sign }), new Uint8Array(16 * 12)),
    );
    const events = hear(concatBytes([first.subarray(0, 48 * 8), second.subarray(48 * 8)]));
    expect(
      besidesFrames(events)
        .filter((name) => name !== 'voice')
        .join(' '),
    ).toBe('setup signature end setup signature end');
  });

  test('a stream of the version 3 draft gives no speech and no verdict, whatever its TYPE seems to say', () => {
    const events = hear(concatBytes(bentStream(speech, { type: 0x1805 })), { verify: () => true });
    expect(besidesFrames(events)).toEqual(['error', 'end']);
  });
});
