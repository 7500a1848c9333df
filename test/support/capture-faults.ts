// Random calls with the faults of senders and of networks, and the frames that a receiver who knew all would get.
import * as draft from '../../src/amr/draft2000/index.js';
import * as rfc from '../../src/amr/rfc4867/index.js';
import { concatBytes } from '../../src/core/bytes.js';
import { createRandom } from '../../src/core/random.js';
import { bare, framesOf, randomSpeech, range } from './amr.js';
import { B, byTime, C, call, EPOCH, edit, sdp, wireOf } from './capture.js';
import { drain } from './stage.js';

function legalOptions(random) {
  const common = {
    framesPerPacket: random.pick([1, 1, 1, 2, 3, 5]),
    repeat: random.pick([0, 0, 0, 1, 2]),
    sequence: random.integer(0, 0xffff),
    timestamp: random.integer(0, 0xffffffff),
    modeRequest: random.chance(0.3) ? random.integer(0, 7) : undefined,
  };
  if (random.chance(0.15)) {
    const parity = common.repeat ? undefined : random.pick([undefined, 'default', { depth: random.integer(1, 5) }]);
    return { ...common, format: 'draft2000', parity, redundancy: parity !== undefined };
  }
  const octetAlign = random.chance(0.6);
  const isInterleaved = octetAlign && !common.repeat && random.chance(0.3);
  return {
    ...{ ...common, octetAlign, wideband: random.chance(0.5), channels: random.pick([1, 1, 1, 1, 2, 3]) },
    ...{ crc: octetAlign && random.chance(0.3), robustSorting: octetAlign && random.chance(0.3) },
    interleaving: isInterleaved ? common.framesPerPacket * random.integer(1, 6) : undefined,
  };
}

function speechFor(random, count: number, { wideband = false, channels = 1 }) {
  const [pauses, isSteady] = [random.chance(0.5), random.chance(0.3)];
  const tracks = range(0, channels).map(() =>
    isSteady ? framesOf(new Array(count).fill(7), wideband, random) : randomSpeech(random, count, { wideband, pauses }),
  );
  return range(0, count).flatMap((i) => tracks.map((frames) => frames[i]));
}

const rescaled = (packets, factor: number, from: number) => {
  const origin = packets[from].timestamp;
  return edit(
    packets,
    ({ timestamp }) => ({ timestamp: origin + Math.round(((timestamp - origin) | 0) * factor) }),
    from,
  );
};

/** Each changes the packets from `from` on, or up to `to`. */
export const SENDER_FAULTS = {
  'stuck timestamps': (packets, { from, to }) =>
    edit(packets, () => ({ timestamp: packets[from].timestamp }), from, to),
  'timestamps at another rate': (packets, { random }) => rescaled(packets, random.pick([0.5, -1 / 160]), 0),
  'timestamps that run too fast': (packets, { random, from, channels = 1 }) =>
    rescaled(packets, random.pick([2, 3, 6, Math.max(2, channels)]), from),
  'a short timestamp jump': (packets, { random, at, wideband, shortest }) => {
    const jump = (wideband ? 320 : 160) * random.integer(shortest, random.pick([shortest + 4, 49]));
    const marker = packets[at].marker || random.chance(0.5);
    return edit(packets, ({ timestamp }, i) => ({ timestamp: timestamp + jump, ...(i === at && { marker }) }), at);
  },
  'a timestamp jump': (packets, { random, at }) => {
    const jump = random.pick([1, -1]) * random.pick([32_000, 480_000, random.integer(1 << 20, 1 << 30)]);
    return edit(
      packets,
      ({ timestamp }, i) => ({ timestamp: timestamp + jump, ...(i === at && { marker: true }) }),
      at,
    );
  },
  'a wild timestamp': (packets, { random, at }) =>
    edit(packets, () => ({ timestamp: random.integer(0, 0xffffffff) }), at, at + 1),
  'a sequence jump': (packets, { random, at }) => {
    const jump = random.pick([-20, 50, random.integer(200, 65_000)]);
    return edit(packets, ({ sequence }) => ({ sequence: sequence + jump }), at);
  },
  'a wild sequence number': (packets, { random, at }) =>
    edit(packets, () => ({ sequence: random.integer(0, 0xffff) }), at, at + 1),
  'stuck sequence numbers': (packets, { from, to }) =>
    edit(packets, () => ({ sequence: packets[from].sequence }), from, to),
  'a restart': (packets, { random, at }) => {
    const [sequence, timestamp] = [random.integer(200, 65_000), random.integer(1 << 20, 0xfff00000)];
    return edit(packets, (each) => ({ sequence: each.sequence + sequence, timestamp: each.timestamp + timestamp }), at);
  },
  'spare bytes': (packets, { random, from, to }) => {
    const [count, isZero] = [random.pick([1, 1, 2, 4]), random.chance(0.6)];
    const spare = () => (isZero ? new Uint8Array(count) : random.bytes(count));
    return edit(packets, ({ payload }) => ({ payload: concatBytes([payload, spare()]) }), from, to);
  },
  'no markers': (packets) => edit(packets, () => ({ marker: false })),
  'a marker on every packet': (packets) => edit(packets, () => ({ marker: true })),
  'a new payload type': (packets, { at }) => edit(packets, () => ({ payloadType: 110 }), at),
};

