import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDepacketizer, createPacketizer, encodePayload } from '../../../src/amr/draft2000/index.js';
import {
  bare,
  changed,
  DTX,
  framesIn,
  framesOf,
  network,
  picture,
  randomSpeech,
  range,
  seeded,
  slotsIn,
  steady,
  untrueSlots,
  without,
} from '../../support/amr.js';
import { drain } from '../../support/stage.js';

const send = (frames, options = {}) => drain(createPacketizer(options), frames);

test('a whole repeat recovers a frame, and a partial one is marked so', () => {
  const frames = steady(8);
  const whole = drain(createDepacketizer(), without(send(frames, { repeat: 1 }), 4));
  expect(picture(whole)).toBe('rrrrRrrr');
  expect(bare(whole)).toEqual(frames);

  const cut = drain(createDepacketizer(), without(send(frames, { repeat: 1, repeatOctets: 11 }), 4));
  expect(picture(cut)).toBe('rrrrprrr');
  expect([...cut[4].known]).toEqual(range(0, 31).map((i) => (i < 11 ? 0xff : 0)));
  expect(untrueSlots(cut, frames)).toEqual([]);
});

test('a frame filled out by LEN is cut to its type, and one of a reserved type is lost', () => {
  const [frame] = steady(1, 0);
  const frames = [
    { kind: 'speech', type: 0, octets: 14, data: Uint8Array.of(...frame.data, 0, 0) },
    { kind: 'speech', type: 20, octets: 1, data: Uint8Array.of(1) },
  ];
  const packet = changed(send([frame])[0], () => ({
    payload: encodePayload({ quality: true, lengthFlags: true, frames }),
  }));
  const events = drain(createDepacketizer(), [packet]);
  expect(picture(events)).toBe('!rx');
  expect(events[0]).toMatchObject({ dropped: 1, error: { code: 'unsupported' } });
  expect(bare(events)[0]).toEqual(frame);
});

test('a mode request stands until another comes', () => {
  const packetizer = createPacketizer();
  const packets = [3, 3, undefined, 5].flatMap((mode) => {
    packetizer.requestMode(mode);
    return packetizer.push(framesOf([7])[0]);
  });
  const requests = drain(createDepacketizer(), packets).filter(({ event }) => event === 'mode-request');
  expect(requests.map(({ mode }) => mode)).toEqual([3, 5]);
});

test('whatever the sender and the network do, no slot claims what was not sent', () => {
  const dtx = framesIn(DTX);
  const seen = { received: 0, recovered: 0, partial: 0, silent: 0, lost: 0 };
  fc.assert(
    fc.property(seeded, (random) => {
      const start = random.integer(0, 300);
      const speech = random.chance(0.3)
        ? dtx.slice(start, start + 90)
        : randomSpeech(random, 70, { pauses: random.chance(0.7) });
      const frames = speech.map((frame) => ({ ...frame, quality: frame.type === 15 || !random.chance(0.01) }));
      const setting = () =>
        random.pick([
          'default',
          { depth: random.integer(1, 15) },
          { depth: random.integer(1, 4) },
          { depth: 3, octets: random.integer(0, 40) },
        ]);
      const redundancy = random.chance(0.8);
      const framesPerPacket = random.pick([1, 1, 2, 4]);
      const origin = 2 ** 32 - 160 * random.integer(1, 60);
      const protection = redundancy
        ? { parity: setting() }
        : { repeat: random.integer(1, 3), repeatOctets: random.pick([undefined, 10]) };
      const packetizer = createPacketizer({ ...protection, framesPerPacket, sequence: 65520, timestamp: origin });
      const packets = frames.flatMap((frame) => {
        if (redundancy && random.chance(0.03)) packetizer.setParity(setting());
        if (random.chance(0.02)) packetizer.requestMode(random.integer(0, 7));
        return packetizer.push(frame);
      });
      const faults = {
        loss: random.pick([0.05, 0.2]),
        burst: random.pick([1, 3]),
        copies: 0.1,
        reorder: random.pick([0, 0, 4]),
      };
      const options = {
        redundancy,
        delayMs: random.pick([0, 100, 600, 5000]),
        maxFramesPerPacket: random.pick([undefined, framesPerPacket]),
      };
      const events = drain(createDepacketizer(options), network(random, [...packets, ...packetizer.flush()], faults));
      expect(untrueSlots(events, frames, { origin })).toEqual([]);
      expect(picture(events)).not.toMatch(/[|!]/);
      for (const { status } of slotsIn(events)) seen[status]++;
    }),
    { numRuns: Number(process.env.RUNS ?? 150) },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(30);
});

test('damaged packets never make it throw', () => {
  fc.assert(
    fc.property(seeded, (random) => {
      const packets = send(randomSpeech(random, 30, { pauses: true }), { parity: { depth: random.integer(1, 5) } });
      for (const packet of packets)
        if (random.chance(0.3)) packet[random.integer(0, 17) % packet.length] ^= 1 << random.integer(0, 7);
      const events = drain(createDepacketizer({ redundancy: true, maxPauseMs: 2000 }), packets);
      expect(events.length).toBeLessThan(100 + 60 * packets.length);
    }),
    { numRuns: 100 },
  );
});
