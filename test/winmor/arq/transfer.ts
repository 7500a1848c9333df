// Whole simulated transfers, for the tests and the benchmark.
import { concatBytes, equalBytes } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { createChannel } from '../../../src/dsp/channel.js';
import { simulate } from '../../../src/winmor/arq/simulation.js';
import { createStation } from '../../../src/winmor/arq/station.js';
import { BLOCK_LAYOUTS, carriersOf } from '../../../src/winmor/modes.js';
import { CLIENT, SERVER } from './air.js';

/** Appendix A's bytes a minute, for each bandwidth's own carriers. */
export const WORKSHEET = Object.entries({
  2000: [12_280, 8186, 3127, 2170],
  1000: [5731, 3820, 1459, 1013],
  500: [2456, 1637, 625, 434],
  200: [819, 546, 208, 145],
}).flatMap(([bandwidth, rates]) =>
  ['16psk', '8psk', '4psk', '4fsk'].map((speed, i) => [Number(bandwidth), speed, rates[i]] as const),
);

/** Runs a simulation to its end. */
export function transfer(data, options) {
  const simulation = simulate(data, options);
  for (;;) {
    const { done, value } = simulation.next();
    if (done) return value;
  }
}

/** The bytes a minute over some whole frames of one mode on a clean channel. */
export function steadyThroughput(bandwidth, speed, frames) {
  const data = createRandom(1).bytes(frames * carriersOf(bandwidth) * BLOCK_LAYOUTS[speed].data);
  const { received, dataSeconds } = transfer(data, { bandwidth, speed, seed: 1 });
  return (60 * received.length) / dataSeconds;
}

/** Two stations `delay` seconds apart, each with `bytes` to send. A share `loss` of their frames is wiped out. */
export function converse({ delay, bytes, loss = 0, seed = 1, station = {}, channel = {} }) {
  const random = createRandom(seed);
  const chunk = 160;
  const parties = [CLIENT, SERVER].map((callsign, i) => ({
    station: createStation({ callsign, ...station }),
    channel: createChannel({ sampleRate: 8000, seed: 2 * seed + i, ...channel }),
    payload: random.bytes(bytes),
    // A chunk is on its way while the next is made, so that is the least delay.
    inFlight: new Float32Array(Math.max(chunk, Math.round(8000 * delay))),
    events: [],
    lost: false,
  }));
  for (const { station, payload } of parties) station.command({ event: 'write', data: payload });
  const [client, server] = parties;
  client.station.command({ event: 'connect', target: SERVER });
  client.station.command({ event: 'close' });
  while (parties.some(({ station }) => station.link.phase !== 'disconnected')) {
    const heard = [server, client].map(({ channel, inFlight }) => channel.push(inFlight.subarray(0, chunk)));
    for (const [i, party] of parties.entries()) {
      const { audio, events } = party.station.push(heard[i]);
      party.events.push(...events);
      if (events.some(({ event }) => event === 'send')) party.lost = random.chance(loss);
      party.inFlight.copyWithin(0, chunk).set(party.lost ? audio.fill(0) : audio, party.inFlight.length - chunk);
    }
  }
  const received = ({ events }) => concatBytes(events.flatMap(({ data }) => (data ? [data] : [])));
  const events = parties.flatMap((party) => party.events);
  const ends = events.filter(({ event }) => event === 'disconnected');
  return {
    whole: equalBytes(received(server), client.payload) && equalBytes(received(client), server.payload),
    ends: ends.map(({ reason, complete }) => (complete ? reason : `${reason} (incomplete)`)).join(', '),
    repeats: events.filter(({ repeat }) => repeat).length,
    seconds: client.station.link.now,
  };
}
