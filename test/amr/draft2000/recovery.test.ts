import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  createDepacketizer,
  createPacketizer,
  decodePayload,
  encodePayload,
  unwrap,
} from '../../../src/amr/draft2000/index.js';
import { createRandom } from '../../../src/core/random.js';
import {
  ALL_MODES,
  bare,
  changed,
  DTX,
  framesIn,
  framesOf,
  headerOf,
  picture,
  randomSpeech,
  range,
  seeded,
  slotsIn,
  steady,
  untrueSlots,
  without,
} from '../../support/amr.js';
import { bitOf, lengthOf, recoverable } from '../../support/amr-oracle.js';
import { drain } from '../../support/stage.js';

const send = (frames, parity, options = {}) => drain(createPacketizer({ parity, ...options }), frames);
const receive = (packets, options = {}) => drain(createDepacketizer({ redundancy: true, ...options }), packets);
const speech = framesIn(ALL_MODES);

test.each(range(1, 15))(
  'bursts of DEPTH lost packets are restored at depth %i, from the very first packet on',
  (depth) => {
    const lost = [0, 95, 203, 395 - 2 * depth].flatMap((start) => range(start, depth));
    for (const octets of depth % 4 === 3 ? [31, undefined] : [undefined]) {
      const events = receive(without(send(speech, { depth, octets }), ...lost));
      expect(bare(events)).toEqual(speech);
      expect(events.flatMap(({ status }, i) => (status === 'recovered' ? i : []))).toEqual(lost);
    }
  },
);

test('the bound on work leaves room for a burst of 15 in which the mode changes with every frame', () => {
  const random = createRandom(1);
  const frames = framesOf(range(0, 120).map(() => random.integer(0, 7)));
  expect(bare(receive(without(send(frames, { depth: 15 }), ...range(20, 15), ...range(80, 15))))).toEqual(frames);
});

test('a longer burst gives back its last DEPTH frames', () => {
  expect(picture(receive(without(send(steady(12), { depth: 3 }), 2, 3, 4, 5, 6)))).toBe('rrxxRRRrrrrr');
});

test('the default form restores a burst of 15', () => {
  const frames = steady(50, 5);
  expect(bare(receive(without(send(frames, 'default'), ...range(10, 15))))).toEqual(frames);
});

test('partial parity gives the first bits, and says so', () => {
  const frames = steady(8);
  const events = receive(without(send(frames, { depth: 2, octets: 5 }), 3, 4));
  expect(picture(events)).toBe('rrrpprrr');
  expect(events[3]).toMatchObject({
    type: 7,
    quality: false,
    known: Uint8Array.from(range(0, 31), (i) => (i < 5 ? 0xff : 0)),
  });
  expect(untrueSlots(events, frames)).toEqual([]);
});

test('a frame comes out with the first packet that determines it, and no later than the delay', () => {
  const packets = send(steady(60), { depth: 3 });
  const outputs = (delayMs: number, ...lost: number[]) => {
    const depacketizer = createDepacketizer({ redundancy: true, delayMs });
    return without(packets, ...lost)
      .map((packet) => picture(depacketizer.push(packet)))
      .slice(39, 44);
  };
  expect(outputs(600, 40)).toEqual(['r', 'Rr', 'r', 'r', 'r']);
  expect(outputs(600, 40, 41, 42)).toEqual(['r', '', '', 'RRRrrr', 'r']);
  expect(outputs(80, 40, 41, 42)).toEqual(['r', '', 'x', 'RRrrr', 'r']);
});

test('recovers all that the equations allow, as depth, length and mode change', () => {
  let recovered = 0;
  fc.assert(
    fc.property(seeded, (random) => {
      const frames = randomSpeech(random, 30);
      const packetizer = createPacketizer({ parity: 'default' });
      const lost = random.distinct(random.integer(1, 7), 24).map((i) => i + 1);
      let parity = { depth: random.integer(1, 6), octets: 31 };
      const equations = [];
      const packets = frames.flatMap((frame, n) => {
        if (random.chance(0.1)) parity = { depth: random.integer(1, 8), octets: random.pick([4, 20, 31]) };
        const depth = Math.max(1, Math.min(n, parity.depth));
        packetizer.setParity({ ...parity, depth });
        if (n > 0 && !lost.includes(n)) equations.push({ n, depth, bits: 8 * parity.octets });
        return packetizer.push(frame);
      });
      const events = slotsIn(receive(without(packets, ...lost)));
      const { surely } = recoverable(frames, lost, equations);
      for (const o of lost) {
        const { status, known } = events[o];
        const has = (m: number) => status === 'recovered' || (status === 'partial' && bitOf(known, m) === 1);
        expect(range(0, lengthOf(frames[o])).filter((m) => surely(o, m) && !has(m))).toEqual([]);
        if (status === 'recovered') recovered++;
      }
    }),
    { numRuns: 40 },
  );
  expect(recovered).toBeGreaterThan(40);
});

