import { expect, test } from 'vitest';
import { CLIENT, createAir, SERVER } from './air.js';
import { ack, connecting, DISCONNECT, IDLE, idle, irs } from './probe.js';

const morseId = true;
/** At 20 words a minute a dot lasts 60 ms. By ITU-R M.1677, AB1CD is 61 dots long and N0CALL 73. */
const SECONDS = { AB1CD: 61 * 0.06, N0CALL: 73 * 0.06 };

const identification = (text, start) => ({
  event: 'identify',
  text,
  wpm: 20,
  start: expect.closeTo(start, 1),
  end: expect.closeTo(start + SECONDS[text], 1),
});

function closing() {
  const link = idle({ caller: true, morseId });
  link.give({ event: 'close' });
  link.hear(IDLE);
  return link;
}

test.each([
  ['IDLE (rule 1.4)', () => idle({ morseId }), 'AB1CD'],
  ['IRS', () => irs(undefined, { morseId }), 'AB1CD'],
  ['DISCONNECTING', closing, 'N0CALL'],
])('in %s, the callsign follows the ACK(0) that answers a disconnect request', (_, start, text) => {
  const link = start();
  const { sent, reports } = link.hear(DISCONNECT);
  expect(sent).toEqual(ack(0));
  expect(reports.slice(1)).toEqual([identification(text, link.state.now + 0.1 + 1.056 + 0.5)]);
});

test('the station that asked lets the other identify first', () => {
  const link = closing();
  const { reports } = link.hear(ack(0));
  expect(reports.slice(1)).toEqual([identification('N0CALL', link.state.now + 0.5 + SECONDS.AB1CD + 0.5)]);
});

test('a call or a disconnect request that goes unanswered, or a call that is aborted, is followed by it too', () => {
  const aborted = connecting({ morseId });
  aborted.give({ event: 'abort' });
  for (const link of [connecting({ morseId }), closing(), aborted]) {
    expect(link.waitOut().reports.slice(1)).toEqual([identification('N0CALL', link.state.now + 0.5)]);
  }
});

test('there is none by default, on going offline, or for a repeated request (rule 2.2)', () => {
  const again = idle({ morseId });
  again.hear(DISCONNECT);
  const results = [idle().hear(DISCONNECT), idle({ morseId }).give({ event: 'offline' }), again.hear(DISCONNECT)];
  expect(results.map(({ reports }) => reports.map(({ event }) => event))).toEqual([
    ['disconnected'],
    ['disconnected'],
    [],
  ]);
});

test('a call that is made at once waits for the end of the Morse', () => {
  const air = createAir({ server: { morseId } });
  air.plan(0, 'client', { event: 'connect', target: SERVER });
  air.plan(0, 'client', { event: 'close' });
  air.run();
  const answer = air.log.at(-1);
  air.plan(answer.end + 0.2, 'server', { event: 'connect', target: CLIENT });
  air.run(answer.end + 1);
  expect(air.log.at(-1)).toMatchObject({
    name: 'CONREQ',
    start: expect.closeTo(answer.end + 0.5 + SECONDS.AB1CD + 0.1, 1),
  });
});
