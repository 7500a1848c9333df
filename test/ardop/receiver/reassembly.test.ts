import { describe, expect, test } from 'vitest';
import { createReassembler, describeHole, reassemble } from '../../../src/ardop/index.js';

const [A, B, C, D] = [...'abcd'].map((letter) => letter.repeat(16));

/**
 * Events from a script. `e:TEXT` and `o:TEXT` are even and odd frames that hold 16 bytes, `E:` and `O:` ones that hold
 * 32, and `?` for the text is a lost one. `-` is a frame that was not heard at all, and `@HZ` gives a mistuning.
 */
function eventsOf(script: string, session: number) {
  return script.split(' ').flatMap((step, i) => {
    const [word, offsetHz = 0] = step.split('@');
    const [name, text] = word.split(':');
    const heard = { event: 'frame', seconds: 2.7 * i, duration: 2.3, offsetHz: Number(offsetHz) };
    if (name === '-') return [];
    if (name === 'id') return { ...heard, kind: 'id', caller: text ?? 'N0CALL' };
    if (name === 'connect') return { ...heard, kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15' };
    if (text === undefined) return { ...heard, kind: name, session };
    const frame = {
      ...heard,
      kind: 'data',
      session,
      mode: name < 'a' ? '4FSK.500.100S' : '4FSK.200.50S',
      odd: /o/i.test(name),
    };
    return text === '?' ? { ...frame, event: 'error' } : { ...frame, data: new TextEncoder().encode(text) };
  });
}

/** Each transfer as its sender and its text, with `!` at a hole, `?` at a possible one, and `.` if its end was heard. */
const outcome = (events) =>
  reassemble(events).map(({ from, data, holes, ended }) => {
    const text = [...new TextDecoder().decode(data), ended ? '.' : ''];
    for (const { offset, certain } of holes) text[offset] = (certain ? '!' : '?') + text[offset];
    return `${from} ${text.join('')}`;
  });

describe('a broadcast', () => {
  test.each([
    ['repeats are dropped', `id e:${A} e:${A} o:x o:x`, [`N0CALL ${A}x.`]],
    ['equal frames that are not repeats are kept', `id e:${A} o:${A} e:${A}`, [`N0CALL ${A}${A}${A}`]],
    ['a repeat makes up for a loss', `id e:? e:${A} o:${B} o:? e:x e:x`, [`N0CALL ${A}${B}x.`]],
    ['missed repeats are no hole', `id e:${A} - - o:${B} e:x e:x`, [`N0CALL ${A}${B}x.`]],
    ['a lost frame is a hole', `id e:${A} o:? e:x`, [`N0CALL ${A}!x.`]],
    ['so is a lost last frame', `id e:${A} o:?`, [`N0CALL ${A}!`]],
    ['so is a frame that was not heard', `id e:${A} - e:x`, [`N0CALL ${A}!x.`]],
    ['so is the first one', `id - o:x`, ['N0CALL !x.']],
    ['two missed frames leave only a pause', `id e:${A} - - o:x`, [`N0CALL ${A}?x.`]],
    ['a station that has run dry starts even again', 'id e:x e:y', ['N0CALL xy.']],
    ['unless a frame fits in between', 'id e:x - e:y', ['N0CALL x?y.']],
    ['an ID frame within it changes nothing', `id e:${A} id o:${B} id e:x`, [`N0CALL ${A}${B}x.`]],
    ['an ID frame after its end begins another', 'id e:x id e:x id:AB1CD e:y', ['N0CALL x.', 'N0CALL x.', 'AB1CD y.']],
  ])('%s', (_, script, expected) => {
    expect(outcome(eventsOf(script, 0xff))).toEqual(expected);
  });
});

describe('a session', () => {
  test.each([
    ['repeats are dropped', `e:${A} nak e:${A} ack e:${A} ack o:x ack disc end`, [`N0CALL ${A}x.`]],
    [
      'BREAK passes the turn',
      'e:x ack idle break ack e:y ack idle break ack o:z ack end',
      ['N0CALL xz.', 'AB1CD-15 y.'],
    ],
    [
      'a repeated BREAK passes it once',
      'e:x ack idle break idle break ack break ack o:y ack',
      ['N0CALL x', 'AB1CD-15 y'],
    ],
    ['the called station may send first', 'idle break ack o:y ack disc', ['AB1CD-15 y.']],
    ['the ACK of a BREAK may be missed', 'e:x ack idle break - e:y ack', ['N0CALL x', 'AB1CD-15 y']],
    ['tuning shows a BREAK that was missed', 'e:x@9 ack@-9 idle@9 - ack@9 e:y@-9 ack@9', ['N0CALL x', 'AB1CD-15 y']],
    ['a slower mode cuts the same bytes anew', `E:${A}${B} nak e:${A} ack o:${B} ack e:x ack`, [`N0CALL ${A}${B}x`]],
    ['so does a faster one', `e:${A} nak E:${A}${B} ack o:x`, [`N0CALL ${A}${B}x`]],
    ['a lost frame that is cut anew is no hole', `E:? nak e:${A} ack o:x`, [`N0CALL ${A}x`]],
    ['a lost frame that the station got is one', `e:${A} ack o:? ack e:${C} ack`, [`N0CALL ${A}!${C}`]],
    ['so is one that was not heard', `e:${A} ack - ack e:${C} ack`, [`N0CALL ${A}!${C}`]],
    ['two such show by their ACKs', `e:${A} ack - ack - ack o:${D} ack`, [`N0CALL ${A}?${D}`]],
    ['or by their pause alone', `e:${A} - - - - - o:x`, [`N0CALL ${A}?x`]],
    ['and so do the first two', '- ack - ack e:x ack', ['N0CALL ?x']],
    ['a missed last frame shows by its ACK', 'e:x ack - ack disc', ['N0CALL x?.']],
    ['so does one between two that are alike', `e:${A} ack - ack e:${A} ack o:x`, [`N0CALL ${A}?x`]],
    ['so does the first of a turn', 'e:x ack idle break ack - ack o:y', ['N0CALL x', 'AB1CD-15 ?y']],
    ['a missed repeat is no hole', `e:${A} ack - ack o:x`, [`N0CALL ${A}x`]],
    ['nor is a missed ACK', `e:${A} - e:${A} - o:x - disc`, [`N0CALL ${A}x.`]],
    [
      'a frame that BREAK refused may come again',
      `e:${A} break ack e:y ack idle break ack e:${A} ack o:x`,
      [`N0CALL ${A}x`, 'AB1CD-15 y'],
    ],
    ['and is no hole if it was lost', 'e:? break ack e:y ack', ['N0CALL ', 'AB1CD-15 y']],
    ['a second connection is a transfer of its own', 'e:x ack connect e:x ack', ['N0CALL x', 'N0CALL x']],
  ])('%s', (_, script, expected) => {
    expect(outcome(eventsOf(`connect connect-ack connect-ack ack ${script}`, 7))).toEqual(expected);
  });

  test('joined late, it has no callsigns and may start odd', () => {
    expect(outcome(eventsOf('o:x ack idle break ack o:y', 7))).toEqual(['undefined x', 'undefined y']);
  });

  test('sessions are kept apart, but for an ID that is in doubt and one symbol off', () => {
    const [even, odd] = eventsOf(`e:${A} o:x`, 7);
    expect(outcome([even, { ...odd, session: 4 }])).toEqual([`undefined ${A}`, 'undefined x']);
    expect(outcome([even, { ...odd, session: 4, sessionInDoubt: true }])).toEqual([`undefined ${A}x`]);
  });
});

test('data is given as soon as it is heard, and a hole is worded with its place', () => {
  const reassembler = createReassembler();
  const [, [open, data], , [hole]] = eventsOf(`id e:${A} o:? e:x`, 0xff).map((event) => reassembler.push(event));
  expect(data).toMatchObject({ event: 'data', transfer: 0, offset: 0 });
  expect(describeHole(open, hole)).toMatch(/^the broadcast from N0CALL has a hole after 16 bytes, at 5.40 s: .* lost/);
});