test('packets of several frames are restored, though nothing says how many frames were lost', () => {
  const frames = speech.slice(0, 60);
  const events = receive(without(send(frames, { depth: 6 }, { framesPerPacket: 3 }), 4, 10, 11));
  expect(bare(events)).toEqual(frames);
});

test('a late packet completes the equations', () => {
  const [a, b, , , e, f, g] = send(steady(7), { depth: 2 });
  expect(picture(receive([a, b, e, g]))).toBe('rrxxrRr');
  expect(picture(receive([a, b, g, f, e]))).toBe('rrRRrrr');
});

// Packets:              0  1  2  3          4                              5      6  7  8  9
const pause = framesOf([7, 7, 7, 8, 15, 15, 8, 15, 15, 15, 15, 15, 15, 15, 8, 15, 7, 7, 7, 7]);

test.each([
  ['the last speech before a pause', [2], 'rrRr..r.......r.rrrr'],
  ['the first comfort noise, which follows speech directly', [3], 'rrrR..r.......r.rrrr'],
  ['the first speech after a pause', [6], 'rrrr..r.......r.Rrrr'],
  ['nothing for comfort noise whose slot cannot be known', [4], 'rrrrxxxxxxxxxxr.rrrr'],
])('in DTX it restores %s', (_, lost, expected) => {
  const events = receive(without(send(pause, { depth: 3 }), ...lost), { maxFramesPerPacket: 1 });
  expect(picture(events)).toBe(expected);
  expect(untrueSlots(events, pause)).toEqual([]);
});

test.each([1, 3])('every comfort noise that ends speech is restored, with %i frames a packet', (framesPerPacket) => {
  const frames = framesIn(DTX);
  const packets = send(frames, { depth: 3 }, { framesPerPacket });
  const ends = range(1, frames.length - 1).filter((i) => frames[i].type === 8 && frames[i - 1].type < 8);
  const events = receive(packets.filter((packet) => !ends.includes(headerOf(packet).timestamp / 160)));
  expect(ends.map((i) => events[i].status)).toEqual(new Array(8).fill('recovered'));
  expect(untrueSlots(events, frames)).toEqual([]);
});

test('a sender that may put comfort noise in mid-packet, as in section 4.2.2, gets none in a guessed slot', () => {
  const frames = framesOf([7, 7, 7, 7, 7, 8, 15, 15, 8]);
  const singles = send(frames, { depth: 1 }).map((packet) =>
    unwrap(decodePayload(headerOf(packet).payload, { redundancy: true })),
  );
  const packets = [0, 2, 4, 6].map((first, sequence) => {
    const joined = { ...singles[first], frames: singles.slice(first, first + 2).flatMap((each) => each.frames) };
    const payload = encodePayload(joined, { redundancy: true });
    return changed(send(steady(1), 'default')[0], () => ({
      sequence,
      timestamp: 160 * (first === 6 ? 8 : first),
      payload,
    }));
  });
  expect(picture(receive(packets))).toBe('rrrrrr..r');
  expect(picture(receive(without(packets, 2)))).toBe('rrrrxxxxr');
});

test('a sender that pauses straight after speech gets no frame in a guessed slot', () => {
  const packets = send(steady(10), { depth: 3 }).map((packet, i) =>
    changed(packet, ({ timestamp }) => ({ timestamp: timestamp + (i >= 5 ? 320 : 0) })),
  );
  for (const maxFramesPerPacket of [1, undefined]) {
    expect(picture(receive(without(packets, 4), { maxFramesPerPacket }))).toBe('rrrrxxxrrrrr');
  }
});

test('DTMF packets take sequence numbers but are not frames', () => {
  const packets = send(steady(10), { depth: 2 }).flatMap((packet, i) => {
    const speech = changed(packet, () => ({ sequence: 2 * i }));
    return [
      speech,
      changed(packet, () => ({ sequence: 2 * i + 1, payloadType: 101, payload: Uint8Array.of(1, 10, 0, 160) })),
    ];
  });
  const events = receive(without(packets, 8, 9, 15));
  expect(picture(events)).toBe('rrrrRrrrrr');
  expect(bare(events)).toEqual(steady(10));
});

test('parity that cannot be right is reported, and recovery goes on after it', () => {
  const packets = send(steady(14), { depth: 3 });
  const payload = unwrap(decodePayload(headerOf(packets[4]).payload, { redundancy: true }));
  payload.frames[1].typeParity = 12;
  packets[4] = changed(packets[4], () => ({ payload: encodePayload(payload, { redundancy: true }) }));
  const events = receive(without(packets, 3, 10));
  expect(picture(events)).toBe('!rrrxrrrrrrRrrr');
  expect(events[0].error.code).toBe('bad-checksum');
});
