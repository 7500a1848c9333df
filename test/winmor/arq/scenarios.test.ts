// The two sessions of section 7. Its tables give the state in which a station hears a frame in some rows, and the
// state that it goes to in others, so each row here has both.
import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { asHeard, createAir, SERVER } from './air.js';

/** Each station has three frames' worth. `lost` counts transmissions from 0. */
function play(lost) {
  let count = 0;
  const channel = ({ frame }) => (lost.includes(count++) ? {} : { heard: asHeard(frame), detected: true });
  const air = createAir({ client: { speed: '4psk' }, server: { bandwidth: 500, speed: '4psk' }, channel });
  const [up, down] = [1, 2].map((seed) => createRandom(seed).bytes(200));
  air.plan(0, 'client', { event: 'write', data: up });
  air.plan(0, 'server', { event: 'write', data: down });
  air.plan(0, 'client', { event: 'connect', target: SERVER });
  air.plan(0, 'client', { event: 'close' });
  expect(air.run()).toBe(true);
  expect(concatBytes(air.server.sessions[0])).toEqual(up);
  expect(concatBytes(air.client.sessions[0])).toEqual(down);
  expect([...air.client.ends, ...air.server.ends]).toMatchObject([
    { reason: 'closed', complete: true },
    { reason: 'peer', complete: true },
  ]);
  return air.log.map(
    ({ from, before, after, name, repeat }, i) =>
      `${from} ${before} > ${after}: ${name}${repeat ? ' (repeat)' : ''}${lost.includes(i) ? ' (lost)' : ''}`,
  );
}

const FORWARDING = [
  'client idle > irs: ACK',
  'server iss > iss: DATA',
  'client irs > irs: ACK',
  'server iss > iss: DATA',
  'client irs > irs: ACK',
  'server iss > idle: IDLE',
  'client irs > iss: DATA',
  'server idle > irs: ACK',
  'client iss > iss: DATA',
  'server irs > irs: ACK',
  'client iss > iss: DATA',
  'server irs > irs: ACK',
  'client iss > idle: IDLE',
  'server irs > idle: IDLE',
];

test('scenario 7.1: a typical forwarding session', () => {
  expect(play([])).toEqual([
    'client disconnected > connecting: CONREQ',
    'server connect-pending > idle: IDLE',
    'client connecting > idle: IDLE',
    'server idle > iss: DATA',
    ...FORWARDING,
    'client idle > disconnecting: DISCONNECT REQ',
    'server idle > disconnected: ACK(0)',
  ]);
});

test('scenario 7.2: a session with errors and delays', () => {
  expect(play([0, 2, 6, 22, 24])).toEqual([
    'client disconnected > connecting: CONREQ (lost)',
    'client connecting > connecting: CONREQ (repeat)',
    'server connect-pending > idle: IDLE (lost)',
    'client connecting > connecting: CONREQ (repeat)',
    'server idle > idle: IDLE',
    'client connecting > idle: IDLE',
    'server idle > iss: DATA (lost)',
    'server iss > iss: DATA (repeat)',
    ...FORWARDING,
    'client idle > disconnecting: DISCONNECT REQ (lost)',
    'client disconnecting > disconnecting: DISCONNECT REQ (repeat)',
    'server idle > disconnected: ACK(0) (lost)',
    'client disconnecting > disconnecting: DISCONNECT REQ (repeat)',
    'server disconnected > disconnected: ACK(0)',
  ]);
});
