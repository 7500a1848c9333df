import { expect, test } from 'vitest';
import * as draft from '../../../src/amr/draft2000/index.js';
import * as rfc from '../../../src/amr/rfc4867/index.js';
import { framesOf } from '../../support/amr.js';

test('a payload goes from RFC 4867 to the draft and back', () => {
  const wire = rfc.encodePayload({ modeRequest: 4, frames: framesOf([7, 15, 8]) });
  const sorted = draft.encodePayload(draft.fromRfc4867(rfc.unwrap(rfc.decodePayload(wire))));
  expect(sorted[0]).toBe(0b101_00100);
  expect(rfc.encodePayload(draft.toRfc4867(draft.unwrap(draft.decodePayload(sorted))))).toEqual(wire);
});

test('one damaged frame clears the Q bit of the draft', () => {
  const [a, b] = framesOf([1, 2]);
  expect(draft.fromRfc4867({ frames: [a, { ...b, quality: false }] }).quality).toBe(false);
});

test('parity is left out, and a frame that was cut short is marked as damaged', () => {
  const frames = [
    { kind: 'speech', type: 0, octets: 1, data: Uint8Array.of(9) },
    { kind: 'redundancy', typeParity: 0, octets: 0, depth: 1, data: new Uint8Array() },
  ];
  expect(draft.toRfc4867({ quality: true, lengthFlags: true, frames })).toEqual({
    frames: [{ type: 0, data: Uint8Array.of(9, ...new Uint8Array(11)), quality: false }],
  });
});

test('what the other format cannot hold is refused', () => {
  expect(() => draft.toRfc4867(draft.fromRfc4867({ frames: framesOf([9]) }))).toThrow('0 to 8 or 15');
  expect(() => draft.fromRfc4867({ frames: framesOf([2], true) })).toThrow('frames[0].data');
  expect(() => draft.fromRfc4867({ frames: framesOf([2]), interleave: { packets: 2, index: 0 } })).toThrow(
    'interleave',
  );
});
