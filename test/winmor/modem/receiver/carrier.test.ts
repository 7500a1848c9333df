import { describe, expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { CarrierDecoder } from '../../../../src/winmor/modem/receiver/carrier.js';
import { isSameBlock, randomBlock, sessionId, softBlock } from '../../../support/winmor-air.js';

// The SNRs at which the strong parity is enough, and at which memory ARQ is needed.
describe.each([
  ['4fsk', -14.7, -16.5],
  ['4fsk-long', -13.8, -15.8],
  ['4psk', -15.8, -17.5],
  ['8psk', -10.4, -12],
  ['16psk', -4.2, -6],
])('%s', (modulation, strongDb, memoryDb) => {
  function setUp() {
    const random = createRandom(1);
    const decoder = new CarrierDecoder(modulation, sessionId);
    const send = (block, parity, snrDb: number) =>
      decoder.receive(softBlock(random, block, modulation, snrDb, { parity }), true);
    return { send, newBlock: () => randomBlock(random, modulation) };
  }

  /** How many of 20 blocks have arrived after each transmission. */
  function arrivals(snrDb: number, transmissions: number) {
    const { send, newBlock } = setUp();
    const counts = Array(transmissions).fill(0);
    for (const block of Array.from({ length: 20 }, newBlock)) {
      const needed = counts.findIndex((_, sent) =>
        isSameBlock(send(block, sent % 2 ? 'strong' : 'weak', snrDb), block),
      );
      for (let sent = needed; sent >= 0 && sent < transmissions; sent++) counts[sent]++;
    }
    return counts;
  }

  test('the strong parity saves blocks that the weak one loses', () => {
    const [first, second] = arrivals(strongDb, 2);
    expect(second).toBeGreaterThanOrEqual(first + 4);
  });

  test('memory ARQ saves blocks that both lose', () => {
    const [, second, , fourth] = arrivals(memoryDb, 4);
    expect(second).toBeLessThanOrEqual(3);
    expect(fourth).toBeGreaterThanOrEqual(17);
  });

  test('the strong parity decodes when the first block was missed', () => {
    const { send, newBlock } = setUp();
    const block = newBlock();
    expect(send(block, 'strong', 5)).toEqual({ ...block, parity: 'strong', combined: false });
  });

  test('a faint repeat after a lost ACK is recognised, but noise and the next block are not taken for it', () => {
    const { send, newBlock } = setUp();
    const block = newBlock();
    send(block, 'weak', 5);
    expect(send(block, 'strong', memoryDb)).toEqual({ ...block, parity: 'strong', combined: true });
    for (const parity of ['weak', 'strong']) {
      expect(send(block, parity, -60)).toBeUndefined();
      expect(send({ ...block, psn: block.psn ^ 1 }, parity, memoryDb)).toBeUndefined();
    }
  });

  test('memory of a block that the sender gave up never comes out in place of the next', () => {
    const { send, newBlock } = setUp();
    for (const parity of ['weak', 'strong', 'weak', 'strong']) {
      const old = newBlock();
      const next = { ...old, psn: old.psn ^ 1 };
      for (const form of ['strong', 'weak']) send(old, form, memoryDb + 0.5);
      expect([undefined, next.psn]).toContain(send(next, parity, memoryDb + 0.5)?.psn);
      expect(send(next, 'weak', 5)).toMatchObject(next);
    }
  });
});
