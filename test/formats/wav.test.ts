import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/hex.js';
import { decodeWav, encodeWav } from '../../src/formats/wav.js';
import { createWavReader } from '../../src/formats/wav-reader.js';
import { cut, drain } from '../support/stage.js';

const le = (value, size) => Buffer.from(Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** i) & 0xff));
const chunk = (tag, body, size = body.length) => Buffer.concat([Buffer.from(tag), le(size, 4), body]);
const riff = (...chunks) => chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]));
const fields = (tag, bits, channels) =>
  Buffer.concat([
    le(tag, 2),
    le(channels, 2),
    le(8000, 4),
    le(1000 * bits * channels, 4),
    le((bits / 8) * channels, 2),
    le(bits, 2),
  ]);
const format = (tag = 1, bits = 16, channels = 1) => chunk('fmt ', fields(tag, bits, channels));
const extensible = (tag, bits) =>
  chunk(
    'fmt ',
    Buffer.concat([
      fields(0xfffe, bits, 1),
      le(22, 2),
      le(bits, 2),
      le(4, 4),
      le(tag, 2),
      fromHex('000000001000800000aa00389b71'),
    ]),
  );

const SAMPLES = [0.5, -0.25, -1, 0, 0.5, -0.25, -1, 0];
const PCM16 = fromHex('0040 00e0 0080 0000'.repeat(2));

/** The samples and the messages of a file, which must not depend on how it is cut. */
function read(file) {
  const [whole, pieces] = [[file], cut(file, 1, 5)].map((inputs) => {
    const events = drain(createWavReader(), inputs);
    return {
      samples: events.flatMap((found) => [...(found.samples ?? [])]),
      messages: events.flatMap((found) => found.message ?? found.error?.message ?? []),
    };
  });
  expect(pieces).toEqual(whole);
  return whole;
}

test('encodeWav writes the canonical 44-byte header', () => {
  expect(toHex(encodeWav({ sampleRate: 8000, samples: Float32Array.of(0.5, 1) }))).toBe(
    '524946462800000057415645666d74201000000001000100401f0000803e00000200100064617461040000000040ff7f',
  );
});

test('encodeWav refuses to clip, and refuses half a frame', () => {
  expect(() => encodeWav({ sampleRate: 8000, samples: Float32Array.of(0, 1.5) })).toThrow('samples[1]');
  expect(() => encodeWav({ sampleRate: 8000, channels: 2, samples: new Float32Array(3) })).toThrow('a multiple of 2');
});

describe.each([
  [1, 8, 'c0 60 00 80'],
  [1, 16, '0040 00e0 0080 0000'],
  [1, 24, '000040 0000e0 000080 000000'],
  [1, 32, '00000040 000000e0 00000080 00000000'],
  [3, 32, '0000003f 000080be 000080bf 00000000'],
  [3, 64, '000000000000e03f 000000000000d0bf 000000000000f0bf 0000000000000000'],
])('format %i with %i bits', (tag, bits, data) => {
  test.each([format, extensible])('is read from header %#', (header) => {
    expect(read(riff(header(tag, bits), chunk('data', fromHex(data.repeat(2)))))).toEqual({
      samples: SAMPLES,
      messages: [],
    });
  });
});

test.each([
  [
    'odd chunks before',
    [chunk('JUNK', Buffer.alloc(4), 3), format(), chunk('bext', Buffer.alloc(602)), chunk('data', PCM16)],
  ],
  ['a forgotten pad byte', [format(), chunk('LIST', Buffer.alloc(3)), chunk('data', PCM16)]],
  ['a chunk after', [format(), chunk('data', PCM16), chunk('LIST', Buffer.from('INFOISFT'))]],
  ['an ID3 tag after', [format(), chunk('data', PCM16), Buffer.from('ID3\x04\0\0\0\0\0\0')]],
  ['a length of 0', [format(), chunk('data', PCM16, 0)]],
  ['a length of 2³² − 1', [format(), chunk('data', PCM16, 0xffffffff)]],
  ['the length that sox gives a pipe', [format(), chunk('data', PCM16, 0x7ffff000)]],
])('a file with %s reads as a clean one', (_, chunks) => {
  expect(read(riff(...chunks))).toEqual({ samples: SAMPLES, messages: [] });
});

test.each([3, 4, 14, 1000])('a wrong length of %i gives all the audio and a warning', (length) => {
  expect(read(riff(format(), chunk('data', PCM16, length)))).toEqual({
    samples: SAMPLES,
    messages: [`WAV header gives ${length} bytes of audio, but the file holds 16; all of those were read`],
  });
});

test('a second file after the first is reported', () => {
  const file = riff(format(), chunk('data', PCM16));
  expect(read(Buffer.concat([file, file])).messages).toEqual([expect.stringContaining('a second file')]);
});

test('decodeWav keeps the channels interleaved', () => {
  const { value } = decodeWav(riff(format(1, 16, 2), chunk('data', PCM16)));
  expect(value).toEqual({ sampleRate: 8000, channels: 2, samples: Float32Array.from(SAMPLES) });
});

test.each([
  [new Uint8Array(), 'it is empty'],
  [Buffer.from('#!AMR\n......'), 'it starts with "#!AMR'],
  [riff(format()), 'ends before its audio'],
  [riff(chunk('data', PCM16)), 'no format chunk'],
  [riff(format(0x55), chunk('data', PCM16)), 'format 0x0055 with 16 bits is not supported'],
  [riff(format(1, 16, 0), chunk('data', PCM16)), '1 to 64 channels, but has 0'],
])('bad file %# names its fault', (file, reason) => {
  expect(decodeWav(file).error.message).toContain(reason);
});

test('any damage gives samples or one error, never more samples than bytes', () => {
  const file = riff(format(), chunk('LIST', Buffer.alloc(4)), chunk('data', PCM16));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255))), (changes) => {
      const damaged = Buffer.from(file);
      for (const [at, byte] of changes) damaged[at] = byte;
      expect(read(damaged).samples.length).toBeLessThan(file.length);
    }),
  );
});

describe('what follows the audio is not read as samples', () => {
  const list = chunk('LIST', Buffer.from('INFOICMT\x04\0\0\0note'));
  const long = (signature, ...after) => {
    const rest = Buffer.concat([format(), chunk('data', PCM16, 0xffffffff), ...after]);
    const lengths = chunk('ds64', Buffer.concat([le(40 + rest.length, 8), le(16, 8), le(8, 8), le(0, 4)]));
    return chunk(signature, Buffer.concat([Buffer.from('WAVE'), lengths, rest]), 0xffffffff);
  };
  test.each([
    ['a list in RF64', long('RF64', list)],
    ['a list in BW64', long('BW64', list)],
    ['nothing in RF64', long('RF64')],
    ['a chunk whose name starts with a digit', riff(format(), chunk('data', PCM16), chunk('3dsp', Buffer.alloc(32)))],
    ['a chunk with signs in its name', riff(format(), chunk('data', PCM16), chunk('(c)!', Buffer.alloc(6)))],
  ])('%s', (_, file) => {
    const events = drain(createWavReader(), cut(file, 1, 5));
    expect(events.filter(({ event }) => event === 'warning' || event === 'error')).toEqual([]);
    expect(events.flatMap(({ samples = [] }) => [...samples])).toEqual(SAMPLES);
  });
});

test('the rate of an IQ recording is read', () => {
  const file = encodeWav({ sampleRate: 10_000_000, channels: 2, samples: new Float32Array(2) });
  expect(toHex(file.subarray(24, 32))).toBe('80969800005a6202');
  expect(decodeWav(file).value.sampleRate).toBe(10_000_000);
});
