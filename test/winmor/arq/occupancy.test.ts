import { expect, test } from 'vitest';
import { CLIENT, SERVER } from './air.js';
import { ACK_ALL, CONNECT, DISCONNECT, idle, probe, waiting } from './probe.js';

/** When a waiting station makes its call. */
function callsAt(link) {
  expect(link.waitOut().phase).toBe('connecting');
  return Math.round(link.state.now);
}

test.each([
  ['nothing', [], 10],
  ['a signal', [{ event: 'busy' }], 5 + 10],
  ['a pilot', [{ event: 'detect', kind: 'data' }], 5 + 20],
  ['a damaged frame', [{ event: 'error' }], 5 + 20],
  [
    "another session's frame, which is a signal too",
    [{ event: 'frame', ...ACK_ALL, sessionId: 1 }, { event: 'busy' }],
    5 + 20,
  ],
])('a station that hears %s after 5 s, before or after the command, waits its time', (_, events, expected) => {
  const [before, after] = [probe({ callsign: CLIENT, waitForClear: true }), waiting()];
  for (const link of [before, after]) for (const event of [{ event: 'tick', now: 5 }, ...events]) link.give(event);
  before.give({ event: 'connect', target: SERVER });
  expect([callsAt(before), callsAt(after)]).toEqual([expected, expected]);
});

test("somebody else's call makes it wait for WINMOR", () => {
  const link = probe({ callsign: CLIENT, waitForClear: true });
  link.give({ event: 'detect', kind: 'connect' });
  link.give({ event: 'tick', now: 2 });
  expect(link.give({ event: 'connect', target: SERVER }).reports).toEqual([{ event: 'waiting', cause: 'winmor' }]);
});

test('a station that has listened to a clear channel, or lacks the option, calls at once', () => {
  const [listened, careless] = [probe({ callsign: CLIENT, waitForClear: true }), probe({ callsign: CLIENT })];
  listened.give({ event: 'tick', now: 10 });
  careless.give({ event: 'busy' });
  for (const link of [listened, careless]) {
    expect(link.give({ event: 'connect', target: SERVER })).toMatchObject({ sent: CONNECT, reports: [] });
  }
});

test('time offline or in a session is not listening, and its own peer does not count as another station', () => {
  const offline = probe({ callsign: SERVER, waitForClear: true });
  for (const event of [{ event: 'offline' }, { event: 'tick', now: 100 }, { event: 'online' }]) offline.give(event);
  const connected = idle({ waitForClear: true });
  connected.hear(DISCONNECT);
  for (const link of [offline, connected]) {
    const { now } = link.state;
    expect(link.give({ event: 'connect', target: CLIENT }).reports).toEqual([{ event: 'waiting', cause: 'listening' }]);
    expect(callsAt(link)).toBe(Math.round(now + 10));
  }
});

test('the wait takes nothing from the time for calling, and a close that came during it holds', () => {
  const link = waiting({ callTimeout: 9 });
  link.give({ event: 'close' });
  link.wait();
  expect(link.wait().rules).toEqual(['repeat-call']);
  link.hear({ kind: 'control', code: 1 });
  expect(link.hear({ kind: 'control', code: 1 }).sent).toEqual(DISCONNECT);
});

test('a call to another station is WINMOR until its end', () => {
  const link = probe({ callsign: 'W1AW', waitForClear: true });
  link.hear(CONNECT, true);
  const { now } = link.state;
  link.give({ event: 'connect', target: SERVER });
  expect(callsAt(link)).toBe(Math.round(now + 20));
});
