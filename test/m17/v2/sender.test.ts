import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../../src/core/hex.js';
import { cutBytes } from '../../../src/m17/cutter.js';
import { aesNonce, createAes } from '../../../src/m17/v2/aes/index.js';
import { createReceiver, createSender, decodeFrame, textBlocks } from '../../../src/m17/v2/index.js';
import { addresses, hearAll, named, sendAll } from '../../support/m17-air.js';
import { cut, drain } from '../../support/stage.js';

const counting = (length: number, from = 0) => Uint8Array.from({ length }, (_, i) => from + i);
const data = counting(16 * 14);
const framesOf = (wire: Uint8Array) =>
  cutBytes(wire, 48)
    .slice(1, -1)
    .map((frame) => decodeFrame(frame).value);
const nonce = fromHex('0d1bb5e6437cd6da3b4dc013dc3d');
const aes = (size: number) => ({ aes: createAes(counting(size, 0xa0)), nonce });

test('a transmission is preamble, link setup, frames and end marker, whatever the chunks', () => {
  const sender = createSender({ ...addresses, can: 7 });
  const wire = sendAll(sender, data.subarray(0, 100));
  const [setup, ...frames] = framesOf(wire);
  expect([toHex(wire.subarray(0, 48)), toHex(wire.subarray(-48))]).toEqual(['77'.repeat(48), '555d'.repeat(24)]);
  expect(setup).toEqual({ kind: 'lsf', ...addresses, type: 0x0385, meta: new Uint8Array(14) });
  expect(frames.map((frame) => [frame.frameNumber, frame.lichCounter, frame.last])).toEqual(
    [0, 1, 2, 3, 4, 5, 6].map((n) => [n, n % 6, n === 6]),
  );
  expect(toHex(frames[6].payload)).toBe(`60616263${'00'.repeat(12)}`);
  expect(drain(sender, cut(data.subarray(0, 100), 1, 9))).toEqual([...wire]);
  expect(drain(sender, [])).toEqual([]);
});

test.each([
  [{ scramblerSeed: 0x5a }, 0x0d, '55b1bb4454d8dac7830392fdbbe1bbdb'],
  [{ scramblerSeed: 0x1234 }, 0x2d, '5c4700b6205259dddfaed67eb4d7c9a8'],
  [{ scramblerSeed: 0xabcdef }, 0x4d, 'e8b468dba264475d977bd9772092759e'],
  [aes(16), 0x15, 'e24ba507cab86e944157fac7d78b0063'],
  [aes(24), 0x35, 'd1fb76c7efe4e4db48f9c4daabd39c45'],
  [aes(32), 0x55, '26b834c1e72b9e95383f9a5922b0ab3a'],
])('frame 7 is encrypted as m17-coder-sym of M17_Implementations does it: %#', (keys, type, payload) => {
  const frames = framesOf(sendAll(createSender({ ...addresses, ...keys }), data));
  expect([frames[0].type, toHex(frames[8].payload)]).toEqual([type, payload]);
});

test('a nonce is the time and then the random bytes, and serves once', () => {
  expect(aesNonce(0x0d1bb5e6, nonce.subarray(4))).toEqual(nonce);
  const sender = createSender({ ...addresses, ...aes(16) });
  sendAll(sender, data);
  expect(() => sender.push(data)).toThrow('a new nonce');
});

test('AES and signed streams stop before their frame numbers would wrap', () => {
  const signed = createSender({ ...addresses, sign: () => new Uint8Array(64) });
  expect(() => signed.push(new Uint8Array(16 * 0x7ffc + 1))).toThrow('at most 32764 frames');
  expect(() => createSender({ ...addresses, ...aes(16) }).push(new Uint8Array(16 * 0x8000 + 1))).toThrow(
    'at most 32768 frames',
  );
});

test('other streams go on from 32,767 to 0, and a receiver follows', () => {
  const sender = createSender(addresses);
  sender.push(new Uint8Array(16 * 32_761));
  const events = hearAll(createReceiver(), sendAll(sender, data));
  expect(
    named(events, 'voice')
      .map(({ number }) => number)
      .slice(6, 10),
  ).toEqual([32766, 32767, 0, 1]);
  expect([named(events, 'gap'), named(events, 'end').length]).toEqual([[], 1]);
});

test('new META starts with the next superframe', () => {
  const sender = createSender({ ...addresses, meta: textBlocks('first') });
  const start = sender.push(data.subarray(0, 64));
  sender.setMeta(textBlocks('second'));
  const events = hearAll(createReceiver(), Uint8Array.of(...start, ...sendAll(sender, data)));
  expect(named(events, 'text').map(({ text }) => text)).toEqual(['first', 'second']);
});

test.each([
  [{ source: '@ALL' }, 'source must be'],
  [{ dataType: 'reserved' }, 'dataType must be'],
  [{ ...aes(16), nonce: undefined }, 'nonce must be'],
  [{ nonce }, 'nonce must be left out'],
  [{ ...aes(16), scramblerSeed: 1 }, 'scramblerSeed must be left out'],
  [{ aes: counting(16), nonce }, 'what createAes gives'],
  [{ scramblerSeed: 256, scramblerBits: 8 }, 'the seed is longer'],
  [{ scramblerSeed: 1, meta: textBlocks('x') }, 'meta must be empty'],
])('refuses bad options: %#', (options, message) => {
  expect(() => createSender({ ...addresses, ...options })).toThrow(message);
});
