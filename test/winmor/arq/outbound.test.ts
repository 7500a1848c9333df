import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import {
  acknowledge,
  indexAfter,
  nextBlocks,
  outboundOf,
  pendingBytes,
  rewind,
} from '../../../src/winmor/arq/outbound.js';
import { WINDOW } from '../../../src/winmor/arq/psn.js';
import { brief } from './probe.js';

const BYTES = createRandom(1).bytes(20_000);

/** Sends `count` frames of 4PSK, of which `arrives(block, carrier)` says what is acknowledged. */
function send(count, arrives, { carriers = 3, bytes = BYTES } = {}) {
  let outbound = outboundOf([bytes]);
  const frames = Array.from({ length: count }, () => {
    const next = nextBlocks(outbound, { modulation: '4psk', carriers });
    outbound = acknowledge(next.outbound, next.blocks.map(arrives)).outbound;
    return next.blocks;
  });
  return { outbound, frames, briefs: frames.map((blocks) => brief({ modulation: '', blocks }).trim()) };
}

test('a faded carrier keeps its block, and a good one takes a copy', () => {
  expect(send(6, (_, carrier) => carrier !== 1).briefs).toEqual([
    '1 2 3',
    '4 2s 5',
    '6 2 7',
    '8 2s 9',
    '2 2 10',
    '11 13 12',
  ]);
});

test('spare carriers take copies of a block that has failed, and are filled with PSN 0 before that', () => {
  expect(send(2, () => false, { bytes: BYTES.subarray(0, 10) }).briefs).toEqual(['1 0 0', '1s 1 1']);
});

test('the sender stops a window ahead of a block that never arrives', () => {
  const { frames, outbound } = send(20, ({ psn }) => psn !== 1, { carriers: 15 });
  expect(Math.max(...frames.flat().map(({ psn }) => psn))).toBe(WINDOW);
  expect(pendingBytes(outbound)).toBe(BYTES.length);
});

test('a rewind across the wrap cuts the same bytes anew, with the PSNs that follow the last', () => {
  const { outbound } = send(18, () => true, { carriers: 15 });
  expect([254, 255, 15, 16, 0].map((psn) => indexAfter(outbound, psn))).toEqual([254, 255, 270, undefined, undefined]);
  const { blocks } = nextBlocks(rewind(outbound, 254), { modulation: '16psk', carriers: 3 });
  expect(blocks.map(({ psn }) => psn)).toEqual([255, 1, 2]);
  expect(blocks[1].data).toEqual(BYTES.slice(254 * 24 + 96, 254 * 24 + 192));
});

test('spare carriers share out the copies', () => {
  expect(send(2, () => false, { carriers: 7, bytes: BYTES.subarray(0, 72) }).briefs[1]).toBe('1s 2s 3s 1 2 3 1');
});

test('the share that an ACK acknowledges is of the carriers in use', () => {
  const { outbound } = nextBlocks(outboundOf([BYTES.subarray(0, 48)]), { modulation: '4psk', carriers: 3 });
  expect(acknowledge(outbound, [true, false, true]).share).toBe(0.5);
});
