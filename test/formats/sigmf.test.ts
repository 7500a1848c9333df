import { expect, test } from 'vitest';
import { fromHex } from '../../src/core/hex.js';
import {
  createSigmfArchiveReader,
  createSigmfDataReader,
  decodeSigmfMeta,
  encodeSigmfMeta,
  unwrap,
} from '../../src/formats/index.js';
import { metaFile, tarFile, utf8 } from '../support/sigmf.js';
import { cut, drain } from '../support/stage.js';

function read(reader, file: Uint8Array) {
  const events = drain(reader, cut(file, 1, file.length > 99 ? 300 : 3));
  return {
    samples: events.flatMap(({ samples = [] }) => [...samples]),
    said: events.flatMap(({ message, error }) => message ?? error?.message ?? []),
  };
}
const readPair = (meta, hex: string) => read(createSigmfDataReader(unwrap(decodeSigmfMeta(meta))), fromHex(hex));

test('metadata is written with the names of the specification, and read in UTF-16 too', () => {
  const file = encodeSigmfMeta({ format: 'cs16', sampleRate: 96_000, frequency: 433.475e6 });
  const text = new TextDecoder().decode(file);
  expect(JSON.parse(text)).toEqual({
    global: { 'core:datatype': 'ci16_le', 'core:sample_rate': 96_000, 'core:version': '1.0.0' },
    captures: [{ 'core:sample_start': 0, 'core:frequency': 433_475_000 }],
    annotations: [],
  });
  const meta = { datatype: 'ci16_le', sampleRate: 96_000, frequency: 433_475_000 };
  expect(unwrap(decodeSigmfMeta(Buffer.from(`\ufeff${text}`, 'utf16le')))).toMatchObject(meta);
});

test.each([
  ['ci8', '40e0'],
  ['ci16_be', '4000e000'],
  ['cu16_le', '00c00060'],
  ['ci32_le', '00000040000000e0'],
  ['cu32_be', 'c000000060000000'],
  ['cf32_be', '3f000000be800000'],
  ['cf64_le', '000000000000e03f000000000000d0bf'],
])('datatype %s is read', (datatype, hex) => {
  expect(readPair(metaFile({ datatype }), hex)).toEqual({ samples: [0.5, -0.25], said: [] });
});

test('headers and trailers are left out, and retuning and a cut sample are told', () => {
  const captures = [
    { sample_start: 0, header_bytes: 3, frequency: 1e8 },
    { sample_start: 1, header_bytes: 1, frequency: 2e8 },
  ];
  expect(readPair(metaFile({ trailing_bytes: 4 }, captures), 'ffffffc040ff600080ffffffff')).toEqual({
    samples: [0.5, -0.5, -0.25, -1],
    said: [expect.stringContaining('tuned to 200000000 Hz from sample 1'), expect.stringContaining('within a sample')],
  });
});

test.each([
  [utf8('{"global":'), 'bad-format', 'is not JSON'],
  [utf8('null'), 'bad-format', '"global" of SigMF metadata must be an object, but is missing'],
  [metaFile({ datatype: 'cf32' }), 'bad-format', 'such as "cf32_le", "ci16_le" or "cu8", but is "cf32"'],
  [metaFile({ sample_rate: '2.4M' }), 'bad-format', '"core:sample_rate" of SigMF metadata must be a number above 0'],
  [metaFile({ dataset: '../other.bin' }), 'bad-format', 'with no folder'],
  [metaFile({ datatype: 'ri16_le' }), 'unsupported', 'real samples'],
  [metaFile({ num_channels: 2 }), 'unsupported', 'has 2 channels'],
  [metaFile({ metadata_only: true }), 'unsupported', 'metadata only'],
])('bad metadata %# is refused', (file, code, message) => {
  expect(decodeSigmfMeta(file).error).toMatchObject({ code, message: expect.stringContaining(message) });
});

const meta = ['a/a.sigmf-meta', metaFile()];
const data = ['a/a.sigmf-data', fromHex('c060')];

test.each([
  ['metadata first', [['a/', [], '5'], meta, data]],
  ['data first', [data, meta]],
  ['the attributes of macOS', [['a/._a.sigmf-meta', [0, 5]], meta, data]],
  ['a pax name', [['x', utf8('23 path=a/a.sigmf-data\n'), 'x'], ['cut', data[1]], meta]],
  ['a GNU name', [['x', utf8('a/a.sigmf-data\0'), 'L'], ['cut', data[1]], meta]],
])('an archive with %s is read', (_, entries) => {
  expect(read(createSigmfArchiveReader(), tarFile(...entries))).toEqual({ samples: [0.5, -0.25], said: [] });
});

test('with the metadata known, samples that come first are not held', () => {
  const events = createSigmfArchiveReader({ datatype: 'cu8' }).push(tarFile(data, meta).subarray(0, 514));
  expect(events.map(({ event }) => event)).toEqual(['format', 'samples']);
});

test.each([
  [tarFile(meta, data, ['b.sigmf-meta', metaFile()]), 2, 'also holds "b.sigmf-meta"'],
  [tarFile(meta, [data[0], new Uint8Array(100)]).subarray(0, 1540), 4, 'cut short in "a/a.sigmf-data"'],
  [tarFile(data, meta).subarray(0, 1540), 0, 'cut short in its metadata'],
  [tarFile(meta), 0, 'has no .sigmf-data file'],
  [tarFile(data), 0, 'has no .sigmf-meta file'],
  [fromHex('1f8b0800'), 0, 'If it is compressed'],
])('what is wrong with archive %# is told', (file, count, message) => {
  const { samples, said } = read(createSigmfArchiveReader(), file);
  expect([samples.length, ...said]).toEqual([count, expect.stringContaining(message)]);
});
