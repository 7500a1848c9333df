import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as draft2000 from '../../src/amr/draft2000/index.js';
import * as rfc4867 from '../../src/amr/rfc4867/index.js';
import { bare, headerOf, picture, randomSpeech, range, seeded, steady, without } from '../support/amr.js';
import { drain } from '../support/stage.js';

/** Sends what is pending after the frames for which `isCut` holds. */
function send(packetizer, frames, isCut) {
  const packets = frames.flatMap((frame, i) => [
    ...packetizer.push(frame),
    ...(isCut(i) ? packetizer.sendPending() : []),
  ]);
  return [...packets, ...packetizer.flush()];
}

test.each([
  ['RFC 4867', rfc4867],
  ['the draft', draft2000],
])('in %s, the numbers go on after sendPending, and the marker stays off', (_, format) => {
  const packetizer = format.createPacketizer({ framesPerPacket: 3, sequence: 10, timestamp: 1000 });
  expect(packetizer.sendPending()).toEqual([]);
  const headers = send(packetizer, steady(8), (i) => i === 3 || i === 6).map(headerOf);
  expect(headers.map(({ sequence, timestamp, marker }) => [sequence, timestamp, marker])).toEqual([
    [10, 1000, true],
    [11, 1480, false],
    [12, 1640, false],
    [13, 2120, false],
  ]);
});

test.each([
  ['parity', draft2000, { parity: { depth: 3 }, redundancy: true }],
  ["the draft's repeats", draft2000, { repeat: 3 }],
  ["the RFC's repeats", rfc4867, { repeat: 3 }],
])('a partial packet is protected by %s', (_, format, protection) => {
  const options = { framesPerPacket: 3, ...protection };
  const packets = send(format.createPacketizer(options), steady(14), (i) => i === 7);
  const events = drain(format.createDepacketizer(options), without(packets, 2));
  expect(picture(events)).toBe('rrrrrrRRrrrrrr');
  expect(bare(events)).toEqual(steady(14));
});

test('a slot that lacks a channel stays behind', () => {
  const options = { channels: 2, framesPerPacket: 4 };
  const packets = send(rfc4867.createPacketizer(options), steady(6), (i) => i === 2);
  expect(packets.map((packet) => headerOf(packet).timestamp)).toEqual([0, 160]);
  expect(bare(drain(rfc4867.createDepacketizer(options), packets))).toEqual(steady(6));
});

test('wherever packets are cut, the call arrives whole', () => {
  fc.assert(
    fc.property(seeded, (random) => {
      const [format, protection] = random.pick([
        [rfc4867, { repeat: 2 }],
        [rfc4867, { interleaving: 12 }],
        [draft2000, { repeat: 2 }],
        [draft2000, { parity: 'default', redundancy: true }],
      ]);
      const options = { framesPerPacket: random.integer(1, 4), ...protection };
      const frames = randomSpeech(random, 40, { pauses: true });
      const packets = send(format.createPacketizer(options), frames, () => random.chance(0.2));
      expect(packets.map((packet) => headerOf(packet).sequence)).toEqual(range(0, packets.length));
      const events = drain(format.createDepacketizer(options), packets);
      expect(picture(events)).toMatch(/^[r.]+$/);
      expect(bare(events)).toEqual(frames);
    }),
    { numRuns: Number(process.env.RUNS ?? 40) },
  );
});
