import { describe, expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { createChannel } from '../../../../src/dsp/index.js';
import { createDemodulator, describeEvent } from '../../../../src/winmor/index.js';
import {
  dataFrame,
  framesIn,
  hear,
  isSameBlock,
  onAir,
  powerOf,
  sessionId,
  silence,
  targetSnr,
} from '../../../support/winmor-air.js';

const outcomes = (events) => events.filter(({ event }) => event !== 'detect');

/** One frame 15 dB above its mode's target, and for each of its blocks whether it arrived. */
function arrivals(modulation, carriers: number, channel, change = (frame) => frame) {
  const frame = change(dataFrame(createRandom(carriers), modulation, carriers));
  const events = outcomes(hear(onAir(frame, { snrDb: targetSnr(modulation, carriers) + 15, ...channel })));
  expect(events).toMatchObject([{ event: 'frame', modulation, carriers }]);
  return frame.blocks.map((block, i) => isSameBlock(events[0].blocks[i], block));
}

test.each([
  ['mistuning of 200 Hz', '4psk', 15, { offsetHz: 200, snrDb: targetSnr('4psk', 15) }],
  ['mistuning of −200 Hz', '4fsk', 15, { offsetHz: -200, snrDb: targetSnr('4fsk', 15) }],
  ['a carrier on the pilot', '16psk', 1, { carrier: { hz: 1500, db: 20 } }],
  ["a carrier on one of the leader's tones", '4fsk', 3, { carrier: { hz: 1531.25, db: 20 } }],
  ['a carrier 32 dB above the one under it', '16psk', 15, { carrier: { hz: 880, db: 20 } }],
  ['a weak carrier', '16psk', 3, { carrier: { hz: 1390, db: -8 } }],
  ['Morse', '4fsk', 3, { morse: { hz: 1560, db: 10 } }],
  ['Morse and a carrier', '4psk', 3, { morse: { hz: 1560, db: 10 }, carrier: { hz: 1400, db: 20 } }],
  ['crashes through an AGC', '8psk', 7, { crashes: { perSecond: 1, db: 30 }, agc: { decayMs: 300 } }],
  ['crashes in 4FSK', '4fsk', 7, { crashes: { perSecond: 3, db: 30 } }],
])('every block survives %s', (_, modulation, carriers, channel) => {
  expect(arrivals(modulation, carriers, channel)).not.toContain(false);
});

test('three crashes a second touch more bytes than the parity can erase, and most blocks still arrive', () => {
  expect(arrivals('8psk', 15, { crashes: { perSecond: 3, db: 30 } }).filter(Boolean).length).toBeGreaterThanOrEqual(12);
});

test.each([
  ['4fsk-long', 0x00],
  ['16psk', 0x00],
  ['4psk', 0xff],
])("the steady tone of a %s block full of %d is not taken for another station's", (modulation, byte) => {
  const fill = (frame) => ({ ...frame, blocks: [{ psn: 1, data: frame.blocks[0].data.fill(byte) }] });
  expect(arrivals(modulation, 1, {}, fill)).toEqual([true]);
});

test('wherever a crash hits the pilot, its frame is reported once, at the start that was announced', () => {
  const random = createRandom(7);
  const frame = dataFrame(random, '4psk', 3);
  const clean = onAir(frame, { snrDb: 5 }, { lead: 1000 });
  for (let onset = 2400; onset < 4400; onset += 170) {
    const audio = clean.slice();
    for (let i = 0; i < 1000; i++)
      audio[onset + i] += Math.sqrt(1000 * powerOf(frame)) * Math.exp(-i / 160) * random.gaussian();
    const events = hear(audio, { bandwidth: 500 });
    expect(outcomes(events)).toMatchObject([{ event: 'frame', blocks: frame.blocks }]);
    expect(new Set(events.map(({ start }) => start)).size).toBe(1);
  }
});

test('interference alone gives no event', () => {
  const impairments = { morse: { hz: 1560, db: 10 }, crashes: { perSecond: 3, db: 30 }, agc: { decayMs: 300 } };
  expect(hear(createChannel({ sampleRate: 8000, snrDb: 15, ...impairments }).push(silence(40_000)))).toEqual([]);
});

describe('the wrong sideband', () => {
  const random = createRandom(8);
  test.each([
    { kind: 'connect', caller: 'N0CALL', target: 'AB1CD' },
    { kind: 'ack', bits: 0x01c0 },
    dataFrame(random, '4fsk', 3),
    dataFrame(random, '8psk', 7),
    // The mirror images of these two types are each other.
    dataFrame(random, '16psk', 1),
    dataFrame(random, '4fsk-long', 1),
  ])('is named for a $kind frame $modulation, and its contents are not given', (frame) => {
    const events = outcomes(hear(onAir(frame, { wrongSideband: true, snrDb: 8, offsetHz: -60 }), { sessionId }));
    expect(events).toMatchObject([
      { event: 'error', kind: frame.kind, wrongSideband: true, error: { code: 'bad-format' } },
    ]);
    expect(events[0].offsetHz).toBeCloseTo(-60, 0);
    expect(describeEvent(events[0])[0]).toContain('wrong sideband');
  });

  test('is not blamed for a frame that noise has ruined', () => {
    // The audio ends 75 ms after the frame, and with no flush: the report must not wait for the longer mirror image.
    const events = createDemodulator().push(onAir(dataFrame(random, '16psk', 1), { snrDb: -9 }));
    expect(framesIn(events)).toMatchObject([{ blocks: [undefined] }]);
    expect(outcomes(events)).toHaveLength(1);
  });
});
