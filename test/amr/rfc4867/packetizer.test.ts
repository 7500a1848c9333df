import { expect, test } from 'vitest';
import { createPacketizer, decodePayload, unwrap } from '../../../src/amr/rfc4867/index.js';
import { framesOf, headerOf, range, steady } from '../../support/amr.js';
import { drain } from '../../support/stage.js';

const send = (frames, options = {}) =>
  drain(createPacketizer(options), frames)
    .map(headerOf)
    .map((header) => ({ ...header, ...unwrap(decodePayload(header.payload, options)) }));
const outline = (packets) =>
  packets
    .map(({ marker, timestamp, frames }) => `${timestamp / 160}${marker ? 'M' : ''}:${frames.map(({ type }) => type)}`)
    .join(' ');

test('no-data frames are sent only between others, and the marker starts a talkspurt', () => {
  const frames = framesOf([15, 7, 7, 8, 15, 15, 8, 15, 6, 15, 15, 5, 15, 15]);
  expect(outline(send(frames, { framesPerPacket: 3 }))).toBe('1M:7,7,8 6:8,15,6 11M:5');
});

test('a repeat goes before the new frame, under its own timestamp', () => {
  expect(outline(send(framesOf([1, 2, 3, 8, 15, 15, 4]), { repeat: 1 }))).toBe('0M:1 0M:1,2 1:2,3 2:3,8 6M:4');
});

test('wideband timestamps advance by 320', () => {
  const packets = send(framesOf([8, 14, 8], true), { wideband: true });
  expect(packets.map(({ timestamp, marker }) => [timestamp, marker])).toEqual([
    [0, true],
    [320, false],
    [640, false],
  ]);
});

test('the interleaving example of section 4.4.2: two channels, ILL 2, three blocks a packet', () => {
  const frames = steady(18);
  const packets = send(frames, { channels: 2, interleaving: 9, framesPerPacket: 3 });
  const blocks = (...numbers: number[]) => numbers.flatMap((number) => frames.slice(2 * number - 2, 2 * number));
  expect(packets.map(({ frames }) => frames)).toEqual([blocks(1, 4, 7), blocks(2, 5, 8), blocks(3, 6, 9)]);
  expect(packets.map(({ timestamp, interleave }) => [timestamp, interleave])).toEqual(
    range(0, 3).map((index) => [160 * index, { packets: 3, index }]),
  );
});

test('the last interleaving groups shrink, so that no frame is added', () => {
  expect(outline(send(framesOf([0, 1, 2, 3, 4]), { interleaving: 8, framesPerPacket: 4 }))).toBe('0M:0,2 1:1,3 4:4');
});

test('a last slot that lacks a channel is completed', () => {
  expect(outline(send(framesOf([1, 2, 3]), { channels: 2 }))).toBe('0M:1,2 1:3,15');
});

test.each([
  [{ interleaving: 4, repeat: 1 }, 'repeat'],
  [{ interleaving: 4, framesPerPacket: 5 }, 'framesPerPacket'],
  [{ channels: 7 }, 'channels'],
  [{ payloadType: 72 }, 'RTCP'],
])('refuses %j', (options, message) => {
  expect(() => createPacketizer(options)).toThrow(message);
});

test('refuses the comfort noise of older codecs', () => {
  expect(() => createPacketizer().push(framesOf([9])[0])).toThrow('frame.type must be 0 to 8 or 15');
});

test('refuses a frame or a request outside the mode set', () => {
  const packetizer = createPacketizer({ modeSet: [0, 2] });
  expect(() => packetizer.push(framesOf([7])[0])).toThrow('frame.type must be one of 0, 2');
  expect(() => packetizer.requestMode(1)).toThrow('modeRequest must be one of 0, 2');
  expect(packetizer.push(framesOf([8])[0])).toHaveLength(1);
});
