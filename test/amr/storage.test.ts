import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createStorageReader, decodeStorage, encodeStorage, unwrap } from '../../src/amr/index.js';
import { toHex } from '../../src/core/hex.js';
import { DTX, randomSpeech, seeded } from '../support/amr.js';
import { readBytes } from '../support/files.js';
import { cut, drain } from '../support/stage.js';

const text = (content: string) => Buffer.from(content, 'latin1');

test('reads and writes a file made by opencore-amr', () => {
  const file = unwrap(decodeStorage(readBytes(DTX)));
  const count = (wanted) => file.frames.filter(({ type }) => wanted(type)).length;
  expect([count((type) => type < 8), count((type) => type === 8), count((type) => type === 15)]).toEqual([276, 24, 95]);
  expect(encodeStorage(file)).toEqual(readBytes(DTX));
});

test.each([
  [false, 1, '2321414d520a'],
  [true, 1, '2321414d522d57420a'],
  [false, 2, '2321414d525f4d43312e300a00000002'],
  [true, 6, '2321414d522d57425f4d43312e300a00000006'],
])('the header of RFC 4867 section 5 for wideband %s and %i channels', (wideband, channels, header) => {
  expect(toHex(encodeStorage({ wideband, channels, frames: [] }))).toBe(header);
});

test('any file comes back, however it is cut into chunks', () => {
  fc.assert(
    fc.property(seeded, fc.boolean(), fc.integer({ min: 1, max: 6 }), (random, wideband, channels) => {
      const frames = randomSpeech(random, 2 * channels, { wideband, pauses: true }).slice(0, 2 * channels);
      const wire = encodeStorage({ wideband, channels, frames });
      expect(unwrap(decodeStorage(wire))).toEqual({ wideband, channels, frames });
      const reader = createStorageReader();
      expect(drain(reader, cut(wire, random.integer(0, 99), 9))).toEqual(drain(reader, [wire]));
    }),
    { numRuns: 60 },
  );
});

test('arbitrary bytes after the header give frames of the same size, or an error', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
      const result = decodeStorage(Buffer.concat([text('#!AMR\n'), bytes]));
      if (result.ok) expect(encodeStorage(result.value)).toHaveLength(6 + bytes.length);
      else expect(result.error.message).toMatch(/frame \d+/);
    }),
  );
});

test.each([
  ['', 'it is empty'],
  ['RIFF', 'starts with "RIFF"'],
  ['\0\0\0\x18ftyp3gp4', '3GP'],
  ['#!AMR_MC1.0\n\0\0', 'cut short'],
  ['#!AMR_MC1.0\n\0\0\0\0', 'channel count'],
  ['#!AMR_MC1.0\n\0\0\0\x02\x7c', 'cut short in frame 2'],
])('names what is wrong with %j', (content, message) => {
  expect(decodeStorage(text(content)).error.message).toContain(message);
});
