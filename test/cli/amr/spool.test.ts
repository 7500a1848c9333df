import { expect, test } from 'vitest';
import { Spool } from '../../../src/cli/amr/spool.js';
import { range } from '../../support/amr.js';

test.each([3, 300])('gives back %i packets in order, from memory or from its file', (count) => {
  const spool = new Spool();
  for (const i of range(0, count)) spool.add(i, new Uint8Array(20_000 + i).fill(i));
  const found = Array.from(spool.drain(), ([stream, packet]) => [stream, packet.length, packet[0], packet.at(-1)]);
  expect(found).toEqual(range(0, count).map((i) => [i, 20_000 + i, i & 0xff, i & 0xff]));
});
