import { expect, test } from 'vitest';
import { createDemodulator, cutBlocks, modulate } from '../../src/winmor/index.js';
import { drain } from '../support/stage.js';

const data = Uint8Array.from({ length: 70 }, (_, i) => i);
const shapes = (frames) => frames.map((blocks) => blocks.map(({ psn, data }) => `${psn}:${data.length}`).join(' '));

test('4FSK takes 16 bytes a block, and empty blocks of PSN 0 fill the last frame', () => {
  const frames = cutBlocks(data, { modulation: '4fsk', carriers: 3 });
  expect(shapes(frames)).toEqual(['1:16 2:16 3:16', '4:16 5:6 0:0']);
  expect(frames.flat().flatMap((block) => [...block.data])).toEqual([...data]);
});

test('the numbers pass over the reserved 0', () => {
  expect(shapes(cutBlocks(data, { modulation: '4psk', firstPsn: 254 }))).toEqual(['254:24', '255:24', '1:22']);
});

test('no bytes make no frames', () => {
  expect(cutBlocks(new Uint8Array(), { modulation: '4psk' })).toEqual([]);
});

test('modulate takes the blocks as they are', () => {
  const link = { sessionId: 0x1234, bandwidth: 500 } as const;
  const [blocks] = cutBlocks(data, { modulation: '4psk', carriers: 3 });
  const audio = modulate({ kind: 'data', modulation: '4psk', blocks }, link);
  expect(drain(createDemodulator(link), [audio]).find(({ event }) => event === 'frame').blocks).toMatchObject(blocks);
});

test.each([{ modulation: 'qam' }, { carriers: 0 }, { carriers: 16 }, { firstPsn: 0 }, { firstPsn: 256 }])(
  'refuses %o',
  (options) => {
    expect(() => cutBlocks(data, { modulation: '4psk', ...options })).toThrow(Object.keys(options)[0]);
  },
);
