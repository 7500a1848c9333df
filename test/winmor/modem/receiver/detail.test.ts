import { expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { explain } from '../../../../src/vectors/index.js';
import { createDemodulator, encodeBlock } from '../../../../src/winmor/index.js';
import { dataFrame, framesIn, hear, onAir, sessionId } from '../../../support/winmor-air.js';

const ACK = { kind: 'ack', bits: 0x01c0 };

test('there is no detail unless it is asked for', () => {
  expect(framesIn(hear(onAir(ACK)))[0]).not.toHaveProperty('detail');
  expect(() => createDemodulator({ detail: 1 })).toThrow('detail must be true or false');
});

test('a data frame has the bytes of each block in its form, and points on the phases of its modulation', () => {
  const frame = dataFrame(createRandom(1), '8psk', 3);
  frame.blocks[2].parity = 'strong';
  const [{ detail }] = framesIn(hear(onAir(frame, { snrDb: 20, offsetHz: 70, clockPpm: 500 }), { detail: true }));
  expect(detail).toMatchObject({
    widthHz: 500,
    carriers: [1375, 1500, 1625].map((hz) => ({ hz, plot: 'constellation' })),
  });
  expect(detail.wires.map(({ wire }) => wire)).toEqual(
    frame.blocks.map((block) => encodeBlock(block, { modulation: '8psk', sessionId, parity: block.parity })),
  );
  for (const { codec, wire, options } of detail.wires) expect(explain(codec, wire, { options }).error).toBeUndefined();
  for (const { points } of detail.carriers) {
    expect(points).toHaveLength(2 * 329);
    const misses = Array.from({ length: 329 }, (_, i) => {
      const nearest = (Math.round((4 * Math.atan2(points[2 * i + 1], points[2 * i])) / Math.PI) * Math.PI) / 4;
      return Math.hypot(points[2 * i] - Math.cos(nearest), points[2 * i + 1] - Math.sin(nearest));
    });
    expect(Math.max(...misses)).toBeLessThan(0.25);
  }
});

test('a short frame has its bytes before correction, and the size of each tone', () => {
  const audio = onAir(ACK, { snrDb: 20 }, { lead: 0 });
  // The third symbol after the type gets the tone of the fourth.
  audio.copyWithin(3328 + 2 * 256, 3328 + 3 * 256, 3328 + 4 * 256);
  const [{ bits, detail }] = framesIn(hear(audio, { detail: true, sessionId }));
  expect(bits).toBe(0x01c0);
  expect(detail.wires).toMatchObject([{ codec: 'winmor.frame', options: { sessionId } }]);
  expect([...detail.wires[0].wire.subarray(0, 3)]).toEqual([0x27, 0x05, 0xc0]);
  expect([...detail.carriers[0].points.subarray(12, 20)].map(Math.round)).toEqual([0, 1, 0, 0, 0, 0, 0, 1]);
});

test('a frame that is lost has its detail too', () => {
  const audio = onAir({ kind: 'connect', caller: 'A', target: 'B' }, { snrDb: 10 }).subarray(0, 9000);
  const { event, detail } = hear(audio, { detail: true }).at(-1);
  expect([event, detail.wires[0].wire.length]).toEqual(['error', 19]);
  expect(detail.carriers[0].points.every(Number.isFinite)).toBe(true);
});
