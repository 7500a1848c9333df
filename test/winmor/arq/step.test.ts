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
  issModeShift,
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

test('a last PSN confirms the data only if it leaves nothing to send', () => {
  const completeAfter = (...frames) => {
    const link = iss(72);
    for (const frame of [ACK_ALL, ...frames]) link.hear(frame);
    return link.give({ event: 'offline' }).reports[0].complete;
  };
  expect(completeAfter(lastPsn(2))).toBe(false);
  expect(completeAfter(lastPsn(2), lastPsn(3))).toBe(true);
  expect(completeAfter(lastPsn(2), lastPsn(2), ack(0x100))).toBe(false);
  expect(completeAfter(REQUEST)).toBe(true);
});

test('acknowledged bytes put off the timeout, and a write to a busy link, or an empty one, does not', () => {
  const sender = iss(4000, { timeout: 20 });
  for (let i = 0; i < 10; i++) expect(sender.hear(ACK_ALL).phase).toBe('iss');
  for (const [link, length] of [
    [irs(undefined, { timeout: 50 }), 1],
    [idle({ timeout: 50 }), 0],
  ]) {
    link.wait(30);
    link.write(length);
    link.waitOut();
    expect(link.state.now).toBeLessThan(65);
  }
});

test('an unknown control code, or an ACK that fits no frame, is a failed sumcheck (rule 9.3)', () => {
  for (const frame of [{ kind: 'control', code: 3 }, ack(1)]) expect(issModeShift().hear(frame).rules).toEqual(['9.3']);
});

test('a frame that delivers nothing makes no report', () => {
  expect(irs().hear(data(undefined, 5, 6)).reports).toEqual([]);
});

test('a request that takes the place of a repeat is not called one, and no shift follows the last bytes', () => {
  const [unanswered, finished] = [iss(72), iss(72)];
  for (const link of [unanswered, finished]) link.give({ event: 'speed', speed: '8psk' });
  expect(step(unanswered.state, { event: 'tick', now: 30 }).actions).toMatchObject([{ frame: REQUEST, repeat: false }]);
  expect(finished.hear(ACK_ALL).sent).toEqual(IDLE);
});

test('errors have their codes, and the most that may wait is taken', () => {
  const link = idle();
  link.give({ event: 'write', data: new Uint8Array(16 * 2 ** 20) });
  expect(() => link.write(1)).toThrow(expect.objectContaining({ code: 'over-limit' }));
  expect(() => link.give({ event: 'connect', target: 'W1AW' })).toThrow(expect.objectContaining({ code: 'bad-value' }));
  expect(() => step({ phase: 'idle', now: 0 }, { event: 'close' })).toThrow('state must be from initialLink or step');
});
