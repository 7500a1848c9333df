import { expect, test } from 'vitest';
import { packBits, unpackBits } from '../../../src/core/bits.js';
import { concatBytes } from '../../../src/core/bytes.js';
import { cutBytes } from '../../../src/m17/cutter.js';
import { BertCounter } from '../../../src/m17/v2/bert.js';
import { createBertSender, createReceiver, decodeFrame } from '../../../src/m17/v2/index.js';
import { hearAll, named, sendAll } from '../../support/m17-air.js';
import { withBitFlipped } from '../../support/m17-values.js';
import { drain } from '../../support/stage.js';

const wire = sendAll(createBertSender(), 10);
const data = cutBytes(wire, 48)
  .slice(1, -1)
  .map((frame) => decodeFrame(frame).value.data);

test('each bit is the XOR of the fifth and ninth before it, from a register of 1', () => {
  const bits = [0, 0, 0, 0, 0, 0, 0, 0, 1, ...data.flatMap((bytes) => [...unpackBits(bytes, 197)])];
  expect(bits.every((bit, i) => i < 9 || bit === (bits[i - 5] ^ bits[i - 9]))).toBe(true);
  expect([wire[0], wire[47], wire[48], wire[49]]).toEqual([0xdd, 0xdd, 0xdf, 0x55]);
});

test('how the frames are asked for does not matter', () => {
  expect(drain(createBertSender(), [0, 3, 0, 7])).toEqual([...wire]);
  expect(drain(createBertSender(), [0])).toEqual([]);
});

test('counts wrong bits, but not the 18 that it locks on', () => {
  const counter = new BertCounter();
  expect(counter.push(data[0])).toEqual({ event: 'bert', locked: true, bits: 179, errors: 0 });
  expect(counter.push([3, 50, 51].reduce(withBitFlipped, data[1]))).toMatchObject({ bits: 376, errors: 3 });
});

test('starts again after 19 errors in 128 bits, and never locks on zeros', () => {
  const counter = new BertCounter();
  counter.push(data[0]);
  counter.push(data[5]);
  expect(counter.push(data[6])).toMatchObject({ locked: true, errors: 19 });
  expect(new BertCounter().push(packBits(new Uint8Array(197))).locked).toBe(false);
});

test('the receiver joins anywhere, and keeps step through frames that it misses', () => {
  const events = hearAll(
    createReceiver(),
    concatBytes([wire.subarray(100, 240), new Uint8Array(96), wire.subarray(336)]),
  );
  expect(named(events, 'bert')).toHaveLength(6);
  expect(events.slice(-2)).toMatchObject([
    { locked: true, errors: 0 },
    { event: 'end', reason: 'sender' },
  ]);
});
