import { expect, test } from 'vitest';
import { createDepacketizer, createPacketizer } from '../../../src/amr/draft2000/index.js';
import { createRandom } from '../../../src/core/random.js';
import { ALL_MODES, bare, DTX, framesIn, network, picture, slotsIn, steady } from '../../support/amr.js';
import { drain } from '../../support/stage.js';

const send = (frames, options) => drain(createPacketizer(options), frames);
const good = (events) => slotsIn(events).filter(({ quality, data }) => quality && data.length > 0);
const calls = [framesIn(ALL_MODES).slice(0, 120), framesIn(DTX)];

test.each([
  { parity: 'default' },
  { parity: 'default', framesPerPacket: 2 },
  { parity: { depth: 1 }, modeRequest: 3 },
  { parity: { depth: 3 } },
  { parity: { depth: 3, octets: 2 }, framesPerPacket: 3 },
])('without redundancy, a stream of %j gives no frame, and errors that name the option', (options) => {
  const random = createRandom(1);
  for (const frames of calls) {
    const packets = send(frames, options);
    for (let start = 0; start < packets.length - 20; start += 23) {
      const events = drain(createDepacketizer(), network(random, packets.slice(start, start + 40), { loss: 0.1 }));
      expect(good(events)).toEqual([]);
      const messages = events.flatMap(({ error }) => error?.message ?? []);
      expect(messages.filter((each) => each.includes('set the redundancy option')).length).toBeGreaterThan(10);
    }
  }
});

test.each([{}, { framesPerPacket: 2 }, { repeat: 1 }])('with redundancy, a stream of %j is refused too', (options) => {
  const events = drain(createDepacketizer({ redundancy: true }), send(steady(40), options).slice(1));
  expect(good(events)).toEqual([]);
  expect(events.findLast(({ error }) => error).error.message).toContain('turn the redundancy option off');
});

test('a steady signal is not mistaken, though its parity looks like a repeat', () => {
  const frames = new Array(60).fill(steady(1)[0]);
  for (const options of [{ parity: 'default', redundancy: true }, { repeat: 1 }, { framesPerPacket: 2 }]) {
    const events = drain(createDepacketizer(options), send(frames, options).slice(20));
    expect(picture(events)).toMatch(/^[rR]{20,}$/);
  }
});

test('a damaged packet that reads only as parity costs only its own frames', () => {
  const frames = steady(20);
  const packets = send(frames, { framesPerPacket: 2 });
  // The last bit of the second frame's type, which as R_FT would not bear on the length.
  packets[5][13] ^= 0x02;
  const events = drain(createDepacketizer(), packets);
  expect(picture(events)).toBe(`!${'r'.repeat(10)}xx${'r'.repeat(8)}`);
  expect(bare(events).slice(12)).toEqual(frames.slice(12));
});
