// Whole sessions over slow paths, at the level of frames.
import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { asHeard, createAir, SERVER } from './air.js';
import { PAYLOAD } from './probe.js';

/** Both stations send 700 bytes, and the transmissions that `lost` counts are not heard. */
function session(delay, lost = []) {
  let count = 0;
  const channel = ({ frame }) => (lost.includes(count++) ? {} : { heard: asHeard(frame), detected: false });
  const air = createAir({ server: { bandwidth: 500 }, channel, delay });
  const payloads = { client: PAYLOAD.slice(0, 700), server: PAYLOAD.slice(700, 1400) };
  for (const [name, data] of Object.entries(payloads)) air.plan(0, name, { event: 'write', data });
  air.plan(0, 'client', { event: 'connect', target: SERVER });
  air.plan(0, 'client', { event: 'close' });
  air.run();
  const arrived = [air.server, air.client].map(({ sessions }) => concatBytes(sessions[0]).join());
  const whole = arrived.join() === `${payloads.client},${payloads.server}`;
  const ends = [...air.client.ends, ...air.server.ends].map(({ reason, complete }) => `${reason} ${complete}`);
  return { log: air.log, outcome: `${whole}, ${ends.join(', ')}` };
}

const CLOSED = 'true, closed true, peer true';

test('with every delay from 0 to 1.5 s each way, a session has the same frames as with none', () => {
  const names = ({ log }) => log.map(({ name }) => name).join();
  const expected = names(session(0));
  for (let delay = 0; delay <= 1500; delay += 50) {
    const run = session(delay / 1000);
    expect([delay, run.outcome, names(run)]).toEqual([delay, CLOSED, expected]);
  }
});

test.each([0.55, 1.5])('with %f s each way, a session closes whichever frame is lost', (delay) => {
  for (const lost of session(delay).log.keys()) expect([lost, session(delay, [lost]).outcome]).toEqual([lost, CLOSED]);
});
