// A call over loopback UDP in real time. A busy machine may make packets late, but cannot break what is asserted.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createDepacketizer, createPacketizer } from '../../src/amr/draft2000/index.js';
import { DTX, framesIn, picture, range, slotsIn, untrueSlots } from '../support/amr.js';

const OUTAGE = { start: 100, end: 150 };
const DELAY_MS = 300;

test('a call with parity, DTX, loss and an outage of 1 s gives every slot once and in order', async () => {
  const frames = framesIn(DTX);
  const packetizer = createPacketizer({ parity: { depth: 3 } });
  const depacketizer = createDepacketizer({ redundancy: true, delayMs: DELAY_MS });
  const [sender, receiver] = [createSocket('udp4'), createSocket('udp4')];
  for (const socket of [sender, receiver]) await once(socket.bind(0, '127.0.0.1'), 'listening');
  const events = [];
  receiver.on('message', (packet) => events.push(...depacketizer.push(packet)));

  let outDuringOutage = 0;
  try {
    const start = performance.now();
    let sent = 0;
    for (let slot = 0, last = 0; slot < frames.length; ) {
      await sleep(20);
      const now = performance.now() - start;
      // Like a sound card, the sender gives all the frames that are due, however late it is woken.
      for (; slot < frames.length && 20 * slot <= now; slot++) {
        if (slot === OUTAGE.end) {
          events.push(...depacketizer.advance(Math.max(0, 20 * slot - last)));
          last = Math.max(last, 20 * slot);
          outDuringOutage = slotsIn(events).length - OUTAGE.start;
        }
        for (const packet of packetizer.push(frames[slot])) {
          if (++sent % 17 === 0 || (slot >= OUTAGE.start && slot < OUTAGE.end)) continue;
          sender.send(packet, receiver.address().port, '127.0.0.1');
          await once(receiver, 'message');
        }
      }
      events.push(...depacketizer.advance(now - last));
      last = now;
    }
  } finally {
    sender.close();
    receiver.close();
  }
  events.push(...depacketizer.flush());

  const slots = slotsIn(events);
  expect(slots.map(({ timestamp }) => timestamp / 160)).toEqual(range(0, slots.length));
  expect(slots.length).toBeGreaterThan(frames.findLastIndex(({ type }) => type !== 15));
  expect(untrueSlots(slots.slice(0, frames.length), frames)).toEqual([]);
  expect(outDuringOutage).toBeGreaterThan(25);
  expect(picture(events)).not.toMatch(/[|!]/);
  for (const part of ['r', 'R', '.', 'x'.repeat(40)]) expect(picture(events)).toContain(part);
}, 60_000);
