// The figures are those of the table of timers in docs/winmor-link.md. A short frame lasts 1.056 s.
import { describe, expect, test } from 'vitest';
import { initialLink, roundTripSeconds } from '../../../src/winmor/arq/state.js';
import { step } from '../../../src/winmor/arq/step.js';
import { CLIENT } from './air.js';
import {
  ACK_ALL,
  BREAK,
  CONNECT,
  connecting,
  DISCONNECT,
  data,
  disconnected,
  disconnecting,
  IDLE,
  idle,
  irs,
  iss,
  issModeShift,
  lastPsn,
  REQUEST,
} from './probe.js';

/** The waits before the next repeats. The probe ticks every 50 ms. */
const waits = (link, count) => Array.from({ length: count }, () => link.wait().waited);
const about = (...seconds) => seconds.map((each) => expect.closeTo(each + 0.025, 1));

describe('the round trip', () => {
  test.each([0.15, 1.2, 3.12, 3.95])('of %f s is measured by both stations from the opening idles', (roundTrip) => {
    for (const caller of [true, false])
      expect(roundTripSeconds(idle({ caller, roundTrip }).state)).toBeCloseTo(roundTrip, 6);
  });

  test('is unknown until an answer has been timed, and again after the session', () => {
    const link = disconnected();
    link.hear(CONNECT);
    expect(roundTripSeconds(link.state)).toBeUndefined();
    link.hear(IDLE);
    link.hear(DISCONNECT);
    link.hear(ACK_ALL);
    expect(roundTripSeconds(link.state)).toBeUndefined();
  });

  test('is not taken from a frame that may be a repeat, or that comes too late for an answer', () => {
    const repeated = connecting({ roundTrip: 1 });
    repeated.wait();
    repeated.hear(IDLE);
    expect(roundTripSeconds(repeated.state)).toBeUndefined();

    const link = irs();
    link.roundTrip = 2;
    link.hear(data(4, 5, 6));
    link.hear(REQUEST);
    link.roundTrip = 4.05;
    link.hear(IDLE);
    expect(roundTripSeconds(link.state)).toBeCloseTo(0.15, 6);
  });

  test.each([
    ['an ACK', () => iss(1000), ACK_ALL],
    ['a break', () => iss(1000), BREAK],
    ['a last PSN', issModeShift, lastPsn(3)],
  ])('grows with %s, even after a repeat, and never shrinks', (_, start, answer) => {
    const link = start();
    link.wait();
    link.roundTrip = 0.9;
    link.hear(answer);
    link.roundTrip = 0.2;
    link.hear(ACK_ALL);
    expect(roundTripSeconds(link.state)).toBeCloseTo(0.9, 6);
  });
});

describe('the wait before a repeat', () => {
  test.each([
    [0.15, [2.056, 2.056, 2.056, 5.056], [2.756, 2.756, 2.756, 15], 15, 19],
    [1.3, [3.056, 3.056, 3.056, 5.056], [3.756, 3.756, 3.756, 16], 16, 21],
    [3.9, [5.056, 5.056, 5.056, 5.056], [5.756, 5.756, 5.756, 18], 18, 25],
  ])('with a round trip of %f s', (roundTrip, callers, answerers, callersIdle, answerersIdle) => {
    expect(waits(iss(1000, { caller: true, roundTrip }), 4)).toEqual(about(...callers));
    expect(waits(iss(1000, { roundTrip }), 4)).toEqual(about(...answerers));
    expect(waits(idle({ caller: true, roundTrip }), 1)).toEqual(about(callersIdle));
    const closing = idle({ roundTrip });
    closing.give({ event: 'close' });
    expect(waits(closing, 1)).toEqual(about(answerersIdle));
  });

  test('of a call allows for the slowest path, and the lower callsign listens for longer', () => {
    expect(waits(connecting(), 4)).toEqual(about(5.056, 5.056, 5.056, 5.056));
    const lower = disconnected();
    lower.give({ event: 'connect', target: CLIENT });
    expect(waits(lower, 5)).toEqual(about(5.756, 5.756, 5.756, 11, 5.756));
  });

  test('of a disconnect request is never the long one', () => {
    expect(waits(disconnecting(), 5)).toEqual(about(2.056, 2.056, 2.056, 2.056, 2.056));
  });

  test('follows answerDelay', () => {
    expect(waits(iss(1000, { caller: true, answerDelay: 2.5, roundTrip: 1.3 }), 1)).toEqual(about(4.556));
  });
});

test('a frame starts after the turnaround, and lasts 16 ms more for each symbol of leader extension', () => {
  const link = initialLink({ callsign: CLIENT, turnaround: 0.25, leaderExtension: 16 });
  const [{ start, end }] = step(link, { event: 'connect', target: 'W1AW' }).actions;
  expect([start, end]).toEqual([0.25, expect.closeTo(0.25 + 2.736 + 0.256, 6)]);
});

test('a damaged frame is the answer (rule 9.3) if it ends within a quarter of a second of the wait', () => {
  const rulesAfter = (seconds) => {
    const link = issModeShift();
    link.give({ event: 'tick', now: link.state.sent.end + seconds });
    return link.give({ event: 'error' }).rules;
  };
  expect([0.8, 0.82, 2.3, 2.32].map(rulesAfter)).toEqual([[], ['9.3'], ['9.3'], []]);
});
