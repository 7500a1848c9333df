import { expect, test } from 'vitest';
import { createReassembler } from '../../../../src/winmor/index.js';

const data = (psn: number, text: string, sessionId = 7) => ({
  event: 'frame',
  kind: 'data',
  modulation: '4psk',
  sessionId,
  blocks: [{ psn, data: new TextEncoder().encode(text) }],
});
const DISCONNECT = { event: 'frame', kind: 'control', code: 0xff, sessionId: 7 };

const reassembler = createReassembler();
const run = (...events) =>
  [...events.flatMap((event) => reassembler.push(event)), ...reassembler.flush()].map(
    ({ data, message, error }) => message ?? error?.message ?? new TextDecoder().decode(data),
  );

test('blocks come out in order and once, and a flush starts anew', () => {
  const events = [
    { event: 'detect', kind: 'data' },
    data(2, 'b'),
    data(1, 'a'),
    data(2, 'b'),
    data(3, 'c'),
    DISCONNECT,
  ];
  expect([run(...events), run(...events)]).toEqual([
    ['ab', 'c'],
    ['ab', 'c'],
  ]);
});

test('a missing block is an error, and a missing end or another session a warning', () => {
  expect(run(data(1, 'a'), data(3, 'c'))).toEqual(['a', expect.stringContaining('PSN 2 was not heard')]);
  expect(run(data(1, 'a'), data(1, 'x', 8))).toEqual([
    'a',
    expect.stringContaining('no disconnect'),
    expect.stringContaining('1 later data frame'),
  ]);
});
