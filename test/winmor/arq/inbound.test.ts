import { expect, test } from 'vitest';
import { contradicts, dropHeld, emptyInbound, lastPsn, receive } from '../../../src/winmor/arq/inbound.js';
import { psnOf, WINDOW } from '../../../src/winmor/arq/psn.js';

const block = (psn, combined = false) => ({ psn, data: Uint8Array.of(psn), combined });
const after = (...frames) => frames.reduce((inbound, frame) => receive(inbound, frame).inbound, emptyInbound());

test('blocks are delivered in order and once, whichever carrier brings them', () => {
  const early = receive(emptyInbound(), [undefined, block(2), block(3)]);
  expect(early).toMatchObject({ acknowledged: [false, true, true], data: new Uint8Array() });
  const filled = receive(early.inbound, [block(1), block(1), block(3)]);
  expect(filled).toMatchObject({ acknowledged: [true, true, true], data: Uint8Array.of(1, 2, 3) });
  expect(receive(filled.inbound, [block(1), block(0), block(2)]).data).toHaveLength(0);
});

test('the PSN wraps, and no more than a window of old blocks is kept', () => {
  let inbound = emptyInbound();
  for (let index = 0; index < 600; index++) {
    const intake = receive(inbound, [block(psnOf(index))]);
    expect(intake.data).toEqual(Uint8Array.of(psnOf(index)));
    inbound = intake.inbound;
  }
  expect([lastPsn(inbound), inbound.blocks.size, inbound.doubtful]).toEqual([90, WINDOW, false]);
});

test('what memory ARQ yields is acknowledged only if the carrier can still hold it', () => {
  const inbound = after([block(1), undefined, undefined]);
  expect(receive(inbound, [block(1, true), block(1, true), block(0, true)]).acknowledged).toEqual([true, false, false]);
  expect(receive(inbound, [block(2, true), block(1), block(0)]).acknowledged).toEqual([true, true, true]);
});

test('a loss, a gap or a repeat leaves doubt, and the last-PSN exchange ends it', () => {
  const doubts = [after([undefined]), after([block(2)]), after([block(1)], [block(1)])];
  expect(doubts.map(({ doubtful }) => doubtful)).toEqual([true, true, true]);
  expect(doubts.map((inbound) => dropHeld(inbound).doubtful)).toEqual([false, false, false]);
});

test('a block from before the start of the session contradicts it', () => {
  expect([255, 1, 0].map((psn) => contradicts(emptyInbound(), block(psn)))).toEqual([true, false, false]);
});

test('one repeated or early block among others is enough for doubt, and a filler is not', () => {
  const doubts = [
    [block(1), block(2)],
    [block(2), block(4)],
    [block(2), block(0)],
  ].map((frame) => after([block(1)], frame).doubtful);
  expect(doubts).toEqual([true, true, false]);
});

test('the last-PSN exchange forgets the early blocks, and only those', () => {
  const inbound = dropHeld(after([block(1), block(3)]));
  expect([1, 3].map((psn) => contradicts(inbound, { psn, data: Uint8Array.of(9) }))).toEqual([true, false]);
});

test('a carrier that has failed since still holds its last block', () => {
  expect(receive(after([block(1)], [undefined]), [block(1, true)]).acknowledged).toEqual([true]);
});
