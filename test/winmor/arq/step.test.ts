import { expect, test } from 'vitest';
import { MAX_PENDING, step } from '../../../src/winmor/arq/step.js';
import { SERVER } from './air.js';
import {
  ACK_ALL,
  ack,
  brief,
  CONNECT,
  DISCONNECT,
  data,
  disconnected,
  IDLE,
  idle,
  irs,
  iss,
  lastPsn,
  REQUEST,
} from './probe.js';

test('a second copy of an ACK does not acknowledge the next frame', () => {
  const link = iss(1000);
  link.hear(ACK_ALL);
  const { now, sent } = link.state;
  for (const time of [now, now + 3, sent.end + 0.5]) {
    link.give({ event: 'tick', now: time });
    expect(link.give({ event: 'frame', ...ACK_ALL }).rules).toEqual([]);
  }
  expect(brief(link.wait().sent)).toBe('4psk 4s 5s 6s');
});

test('an ACK for carriers that were not sent is ignored', () => {
  expect(iss(1000).hear(ack(0x03c0)).rules).toEqual([]);
});

test('a repeat waits for a frame that has begun', () => {
  const link = iss(1000, { caller: true });
  link.give({ event: 'tick', now: link.state.sent.end + 1 });
  link.give({ event: 'detect', kind: 'data' });
  expect(link.wait().waited).toBeGreaterThan(6.6);
});

test('success needs more than the last ACK: the receiver must have let the idle pass', () => {
  const [unconfirmed, confirmed, agreed] = [iss(72), iss(72), iss(72)];
  for (const link of [unconfirmed, confirmed, agreed]) link.hear(ACK_ALL);
  confirmed.hear(IDLE);
  agreed.hear(lastPsn(3));
  expect([unconfirmed, confirmed, agreed].map((link) => link.give({ event: 'offline' }).reports[0])).toMatchObject([
    { acknowledged: 72, complete: false },
    { acknowledged: 72, complete: true },
    { acknowledged: 72, complete: true },
  ]);
});

test('data that is written late to an idle link gets the whole timeout', () => {
  const link = idle({ timeout: 50 });
  link.wait(40);
  link.write(1);
  link.waitOut();
  expect(link.state.now).toBeGreaterThan(90);
});

test('neither written nor heard bytes are aliased', () => {
  const link = idle();
  const written = Buffer.from([1, 2, 3]);
  link.give({ event: 'write', data: written });
  written.fill(0);
  link.hear(IDLE).sent.blocks[0].data.fill(0);
  expect(link.wait().sent.blocks[0].data).toEqual(Uint8Array.of(1, 2, 3));

  const first = data(undefined, 2, 3);
  const receiver = irs(first);
  first.blocks[1].data.fill(0);
  expect(receiver.hear(data(1, 0, 0)).reports[0].data).toEqual(Uint8Array.of(1, 2, 3));
});

test.each([
  [{ event: 'tick', now: -1 }, /^now must be a number from 0/],
  [{ event: 'tick', now: Number.NaN }, /^now must be/],
  [{ event: 'connect', target: SERVER }, /^target must be another station/],
  [{ event: 'connect', target: 'A/P' }, /^target must be 1 to 7/],
  [{ event: 'write', data: 'text' }, /^data must be a Uint8Array/],
  [{ event: 'write', data: new Uint8Array(MAX_PENDING + 1) }, /^at most 16777216 bytes may wait/],
  [{ event: 'speed', speed: 'fast' }, /^speed must be one of/],
  [{ event: 'dial' }, /^event must be the name of a link event, but is "dial"/],
  [undefined, /^event must be an object/],
])('bad command %# is refused', (event, message) => {
  expect(() => step(disconnected().state, event)).toThrow(message);
});

test('the command speed shifts at the next ACK that leaves data, once, and holds for later sessions', () => {
  const link = iss(1000);
  link.give({ event: 'speed', speed: '4fsk-narrow' });
  expect(link.hear(ACK_ALL).sent).toEqual(REQUEST);
  expect(brief(link.hear(lastPsn(3)).sent)).toBe('4fsk 4');
  expect(brief(link.hear(ack(0x80)).sent)).toBe('4fsk 5');
  for (const frame of [DISCONNECT, CONNECT]) link.hear(frame);
  link.write(1);
  expect(brief(link.hear(IDLE).sent)).toBe('4fsk 1');
});
