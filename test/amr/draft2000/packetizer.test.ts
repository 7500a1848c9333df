import { expect, test } from 'vitest';
import { createPacketizer, decodePayload, unwrap } from '../../../src/amr/draft2000/index.js';
import { createCaptureReader, createDatagramReader } from '../../../src/formats/index.js';
import { ALL_MODES, framesIn, framesOf, headerOf, steady } from '../../support/amr.js';
import { readBytes } from '../../support/files.js';
import { drain } from '../../support/stage.js';

const opened = (packets, redundancy = false) =>
  packets.map(headerOf).map((header) => ({ ...header, ...unwrap(decodePayload(header.payload, { redundancy })) }));
const send = (frames, options = {}) => opened(drain(createPacketizer(options), frames), 'parity' in options);
const outline = (packets) =>
  packets
    .map(({ marker, timestamp, frames }) => `${timestamp / 160}${marker ? 'M' : ''}:${frames.map(({ type }) => type)}`)
    .join(' ');

test('makes the same payloads as the separate implementation that made the lossy capture', () => {
  const captured = drain(createCaptureReader(), [readBytes('test/fixtures/amr-draft2000-lossy.pcap')]);
  const theirs = drain(createDatagramReader(), captured).map(({ payload }) => headerOf(payload));
  const { sequence, timestamp, ssrc } = theirs[0];
  const packetizer = createPacketizer({ parity: { depth: 3, octets: 31 }, sequence, timestamp, ssrc });
  const ours = new Map(
    drain(packetizer, framesIn(ALL_MODES)).map((packet) => [headerOf(packet).sequence, headerOf(packet)]),
  );
  expect(theirs).toHaveLength(385);
  for (const { sequence, timestamp, payload } of theirs)
    expect(ours.get(sequence)).toMatchObject({ timestamp, payload });
});

test('section 5: comfort noise and the speech after it each start a packet, and the marker shows that speech', () => {
  const frames = framesOf([7, 7, 7, 7, 8, 15, 15, 8, 15, 6, 6, 15, 15, 5]);
  expect(outline(send(frames, { framesPerPacket: 3 }))).toBe('0M:7,7,7 3:7 4:8 7:8 9M:6,6,15 13M:5');
});

test('repeats stay within a talkspurt, and can be cut short', () => {
  const packets = send(framesOf([1, 2, 3, 4, 8, 5, 6]), { repeat: 2, repeatOctets: 14 });
  expect(outline(packets)).toBe('0M:1 0M:1,2 0M:1,2,3 1:2,3,4 4:8 5M:5 5M:5,6');
  expect(packets[2].frames.map(({ octets }) => octets)).toEqual([undefined, 14, undefined]);
  expect(send(steady(2, 1), { repeat: 1, repeatOctets: 13 })[1].lengthFlags).toBe(false);
});

test('section 4.3.5: depth 1 from the second comfort noise frame to the second speech frame', () => {
  const frames = framesOf([7, 7, 8, 15, 15, 8, 15, 8, 7, 7, 7, 8, 7, 7, 7]);
  const depths = (parity) => send(frames, { parity }).map(({ frames }) => frames[1].depth ?? 'default');
  expect(depths({ depth: 4 })).toEqual([4, 4, 4, 1, 1, 1, 1, 4, 4, 1, 1, 4]);
  expect(depths('default').slice(2, 8)).toEqual(['default', 1, 1, 1, 1, 'default']);
});

test('the default form has no lengths, and as many parity bits as its speech frame', () => {
  const [packet] = send(steady(1, 4), { parity: 'default' });
  expect(packet.lengthFlags).toBe(false);
  expect(packet.payload).toHaveLength(Math.ceil((3 + 2 * (6 + 148)) / 8));
});

test('a damaged frame has a packet of its own, and no parity bits cover it', () => {
  const frames = steady(6).map((frame, i) => ({ ...frame, quality: i !== 2 }));
  const packets = send(frames, { framesPerPacket: 4, parity: { depth: 3, octets: 31 } });
  expect(packets.map(({ quality, frames }) => [quality, frames.length / 2])).toEqual([
    [true, 2],
    [false, 1],
    [true, 3],
  ]);
  const parity = packets[2].frames.filter(({ kind }) => kind === 'redundancy');
  expect(parity.map(({ depth, octets }) => [depth, octets])).toEqual([
    [1, 0],
    [1, 31],
    [2, 31],
  ]);
});

