// One seeded link through a hostile channel, and what must be true of it at the end.
import { concatBytes, equalBytes } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { sessionIdOf } from '../../../src/winmor/callsign.js';
import { ackBitsOf, CONTROL_CODES, LAST_PSN_FLAG } from '../../../src/winmor/control.js';
import { BANDWIDTHS, carriersOf } from '../../../src/winmor/modes.js';
import { asHeard, CLIENT, createAir, SERVER } from './air.js';

/** How much harder each modulation is to receive. */
const DIFFICULTY = { '4fsk': 0.5, '4psk': 1, '8psk': 2, '16psk': 4 };

/** Loses, repeats and damages frames. Its quality changes now and then, which makes the link shift. */
function hostileChannel(random) {
  const often = (most) => (random.chance(0.3) ? 0 : most * random.float());
  const [loss, repeats, misheard, ghosts] = [often(0.3), often(0.3), often(0.1), often(0.3)];
  const blackout = random.chance(0.15) ? random.integer(0, 200) : Infinity;
  const blackoutEnd = blackout + random.pick([20, 60, 150, Infinity]);
  const directions = { client: { failed: [], carriers: 1 }, server: { failed: [], carriers: 1 } };
  let weather = { until: 0 };

  function damageData({ frame }, direction) {
    direction.carriers = frame.blocks.length;
    const blocks = frame.blocks.map(({ psn, data }, carrier) => {
      const old = direction.failed[carrier];
      const lost = weather.faded.includes(carrier) || random.chance(weather.damage * DIFFICULTY[frame.modulation]);
      // Memory ARQ may yield what the carrier failed to give before, whatever it holds now.
      const late = lost && old?.modulation === frame.modulation && random.chance(ghosts);
      direction.failed[carrier] = lost && !late ? { psn, data, modulation: frame.modulation } : undefined;
      if (late) return { psn: old.psn, data: old.data, combined: true };
      return lost ? undefined : { psn, data, combined: old !== undefined };
    });
    return { ...frame, blocks, matchesSession: blocks.some(Boolean) || random.chance(0.5) };
  }

  /** An 8-bit CRC lets some damaged ACKs through. Two in a row that agree are too rare to guard against. */
  function mishear({ bits }, direction, other) {
    direction.misheard = !direction.misheard && random.chance(misheard);
    if (!direction.misheard) return bits;
    if (bits & LAST_PSN_FLAG) return ackBitsOf([true]);
    if (random.chance(0.1)) return LAST_PSN_FLAG | random.integer(0, 255);
    return ackBitsOf(Array.from({ length: other.carriers }, () => random.chance(0.8)));
  }

  return (transmission, from) => {
    const { frame, start } = transmission;
    const [direction, other] =
      from === 'client' ? [directions.client, directions.server] : [directions.server, directions.client];
    if (start >= weather.until) {
      weather = {
        until: start + random.integer(20, 200),
        damage: often(0.3),
        faded: random.distinct(random.pick([0, 0, 1, 4]), 15),
      };
    }
    if (frame.kind === 'control') direction.failed = [];
    if (start >= blackout && start < blackoutEnd) return {};
    if (random.chance(loss)) return random.chance(0.5) ? {} : { detected: true, heard: { event: 'error' } };
    let heard = frame;
    if (frame.kind === 'data') heard = damageData(transmission, direction);
    if (frame.kind === 'ack') heard = { ...frame, bits: mishear(frame, direction, other) };
    // Nothing could tell a copy of an ACK from the real one if it came after the next frame had been sent.
    const copies = random.chance(repeats) ? [random.float() * (frame.kind === 'ack' ? 1.9 : 9)] : [];
    return { heard: asHeard(heard), detected: random.chance(0.8), copies };
  };
}

/** Mostly a few frames' worth, but often enough for the PSN to wrap. */
function payloadOf(random, bandwidth) {
  const wraps = random.chance(bandwidth >= 1000 ? 0.12 : 0.01);
  return random.bytes(wraps ? random.integer(18_000, 28_000) : random.integer(0, 250 * carriersOf(bandwidth)));
}

/** Runs one link. `faults` lists what went wrong; the rest tells what the run covered. */
export function runModel(seed, rules) {
  const random = createRandom(seed);
  const bandwidth = random.pick(BANDWIDTHS);
  const delay = random.chance(0.3) ? 0 : 1.5 * random.float();
  const air = createAir({ server: { bandwidth }, channel: hostileChannel(random), delay, rules });
  const payloads = {
    client: payloadOf(random, bandwidth),
    server: random.chance(0.5) ? payloadOf(random, bandwidth) : new Uint8Array(),
  };
  let lastWrite = 0;
  for (const name of ['client', 'server']) {
    const cut = random.chance(0.3) ? random.integer(0, payloads[name].length) : payloads[name].length;
    air.plan(0, name, { event: 'write', data: payloads[name].subarray(0, cut) });
    if (cut < payloads[name].length) {
      lastWrite += 30 * random.float();
      air.plan(lastWrite, name, { event: 'write', data: payloads[name].subarray(cut) });
    }
    while (random.chance(0.4)) air.plan(100 * random.float(), name, { event: 'break' });
    if (random.chance(0.02)) air.plan(100 * random.float(), name, { event: 'abort' });
  }
  air.plan(0, 'client', { event: 'connect', target: SERVER });
  if (random.chance(0.05)) air.plan(2 * random.float(), 'server', { event: 'connect', target: CLIENT });
  if (random.chance(0.95)) air.plan(lastWrite, 'client', { event: 'close' });
  if (random.chance(0.3)) air.plan(lastWrite, 'server', { event: 'close' });
  if (random.chance(0.1)) {
    const stale = random.pick([
      { kind: 'connect', caller: CLIENT, target: SERVER },
      { kind: 'control', code: CONTROL_CODES.disconnect, sessionId: sessionIdOf(CLIENT, SERVER) },
    ]);
    air.plan(2 + 100 * random.float(), 'server', asHeard(stale));
  }

  const faults = air.run(30_000) ? [] : ['a station is still connected'];
  for (const [sender, receiver] of [
    [air.client, air.server],
    [air.server, air.client],
  ]) {
    faults.push(...faultsOf(payloads[sender.name], sender, receiver));
  }
  const data = air.log.filter(({ frame }) => frame.kind === 'data');
  return {
    faults,
    air,
    complete: [air.client, air.server].every(({ ends }) => ends[0]?.complete),
    twoWay: [air.client, air.server].every(({ ends }) => ends[0]?.received > 0),
    wrapped: data.some(({ frame }) => frame.blocks.some(({ psn }) => psn === 255)),
  };
}

/** A station's sessions each send their own stretch of its payload, and at most one of them gets any through. */
function faultsOf(payload, sender, receiver) {
  const arrivals = receiver.sessions.map((chunks) => concatBytes(chunks));
  let offset = 0;
  const stretches = sender.ends.map((end) => {
    offset += end.written;
    return { ...end, bytes: payload.subarray(offset - end.written, offset) };
  });
  const faults = [];
  if (
    !arrivals.every(
      (got) => got.length === 0 || stretches.some(({ bytes }) => equalBytes(got, bytes.subarray(0, got.length))),
    )
  ) {
    faults.push('what arrived is not a prefix of what was sent');
  }
  if (
    stretches.some(
      ({ complete, bytes }) => complete && bytes.length > 0 && !arrivals.some((got) => equalBytes(got, bytes)),
    )
  ) {
    faults.push('success was reported for bytes that did not arrive');
  }
  return faults;
}
