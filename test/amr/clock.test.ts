// Live use, on simulated time.
import { describe, expect, test } from 'vitest';
import * as draft2000 from '../../src/amr/draft2000/index.js';
import * as rfc4867 from '../../src/amr/rfc4867/index.js';
import { createRandom } from '../../src/core/random.js';
import { changed, DTX, framesIn, framesOf, picture, range, slotsIn, steady, untrueSlots } from '../support/amr.js';

/**
 * Sends frame i at 20 × i ms, and advances the receiver every `tick` ms. `arrive` gives the time at which a packet
 * comes, or nothing if it is lost. Each event gets the time at which it came out.
 */
function call(format, options, frames, arrive = (time) => time, { tick = 20, alter = (packet, _) => packet } = {}) {
  const packetizer = format.createPacketizer(options);
  const depacketizer = format.createDepacketizer(options);
  const queue = frames
    .flatMap((frame, i) => packetizer.push(frame).map((packet) => [arrive(20 * i), alter(packet, i)]))
    .filter(([time]) => time !== undefined)
    .sort((a, b) => a[0] - b[0]);
  const events = [];
  const take = (found, time) => events.push(...found.map((event) => ({ ...event, time })));
  for (let time = 0, next = 0; next < queue.length; time += tick) {
    for (; queue[next]?.[0] < time; next++) take(depacketizer.push(queue[next][1]), queue[next][0]);
    take(depacketizer.advance(tick), time);
  }
  take(depacketizer.flush(), queue.at(-1)[0]);
  return events;
}

const slotNumbers = (events) => slotsIn(events).map(({ timestamp }) => timestamp / 160);
const longestWait = (events) => Math.max(...slotsIn(events).map(({ time, timestamp }) => time - timestamp / 8));
const dtx = framesIn(DTX);
const speech = steady(3000, 0);

describe.each([
  ['the draft with parity', draft2000, { parity: { depth: 3 }, redundancy: true }],
  ['RFC 4867 with repeats', rfc4867, { repeat: 1 }],
])('%s', (_, format, protection) => {
  test.each([
    [60, 2000],
    [200, 1000],
    [200, 5500],
    [600, 3000],
  ])('with DTX, loss and an outage, no slot is more than 20 ms past a delay of %i', (delayMs, outage) => {
    const random = createRandom(outage);
    const isLost = (time) => time > 0 && ((time >= outage && time < outage + 1000) || random.chance(0.05));
    const arrive = (time) => (isLost(time) ? undefined : time + 15 * random.float());
    const events = call(format, { ...protection, delayMs }, dtx, arrive);
    expect(slotNumbers(events)).toEqual(range(0, slotsIn(events).length));
    expect(slotsIn(events).length).toBeGreaterThan(385);
    expect(longestWait(events)).toBeLessThanOrEqual(delayMs + 20);
    expect(picture(events)).toMatch(/x{35}/);
    expect(picture(events)).toContain('R');
    expect(picture(events)).not.toMatch(/[|!]/);
    if (delayMs > 160) expect(untrueSlots(events, dtx)).toEqual([]);
  });
});

test('the clock starts with the first packet, and counts fractions', () => {
  const depacketizer = rfc4867.createDepacketizer({ delayMs: 100 });
  expect(depacketizer.advance(5000)).toEqual([]);
  expect(depacketizer.push(rfc4867.createPacketizer().push(speech[0])[0])).toEqual([]);
  expect([99.5, 0.5, 19, 1, 60].map((ms) => picture(depacketizer.advance(ms)))).toEqual(['', 'r', '', 'x', 'xxx']);
  expect(depacketizer.flush()).toEqual([]);
  expect(depacketizer.advance(5000)).toEqual([]);
  for (const ms of [-1, Number.NaN, Infinity, undefined]) expect(() => depacketizer.advance(ms)).toThrow('ms must be');
});