export const NETWORK_FAULTS = {
  loss: (packets, random) => packets.filter(() => !random.chance(0.08)),
  outage: (packets, random) => packets.toSpliced(random.integer(5, packets.length >> 1), packets.length >> 2),
  jitter: (packets, random, most) => edit(packets, ({ time }) => ({ time: time + most * random.float() })),
  stall: (packets, random) => {
    const end = random.pick(packets).time;
    return edit(packets, ({ time }) => ({ time: time > end - 1.5 && time < end ? end : time }));
  },
  copies: (packets, random) =>
    packets.flatMap((each) =>
      random.chance(0.3) ? [each, { ...each, time: each.time + 0.1 * random.float() }] : each,
    ),
  'a second leg': (packets, random) =>
    packets.flatMap((each) =>
      random.chance(0.8) ? [each, { ...each, source: B, destination: C, time: each.time + 0.003 }] : each,
    ),
};

/** The capture's clock, which most often is a true one. */
const CLOCKS = {
  none: () => 0,
  converted: (_, i: number) => EPOCH + 1e-6 * i,
  fast: ({ time }) => EPOCH + (time - EPOCH) / 4,
};

/** Their packets may be those of a sound sender, so that only a true clock shows them. */
const NEED_CLOCK = ['timestamps that run too fast', 'a short timestamp jump'];

/** The findings that can account for these faults. */
const CAUSES = ['timestamps', 'pause', 'sequence', 'unreadable', 'unproved', 'ambiguous', 'other-codec', 'sdp', 'srtp'];

/** A call with up to `most` faults of its sender, and some of the network. */
export function faultyCall(seed: number, most = 2) {
  const random = createRandom(seed);
  const options = legalOptions(random);
  const faults = range(0, most && random.integer(1, most)).map(() => random.pick(Object.keys(SENDER_FAULTS)));
  const needsClock = faults.some((fault) => NEED_CLOCK.includes(fault));
  // The clock must show on both sides of the fault, even with a stall and an outage.
  const speech = speechFor(random, random.integer(100, 250) + (needsClock ? 500 : 0), options);
  const clean = call(speech, options).map((packet, id) => ({ ...packet, id }));
  const network = Object.keys(NETWORK_FAULTS).filter(() => random.chance(0.3));
  const jitter = network.includes('jitter') ? random.pick([0.01, 0.06, 0.3]) : 0;
  // A jump must stand out from the jitter, and be as long as a packet.
  const shortest = options.framesPerPacket + options.repeat + Math.ceil((2 * jitter) / 0.02);
  let packets = clean;
  for (const fault of faults) {
    const at = random.integer(clean.length >> 2, (3 * clean.length) >> 2);
    const [from, to] = random.pick([
      [0, Infinity],
      [0, Infinity],
      [at, Infinity],
      [at, at + 10],
    ]);
    packets = SENDER_FAULTS[fault](packets, { ...options, random, at, from, to, shortest });
  }
  for (const fault of network) packets = NETWORK_FAULTS[fault](packets, random, jitter);
  const clock = !needsClock && random.chance(0.2) ? random.pick(Object.keys(CLOCKS)) : undefined;
  packets = edit(byTime(packets), (packet, i) => clock && { time: CLOCKS[clock](packet, i) });

  const came = new Set(packets.map(({ id }) => id));
  const knowing = (options.format ? draft : rfc).createDepacketizer({ ...options, delayMs: 10_000 });
  const right = bare(drain(knowing, clean.filter(({ id }) => came.has(id)).map(wireOf)));
  const hasSdp = !options.format && random.chance(0.4);
  const signalling = hasSdp ? [sdp(`RTP/AVP 96\n${rfc.encodeSdp({ ...options, payloadType: 96 })}`)] : [];
  const text = (frames) => frames.map(({ type, quality, data }) => `${type} ${quality} ${data.join()}`).join();
  const judge = ({ frames, streams, codes }) => {
    const channels = streams[0]?.tracks[0]?.channels;
    if (frames.length === 1 && channels === (options.channels ?? 1) && text(frames[0]) === text(right)) return 'right';
    return codes.some((code) => CAUSES.includes(code)) ? 'told' : 'wrong in silence';
  };
  return { items: [...signalling, ...packets], judge, right, options, faults, network, clock, hasSdp };
}
