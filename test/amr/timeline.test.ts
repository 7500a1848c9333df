// The timeline and the sequencer, through the depacketizer of RFC 4867.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createDepacketizer, createPacketizer, encodePayload } from '../../src/amr/rfc4867/index.js';
import { bare, changed, framesOf, picture, range, seeded, slotsIn, steady, without } from '../support/amr.js';
import { drain } from '../support/stage.js';

const send = (frames, options = {}) => drain(createPacketizer(options), frames);
const receive = (packets, options = {}) => drain(createDepacketizer(options), packets);
const shifted = (packet, slots: number) =>
  changed(packet, ({ timestamp }) => ({ timestamp: (timestamp + 160 * slots) >>> 0 }));
const shiftedFrom = (packets, start: number, slots: number) =>
  packets.map((packet, i) => (i >= start ? shifted(packet, slots) : packet));
const frames = steady(8);
const packets = send(frames, { sequence: 65533, timestamp: 2 ** 32 - 800 });

describe('order', () => {
  test('sequence number and timestamp wrap, in any order and with copies', () => {
    const events = receive([3, 0, 0, 2, 7, 1, 5, 3, 4, 6, 7].map((i) => packets[i]));
    expect(picture(events)).toBe('rrrrrrrr');
    expect(bare(events)).toEqual(frames);
    expect(events.map(({ timestamp }) => timestamp)).toEqual(range(0, 8).map((i) => (160 * i - 800) >>> 0));
  });

  test('after the first wait, a frame comes out with its own packet', () => {
    const depacketizer = createDepacketizer({ delayMs: 40 });
    const outputs = [0, 1, 2, 3, 5, 6, 4, 7].map((i) => picture(depacketizer.push(packets[i])));
    expect(outputs).toEqual(['', '', 'rrr', 'r', '', 'xrr', 'L', 'r']);
  });

  test('a stream outlasts its sequence numbers', () => {
    const [frame] = framesOf([0]);
    const [packetizer, depacketizer] = [createPacketizer(), createDepacketizer()];
    let received = 0;
    for (let i = 0; i < 70_000; i++) {
      for (const { status } of depacketizer.push(packetizer.push(frame)[0])) if (status === 'received') received++;
    }
    expect(received).toBe(70_000);
  });

  test('is as new after flush', () => {
    const depacketizer = createDepacketizer();
    expect(drain(depacketizer, packets)).toEqual(drain(depacketizer, packets));
  });
});

describe('empty slots', () => {
  const pause = send(framesOf([7, 8, 15, 15, 8, 15, 7, 7]));

  test('are silent where no packet is missing, and lost where one is', () => {
    expect(picture(receive(pause))).toBe('rr..r.rr');
    expect(picture(receive(without(pause, 2)))).toBe('rrxxxxrr');
  });

  test('DTMF, keep-alive and RTCP packets are passed over, and are not loss', () => {
    const dtmf = changed(pause[2], () => ({
      payloadType: 101,
      timestamp: 99_999,
      payload: Uint8Array.of(1, 10, 0, 160),
    }));
    const rtcp = Uint8Array.of(0x80, 201, 0, 1, 0, 0, 0, 0);
    expect(picture(receive([...pause.with(2, dtmf), rtcp]))).toBe('rr....rr');
    expect(
      picture(
        receive(
          pause.with(
            2,
            changed(pause[2], () => ({ payload: new Uint8Array() })),
          ),
        ),
      ),
    ).toBe('rr....rr');
  });

  test('a packet that cannot be read is an error, and its slot is lost', () => {
    expect(picture(receive(packets.with(3, packets[3].slice(0, -1))))).toBe('!rrrxrrrr');
  });

  test('a pause of five minutes is filled, even before the last packet', () => {
    expect(picture(receive(shiftedFrom(packets, 4, 15_000)))).toBe(`rrrr${'.'.repeat(15_000)}rrrr`);
    expect(picture(receive(shiftedFrom(packets, 7, 100)))).toBe(`rrrrrrr${'.'.repeat(100)}r`);
  });

  test('an outage of a thousand packets is lost time, not a restart', () => {
    const long = send(steady(1004, 0));
    expect(picture(receive([...long.slice(0, 2), ...long.slice(-2)]))).toBe(`rr${'x'.repeat(1000)}rr`);
  });

  test('a timestamp off the 20 ms grid takes the nearest slot', () => {
    expect(picture(receive(shiftedFrom(packets, 4, 2.25)))).toBe('rrrr..rrrr');
  });
});

