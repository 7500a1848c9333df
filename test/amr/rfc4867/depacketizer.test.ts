import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDepacketizer, createPacketizer } from '../../../src/amr/rfc4867/index.js';
import {
  bare,
  DTX,
  framesIn,
  framesOf,
  network,
  picture,
  randomSpeech,
  seeded,
  slotsIn,
  steady,
  untrueSlots,
  without,
} from '../../support/amr.js';
import { drain } from '../../support/stage.js';

const through = (frames, options, change = (packets) => packets) =>
  drain(createDepacketizer(options), change(drain(createPacketizer(options), frames)));
const dtx = framesIn(DTX);

function randomCall(random) {
  const wideband = random.chance(0.4);
  const channels = random.pick([1, 1, 2, 3]);
  const framesPerPacket = random.integer(1, 4);
  const layout = random.pick([{}, { octetAlign: true }, { crc: true, robustSorting: true }]);
  const protection = random.pick([
    {},
    { repeat: random.integer(1, 4) },
    { interleaving: framesPerPacket * random.integer(1, 5) },
  ]);
  const timestamp = 2 ** 32 - 320 * random.integer(1, 60);
  const speech = wideband || random.chance(0.6) ? randomSpeech(random, 60 * channels, { wideband, pauses: true }) : dtx;
  const all = speech.slice(0, 1 + speech.findLastIndex(({ type }) => type !== 15));
  const frames = all.slice(0, all.length - (all.length % channels));
  const options = { wideband, channels, framesPerPacket, ...layout, ...protection, sequence: 65520, timestamp };
  return { frames, options, place: { origin: timestamp, ticks: wideband ? 320 : 160, channels } };
}

test('reordering and copies change nothing', () => {
  fc.assert(
    fc.property(seeded, (random) => {
      const { frames, options, place } = randomCall(random);
      const events = through(frames, { ...options, delayMs: 5000 }, (packets) =>
        network(random, packets, { copies: 0.3, reorder: 5 }),
      );
      expect(untrueSlots(events, frames, place)).toEqual([]);
      expect(picture(events)).toMatch(/^[rR.L]+$/);
      expect(events.filter(({ data }) => data?.length > 0)).toHaveLength(
        frames.filter(({ type }) => type !== 15).length,
      );
    }),
    { numRuns: Number(process.env.RUNS ?? 80) },
  );
});

test('under loss too, no slot claims what was not sent, and none is skipped', () => {
  fc.assert(
    fc.property(seeded, (random) => {
      const { frames, options, place } = randomCall(random);
      const faults = {
        loss: random.pick([0.05, 0.3]),
        burst: random.pick([1, 4]),
        copies: 0.1,
        reorder: random.pick([0, 5]),
      };
      const events = through(frames, { ...options, delayMs: random.pick([0, 100, 600]) }, (packets) =>
        network(random, packets, faults),
      );
      expect(untrueSlots(events, frames, place)).toEqual([]);
      expect(picture(events)).not.toMatch(/[|!]/);
      const times = slotsIn(events).map(({ timestamp }) => timestamp);
      expect(times).toEqual(times.map((_, i) => (times[0] + place.ticks * Math.floor(i / place.channels)) >>> 0));
    }),
    { numRuns: Number(process.env.RUNS ?? 120) },
  );
});

test('a repeat recovers the frames of a lost packet', () => {
  const events = through(steady(10), { repeat: 2 }, (packets) => without(packets, 4, 5, 6));
  expect(picture(events)).toBe('rrrrxRRrrr');
});

test('interleaving spreads a lost packet out, even with no delay', () => {
  const options = { interleaving: 9, framesPerPacket: 3, delayMs: 0 };
  expect(picture(through(steady(18), options, (packets) => without(packets, 1)))).toBe(`rxrrxrrxr${'r'.repeat(9)}`);
});

test('no-data frames are silence, and wideband "speech lost" is loss that keeps its type', () => {
  const frames = framesOf([2, 15, 14, 2], true);
  const events = through(frames, { wideband: true, framesPerPacket: 4 });
  expect(picture(events)).toBe('r.xr');
  expect(bare(events)).toEqual(frames);
});

test('the newest packet decides the mode request', () => {
  const packetizer = createPacketizer();
  const [a, b, c] = [2, 5, undefined].flatMap((mode) => {
    packetizer.requestMode(mode);
    return packetizer.push(steady(1)[0]);
  });
  const requests = drain(createDepacketizer(), [a, c, b]).filter(({ event }) => event === 'mode-request');
  expect(requests).toEqual([{ event: 'mode-request', mode: 2 }, { event: 'mode-request' }]);
});

test('a request for a mode outside the mode set leaves the last in force', () => {
  const packetizer = createPacketizer();
  const packets = [2, 5].flatMap((mode) => {
    packetizer.requestMode(mode);
    return packetizer.push(steady(1)[0]);
  });
  const requests = drain(createDepacketizer({ modeSet: [2, 7] }), packets).filter(
    ({ event }) => event === 'mode-request',
  );
  expect(requests).toEqual([{ event: 'mode-request', mode: 2 }]);
});