test('empty slots stop at maxPauseMs', () => {
  const depacketizer = rfc4867.createDepacketizer({ maxPauseMs: 1000 });
  depacketizer.push(rfc4867.createPacketizer().push(speech[0])[0]);
  expect(picture(depacketizer.advance(1e15))).toBe(`r${'x'.repeat(50)}`);
});

test.each([{}, { framesPerPacket: 5 }, { framesPerPacket: 2, interleaving: 8 }])(
  'with %j, a clean call loses nothing at any delay',
  (options) => {
    for (const delayMs of [0, 40, 160, 600]) {
      const events = call(rfc4867, { ...options, delayMs }, speech.slice(0, 200));
      expect(picture(events)).toBe('r'.repeat(200));
    }
  },
);

test.each([20, 100, 160, 180, 600])('pauses are silent and not lost, with a delay of %i', (delayMs) => {
  const events = call(rfc4867, { delayMs }, dtx);
  expect(picture(events)).toMatch(/^[r.]+$/);
  expect(untrueSlots(events, dtx)).toEqual([]);
});

test('real time vouches for the lone packet after a long hold', () => {
  const frames = framesOf([7, 8, ...new Array(300).fill(15), 8, ...new Array(7).fill(15), 8]);
  expect(picture(call(rfc4867, { delayMs: 40 }, frames))).toBe(`rr${'.'.repeat(7)}${'x'.repeat(292)}.r.......r`);
});

test('packets that were held up are late, and no slot comes twice', () => {
  const arrive = (time) => (time >= 1000 && time < 2000 ? 2000 : time);
  const events = call(rfc4867, { delayMs: 200 }, speech.slice(0, 150), arrive);
  expect(picture(events)).toBe(`${'r'.repeat(50)}${'x'.repeat(41)}${'L'.repeat(41)}${'r'.repeat(59)}`);
  expect(slotNumbers(events)).toEqual(range(0, 150));
});

test.each([0.99, 1.01])('a sender whose clock runs at %f of ours loses nothing in a minute', (rate) => {
  const arrive = (time) => (time >= 58_000 && time < 59_000 ? undefined : time / rate);
  const events = call(rfc4867, { delayMs: 100 }, speech, arrive);
  expect(picture(events)).toBe(`${'r'.repeat(2900)}${'x'.repeat(50)}${'r'.repeat(50)}`);
  const wait = events[2900].time - 58_000 / rate;
  expect(wait).toBeGreaterThan(40);
  expect(wait).toBeLessThanOrEqual(120);
});

test('a path that becomes slower for good is waited for', () => {
  const events = call(rfc4867, { delayMs: 100 }, speech.slice(0, 200), (time) => time + (time >= 1000 ? 500 : 0));
  expect(picture(events)).toMatch(/^r{50}[xL]+r{115,}$/);
  expect(slotNumbers(events)).toEqual(range(0, 200));
});

test('a sender whose timestamps stood still during a hold restarts', () => {
  const events = call(rfc4867, { delayMs: 100 }, speech.slice(0, 200), (time) => time + (time >= 1000 ? 30_000 : 0));
  expect(picture(events)).toMatch(/^r{50}x{1490}[xL]+\|r{139,}$/);
});

test('a sender that restarts has its own clock', () => {
  const alter = (packet, i) => (i < 50 ? packet : changed(packet, ({ timestamp }) => ({ timestamp: timestamp + 2e9 })));
  const events = call(rfc4867, { delayMs: 100 }, speech.slice(0, 100), undefined, { alter });
  expect(picture(events)).toBe(`${'r'.repeat(50)}|${'r'.repeat(50)}`);
});

test('a slow first packet, and a caller that wakes only once a second, lose nothing', () => {
  const frames = speech.slice(0, 300);
  expect(picture(call(rfc4867, { delayMs: 100 }, frames, (time) => Math.max(time, 700)))).toBe('r'.repeat(300));
  expect(picture(call(rfc4867, { delayMs: 100 }, frames, undefined, { tick: 1000 }))).toBe('r'.repeat(300));
});