describe('jumps', () => {
  test.each([20, 3000, 1e6, -20, -1e6])('one timestamp that is %i slots out costs one frame', (slots) => {
    expect(picture(receive(packets.with(3, shifted(packets[3], slots))))).toBe('!rrrxrrrr');
  });

  test('a wild first or last timestamp makes no filler', () => {
    expect(picture(receive(packets.with(0, shifted(packets[0], -1e6))))).toBe('r|rrrrrrr');
    expect(picture(receive(packets.with(7, shifted(packets[7], 1e6))))).toBe('!rrrrrrr');
  });

  test('a timestamp a few slots ahead loses no other frame', () => {
    const long = steady(20);
    const sent = send(long);
    const events = receive(sent.with(3, shifted(sent[3], 5)));
    expect(bare(events).toSpliced(3, 1)).toEqual(long.toSpliced(3, 1));
    expect(picture(events)).toBe(`!rrrx${'r'.repeat(16)}`);
  });

  test.each([
    ['new numbers', { sequence: 20_000, timestamp: 123_456_789 }],
    ['the same numbers again', { sequence: 65533, timestamp: 2 ** 32 - 800 }],
    ['a new timestamp alone', { sequence: 5, timestamp: 2 ** 31 }],
    ['an earlier timestamp alone', { sequence: 5, timestamp: 2 ** 32 - 8000 }],
    ['a new sequence number alone', { sequence: 1000, timestamp: 480 }],
    ['numbers from long before', { sequence: 65000, timestamp: 2 ** 32 - 90_000 }],
    ['a new SSRC', { sequence: 5, timestamp: 480, ssrc: 9 }],
  ])('a sender that restarts with %s is joined on with no filler', (_, options) => {
    const more = steady(4, 2);
    const [a, b, c, d] = send(more, options);
    const events = receive([...packets, b, packets[7], a, c, d]);
    expect(picture(events)).toBe('rrrrrrrr|rrrr');
    expect(bare(events)).toEqual([...frames, ...more]);
    expect(events[8].timestamp).toBe(options.timestamp);
  });

  test('a lone packet between two long pauses is kept', () => {
    const events = receive(shiftedFrom(shiftedFrom(packets, 3, 100), 4, 200));
    expect(picture(events)).toBe(`rrr${'.'.repeat(100)}r${'.'.repeat(200)}rrrr`);
  });

  test('no timestamps, in any order, make more filler than the allowance', () => {
    fc.assert(
      fc.property(seeded, (random) => {
        const leap = () => random.pick([0, 0, random.integer(-300, 300), random.integer(-1e7, 1e7)]);
        const sent = send(steady(20, 0));
        const moved = range(0, 30).map(() => shifted(random.pick(sent), leap()));
        expect(slotsIn(receive(moved, { maxPauseMs: 2000 })).length).toBeLessThan(100 + 51 * moved.length);
      }),
    );
  });

  test('jump after jump cannot add up to hours', () => {
    const leaping = send(steady(200)).map((packet, i) => shifted(packet, 25_000 * (i >> 1)));
    const slots = slotsIn(receive(leaping));
    expect(slots.filter(({ status }) => status === 'received')).toHaveLength(200);
    expect(slots.length).toBeLessThan(30_000 + 51 * 200);
  });
});

describe('several versions of a frame', () => {
  const [low, high, next] = framesOf([0, 7, 7]);
  const packet = (sequence: number, slot: number, ...frames) =>
    changed(packets[0], () => ({ sequence, timestamp: 160 * slot, payload: encodePayload({ frames }) }));

  test('the highest rate wins, and a sound frame over a damaged one', () => {
    expect(bare(receive([packet(1, 0, low, next), packet(0, 0, high)]))).toEqual([high, next]);
    expect(bare(receive([packet(0, 0, { ...high, quality: false }), packet(1, 0, low, next)]))).toEqual([low, next]);
  });

  test('no data gives way to a frame from another packet', () => {
    const [empty] = framesOf([15]);
    expect(bare(receive([packet(2, 0, low, empty, next), packet(1, 1, high)]))).toEqual([low, high, next]);
  });
});

test.each([{ delayMs: -1 }, { delayMs: 0.5 }, { maxPauseMs: 1e9 }, { payloadTypes: [128] }])(
  'refuses %j',
  (options) => {
    expect(() => createDepacketizer(options)).toThrow(Object.keys(options)[0]);
  },
);
