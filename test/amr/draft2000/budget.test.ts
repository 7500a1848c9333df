import { expect, test } from 'vitest';
import { createDepacketizer, createPacketizer } from '../../../src/amr/draft2000/index.js';
import { createRandom } from '../../../src/core/random.js';
import { framesOf, network, picture, range, untrueSlots, without } from '../../support/amr.js';
import { drain } from '../../support/stage.js';

test('equations that are too hard take a tenth of real time at most, and recovery goes on after them', () => {
  const random = createRandom(1);
  const frames = framesOf(range(0, 600).map((i) => (i < 500 ? random.integer(0, 7) : 7)));
  const packets = drain(createPacketizer({ parity: { depth: 15, octets: 61 }, framesPerPacket: 1 }), frames);
  const hard = network(random, packets.slice(0, 500), { loss: 0.3, reorder: 20 });
  const start = process.cpuUsage();
  const events = drain(createDepacketizer({ redundancy: true }), [...hard, ...without(packets.slice(500), 70, 71)]);
  const { user, system } = process.cpuUsage(start);
  expect((user + system) / 1000).toBeLessThan((20 * frames.length) / 10);
  expect(untrueSlots(events, frames)).toEqual([]);
  expect(picture(events)).toMatch(/r{40}RRr{28}$/);
});