test('a new mode request goes out even in a pause, once', () => {
  const packetizer = createPacketizer();
  const [noise, empty] = framesOf([8, 15]);
  const packets = [...packetizer.push(noise), ...packetizer.push(empty)];
  packetizer.requestMode(2);
  packets.push(...packetizer.push(empty), ...packetizer.push(empty));
  expect(outline(opened(packets))).toBe('0:8 2:15');
  expect(opened(packets).map(({ modeRequest }) => modeRequest)).toEqual([undefined, 2]);
});

test('parity can change in mid-call, and by default is as long as the longest frame that it covers', () => {
  const packetizer = createPacketizer({ parity: { depth: 2 } });
  const frames = framesOf([7, 0, 0, 0, 0, 0]);
  const packets = frames.flatMap((frame, i) => {
    if (i === 4) packetizer.setParity({ depth: 3, octets: 5 });
    if (i === 5) packetizer.setParity('default');
    return packetizer.push(frame);
  });
  expect(opened(packets, true).map(({ frames: [, { depth, octets }] }) => [depth, octets])).toEqual([
    [2, 0],
    [2, 31],
    [2, 31],
    [2, 12],
    [3, 5],
    [undefined, undefined],
  ]);
});

test('a hole in speech is sent as type 15, at once, and is no pause for section 4.3.5', () => {
  const packets = send(framesOf([7, 15, 7, 8, 7, 15]), { framesPerPacket: 3, parity: { depth: 4 } });
  expect(packets.map(({ frames }) => frames.map(({ type, depth }) => type ?? `d${depth}`).join(' '))).toEqual([
    '7 d4 15 d4',
    '7 d4',
    '8 d4',
    '7 d1 15 d4',
  ]);
});

test('a pause sends nothing, also at the start and when a mode request is withdrawn', () => {
  const packetizer = createPacketizer({ modeRequest: 2 });
  const [empty] = framesOf([15]);
  expect(packetizer.push(empty)).toHaveLength(1);
  packetizer.requestMode(undefined);
  expect([packetizer.push(empty), createPacketizer().push(empty)]).toEqual([[], []]);
});

test('a frame that is not whole is refused', () => {
  expect(() => createPacketizer().push({ type: 7, data: new Uint8Array(30), quality: true })).toThrow(
    'frame.data must be 31 bytes',
  );
});

test('is as new after flush, and keeps no reference to a frame', () => {
  const packetizer = createPacketizer({ parity: { depth: 2 }, framesPerPacket: 2 });
  const first = drain(packetizer, steady(5));
  packetizer.setParity('default');
  packetizer.flush();
  const again = steady(5).flatMap((frame) => {
    const packets = packetizer.push(frame);
    frame.data.fill(0);
    return packets;
  });
  expect([...again, ...packetizer.flush()]).toEqual(first);
});

test.each([
  [{ parity: { depth: 0 } }, 'parity.depth'],
  [{ parity: { depth: 2, octets: 128 } }, 'parity.octets'],
  [{ parity: 3 }, 'parity must be an object'],
  [{ parity: 'default', repeat: 1 }, 'repeat must be 0 while parity is sent'],
  [{ repeatOctets: 4 }, 'repeatOctets must be absent without repeat'],
  [{ repeatOctets: 0, repeat: 1 }, 'repeatOctets must be a whole number from 1 to 127'],
  [null, 'options must be an object'],
  [{ modeRequest: 8 }, 'modeRequest'],
  [{ framesPerPacket: 1.5 }, 'framesPerPacket'],
])('refuses %j', (options, message) => {
  expect(() => createPacketizer(options)).toThrow(message);
});

test('parity cannot begin in mid-call, as the receiver could not tell', () => {
  expect(() => createPacketizer().setParity({ depth: 2 })).toThrow('the parity option must be set from the start');
});
