// Frames that are thrown away, through the depacketizers of both formats.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as draft2000 from '../../src/amr/draft2000/index.js';
import * as rfc4867 from '../../src/amr/rfc4867/index.js';
import { bare, changed, framesOf, network, picture, range, seeded, slotsIn, steady, without } from '../support/amr.js';
import { drain } from '../support/stage.js';

const droppedIn = (events) => events.reduce((sum, { dropped = 0 }) => sum + dropped, 0);
const at = (packet, sequence: number, slot: number) => changed(packet, () => ({ sequence, timestamp: 160 * slot }));

describe.each([
  ['RFC 4867', rfc4867],
  ['the draft', draft2000],
])('%s', (_, format) => {
  const send = (frames, options = {}) => drain(format.createPacketizer(options), frames);
  const receive = (packets, options = {}) => drain(format.createDepacketizer(options), packets);

  test.each([0, 600])('a stuck timestamp reports every frame but the first, with a delay of %i', (delayMs) => {
    const stuck = send(steady(200)).map((packet, i) => at(packet, i, 0));
    const events = receive(stuck, { delayMs });
    const errors = events.filter(({ event }) => event === 'error');
    expect(slotsIn(events)).toHaveLength(1);
    expect(errors.map(({ sequence, dropped }) => [sequence, dropped])).toEqual(range(1, 199).map((i) => [i, 1]));
    expect(errors[0].error.message).toContain('two different frames in one slot');
  });

  test('speech and comfort noise cannot share a slot, but two rates of speech can', () => {
    const [low, high, noise] = send(framesOf([0, 7, 8]));
    expect(picture(receive([low, at(high, 1, 0)]))).toBe('R');
    expect(picture(receive([low, at(noise, 1, 0)]))).toBe('!r');
  });

  test('a packet that is late in part says so', () => {
    const [a, b, c] = send(steady(9), { framesPerPacket: 3 });
    const events = receive([a, c, b], { delayMs: 80 });
    expect(picture(events)).toBe('rrrxxLrrrr');
    expect(events[5]).toEqual({ event: 'late', sequence: 1, dropped: 2 });
  });

  test('a late packet whose frame was recovered has dropped nothing', () => {
    const packets = send(steady(6), { repeat: 1 });
    const events = receive([...without(packets, 3), packets[3]], { delayMs: 20 });
    expect(picture(events)).toBe('rrrRrrL');
    expect(droppedIn(events)).toBe(0);
  });

  test('speech under another payload type is reported, unless the caller chose the types', () => {
    const packets = send(steady(4)).map((packet, i) => changed(packet, () => ({ payloadType: i < 2 ? 96 : 97 })));
    expect(picture(receive(packets))).toBe('!!rr');
    expect(receive(packets)[0].error.message).toContain('payloadTypes');
    expect(picture(receive(packets, { payloadTypes: [96] }))).toBe('rr');
  });

  test('repeats in packets of their own are no restart, and recover lost frames', () => {
    const frames = steady(8);
    const sent = send(frames);
    const packets = [0, 1, 2, 3, 0, 1, 4, 5, 2, 3, 6, 7, 4, 5].map((slot, i) => at(sent[slot], i, slot));
    expect(picture(receive(packets))).toBe('rrrrrrrr');
    const events = receive(without(packets, 2, 6));
    expect(picture(events)).toBe('rrRrRrrr');
    expect(bare(events)).toEqual(frames);
  });

  test('whatever the timestamps and the clock, slots go out in order, and each frame goes out or is counted', () => {
    fc.assert(
      fc.property(seeded, (random) => {
        const framesPerPacket = random.pick([1, 3]);
        let slot = 1000;
        const packets = send(steady(60), { framesPerPacket }).map((packet, i) => {
          slot += random.chance(0.8) ? framesPerPacket : random.pick([0, 0.5, -1, -7, 30, 1e5]);
          return at(packet, i, Math.abs(slot));
        });
        const arrived = network(random, packets, { loss: 0.1, copies: 0.1, reorder: random.pick([0, 6]) });
        const depacketizer = format.createDepacketizer({ delayMs: random.pick([0, 60, 600]), maxPauseMs: 4000 });
        const isLive = random.chance(0.5);
        const wait = () => (isLive ? depacketizer.advance(random.chance(0.05) ? 3000 : random.integer(0, 80)) : []);
        const events = [...arrived.flatMap((each) => [...depacketizer.push(each), ...wait()]), ...depacketizer.flush()];
        const timed = events.filter(({ timestamp }) => timestamp !== undefined);
        const follows = (each, before) => each.timestamp === before.timestamp + (before.event === 'frame' ? 160 : 0);
        expect(timed.filter((each, i) => i > 0 && each.event === 'frame' && !follows(each, timed[i - 1]))).toEqual([]);
        const out = slotsIn(events).filter(({ data }) => data.length > 0).length;
        expect(out + droppedIn(events)).toBe(new Set(arrived).size * framesPerPacket);
      }),
      { numRuns: Number(process.env.RUNS ?? 40) },
    );
  });
});
