import { describe, expect, test } from 'vitest';
import { firstDifference } from '../../src/vectors/difference.js';
import { decodeVectorFile, encodeVectorFile, generateVectors, unwrap, verifyVectors } from '../../src/vectors/index.js';
import { SAVED_AS } from '../support/text.js';

const GOOD = { id: 7, check: 'both', options: { name: 'crc16-m17' }, value: '41', wire: '41206e' };
const fileOf = (cases, codec = 'fec.crc') => ({ format: 'airwire-vectors/1', codec, source: 'a test', cases });
const faultOf = (change) => verifyVectors(fileOf([{ ...GOOD, ...change }])).failures[0]?.message;

test.each([
  [{}],
  [{ wire: '0x41 20:6E' }],
  [{ check: 'decode', wire: '41206f', value: undefined, rejected: true }],
  [{ check: 'encode', options: { name: 'crc7' }, wire: undefined, rejected: true }],
])('%j passes', (change) => expect(faultOf(change)).toBeUndefined());

test.each([
  [{ wire: '41206f' }, 'encode: wire byte 2 is 0x6e, expected 0x6f'],
  [{ wire: '4120' }, 'encode: wire differs at byte 2: it has 3 bytes, expected 2'],
  [{ check: 'decode', value: '42' }, 'decode: value byte 0 is 0x41, expected 0x42'],
  [{ check: 'decode', wire: '41206f' }, 'decode: refused: CRC is 0x206f, but the data gives 0x206e'],
  [{ check: 'decode', rejected: true }, 'decode accepted input that must be refused'],
  [{ check: 'encode', rejected: true }, 'encode accepted input that must be refused'],
  [{ wire: undefined }, 'malformed case: wire is missing'],
  [{ check: 'encode', value: undefined, rejected: true }, 'malformed case: value is missing'],
  [{ check: 'decode', options: { nmae: 'crc32' }, rejected: true }, 'malformed case: options has no field "nmae"'],
  [
    { check: 'decode', wire: 'xyz', rejected: true },
    'malformed case: wire: hex may hold only 0-9 and a-f, but has "x"',
  ],
])('%j fails', (change, message) => expect(faultOf(change)).toBe(message));

test('a difference is named by its path', () => {
  const expected = { frames: [{ type: 1 }, { type: 2, data: Uint8Array.of(1, 2) }] };
  const against = (second) => firstDifference('value', expected, { frames: [{ type: 1 }, second] });
  expect(against({ data: '0102', type: 2 })).toBeUndefined();
  expect(against({ type: 2, data: '0103' })).toBe('value.frames[1].data byte 1 is 0x03, expected 0x02');
  expect(against({ data: '0102' })).toBe('value.frames[1].type is absent, expected 2');
  expect(against({ type: 2, data: '0102', more: 0 })).toBe('value.frames[1].more is 0, expected absent');
  expect(firstDifference('value', expected, { frames: [] })).toBe('value.frames has 0 items, expected 2');
});

test('an unknown codec and a file with no cases are failures', () => {
  expect(verifyVectors(fileOf([GOOD], 'fec.turbo'))).toMatchObject({ ok: false, error: { code: 'unsupported' } });
  expect(verifyVectors(fileOf([]))).toMatchObject({ ok: false, error: { message: 'the file has no cases' } });
});

describe('decodeVectorFile', () => {
  const file = fileOf([{ ...GOOD, note: 'naïve ✓' }]);

  test.each(Object.entries(SAVED_AS))('reads %s', (_, save) => {
    expect(unwrap(decodeVectorFile(save(encodeVectorFile(file))))).toEqual(file);
  });

  test('takes null for a field that is absent', () => {
    const text = JSON.stringify(fileOf([{ ...GOOD, note: null, rejected: null, stages: null }]));
    expect(unwrap(decodeVectorFile(text))).toEqual(fileOf([GOOD]));
  });

  test.each([
    [' \n', 'the file is empty'],
    ['{"format": ', 'not valid JSON'],
    ['\r\n{\r\n  "codec": 1,\r\n}', 'line 4 column 1'],
    ['null', 'not a vector file'],
    [JSON.stringify({ ...file, format: 'airwire-vectors/3' }), 'but is "airwire-vectors/3"'],
    [JSON.stringify(fileOf([{ ...GOOD, reject: true }])), 'file.cases[0] has no field "reject"'],
    [JSON.stringify(fileOf([{ ...GOOD, check: 'none' }])), 'file.cases[0].check'],
    [Buffer.from(encodeVectorFile(file), 'latin1'), 'not valid UTF-8'],
  ])('names fault %#', (input, reason) => expect(decodeVectorFile(input).error.message).toContain(reason));
});

test('generate gives exactly the count, with valid, damaged and refused cases from the start', () => {
  const { cases } = generateVectors('fec.reed-solomon', { seed: 9, count: 3 });
  expect(cases.map(({ check, rejected }) => [check, rejected])).toEqual([
    ['both', undefined],
    ['decode', undefined],
    ['decode', true],
  ]);
  const more = generateVectors('fec.reed-solomon', { seed: 9, count: 100 }).cases;
  expect([more.length, more.slice(0, 3)]).toEqual([100, cases]);
  expect(generateVectors('fec.reed-solomon', { seed: 10, count: 3 }).cases).not.toEqual(cases);
});

test('from four cases on, at least half of a generated file is valid encodes, and none is there twice', () => {
  const { cases } = generateVectors('m17.v2.frame', { count: 120 });
  const isValid = ({ check, rejected }) => check !== 'decode' && !rejected;
  for (let count = 4; count <= 120; count++)
    expect(2 * cases.slice(0, count).filter(isValid).length).toBeGreaterThanOrEqual(count);
  const wires = cases
    .slice(0, 30)
    .filter(isValid)
    .map(({ wire }) => wire);
  expect(new Set(wires).size).toBe(wires.length);
  expect(wires.filter((wire) => wire.startsWith('55f7')).length).toBeGreaterThan(2);
});

test.each([
  ['m17.v2.frame', { knid: 'bert', data: '00' }, 'malformed case: value.kind is missing'],
  [
    'amr.draft2000.payload',
    { quality: true, lengthFlags: false, frames: [{ Kind: 'speech', type: 15, data: '' }] },
    'malformed case: value.frames[0].kind is missing',
  ],
  ['m17.v2.frame', { kind: 'no such kind' }, undefined],
])('in a case of %s to be refused, a misspelt kind key is no pass', (codec, value, message) => {
  const { failures } = verifyVectors(fileOf([{ id: 1, check: 'encode', value, rejected: true }], codec));
  expect(failures[0]?.message).toBe(message);
});
