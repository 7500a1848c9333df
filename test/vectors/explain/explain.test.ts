import { expect, test } from 'vitest';
import { decode, encode, encodeStages, explain, fromHex } from '../../../src/vectors/index.js';

const lsf = { kind: 'lsf', destination: '@ALL', source: 'AB1CD', type: 5, meta: '00'.repeat(14) };
const stream = {
  kind: 'stream',
  lichChunk: '0102030405',
  lichCounter: 2,
  frameNumber: 291,
  last: true,
  payload: 'c3'.repeat(16),
};
const block = { options: { modulation: '4psk', sessionId: 0x1234 }, value: { psn: 9, data: '010203' } };
const speech = {
  quality: true,
  lengthFlags: false,
  frames: [
    { kind: 'speech', type: 8, data: '0102030404' },
    { kind: 'speech', type: 15, data: '' },
  ],
};

const fieldsOf = ({ stages }) =>
  Object.fromEntries(stages.flatMap(({ fields }) => fields.map((field) => [field.name, field])));
const flip = (wire, bits) =>
  wire.map((byte, i) => bits.reduce((sum, bit) => (bit >> 3 === i ? sum ^ (0x80 >> (bit & 7)) : sum), byte));

test.each([
  ['m17.v2.frame', lsf, {}, 'fields 224, crc 240, convolve 488, puncture 368, interleave 368, randomize 368, sync 384'],
  [
    'm17.v2.frame',
    stream,
    {},
    'fields 192, golay 240, convolve 392, puncture 368, interleave 368, randomize 368, sync 384',
  ],
  ['m17.draft2020.frame', { sequence: 1, payload: '00'.repeat(84), chunk: '00000000' }, {}, 'fields 736, crc 768'],
  ['amr.draft2000.payload', speech, {}, 'fields 54, sort 54, pad 56'],
  ['winmor.block', block.value, block.options, 'fields 224, crc 240, reed-solomon 320'],
])('%s has its stages in the order of the sender', (codec, value, options, stages) => {
  expect(
    encodeStages(codec, value, options)
      .map(({ name, bits }) => `${name} ${bits}`)
      .join(', '),
  ).toBe(stages);
});

test('a field has its place, value, meaning and section', () => {
  const { source, type } = fieldsOf(explain('m17.v2.frame', encode('m17.v2.frame', lsf)));
  expect(source).toMatchObject({ offset: 48, bits: 48, value: 0x9fdd51, meaning: 'AB1CD', section: 'appendix A' });
  expect(type).toMatchObject({ offset: 96, bits: 16, value: 5, meaning: 'stream, voice, not encrypted, CAN 0' });
});

test('a TYPE of the version 3 draft is not read as version 2', () => {
  expect(
    fieldsOf(
      explain('m17.v2.setup', undefined, {
        expect: { destination: '@ALL', source: 'AB1CD', type: 0x2005, meta: lsf.meta },
      }),
    ).type.meaning,
  ).toContain('version 3');
});

test('a failed CRC shows both values, and the fields before it', () => {
  // The check value of "123456789" is 0x772b.
  const explanation = explain('fec.crc', fromHex('313233343536373839 1234'), { options: { name: 'crc16-m17' } });
  expect(fieldsOf(explanation)).toMatchObject({
    data: { value: '313233343536373839' },
    crc: { value: 0x1234, problem: 'found 0x1234, computed 0x772b' },
  });
  expect(explanation.error.code).toBe('bad-checksum');
});

test('repairs are given as places in the wire, with their stage', () => {
  // The interleaver leaves the first bit of the LICH first.
  const frame = explain('m17.v2.frame', flip(encode('m17.v2.frame', stream), [16, 17]));
  expect(frame.corrected).toEqual([
    { stage: 'golay', offset: 16, bits: 1 },
    { stage: 'convolve', offset: 17, bits: 1 },
  ]);
  const bytes = explain('winmor.block', flip(encode('winmor.block', block.value, block.options), [41, 47]), block);
  expect([bytes.corrected, bytes.correctedBits, bytes.value]).toEqual([
    [{ stage: 'reed-solomon', offset: 40, bits: 8 }],
    [41, 47],
    block.value,
  ]);
});

test('it follows the decoder where a list of readings passes the CRC', () => {
  const right = encode('m17.v2.frame', lsf);
  const { wireBits } = fieldsOf(explain('m17.v2.frame', right)).source;
  let listed = 0;
  for (let at = 0; at < 24; at++) {
    const wire = flip(right, wireBits.slice(at, at + 3));
    if (!decode('m17.v2.frame', wire).ok) continue;
    const { source, crc } = fieldsOf(explain('m17.v2.frame', wire));
    expect([source.meaning, crc.problem]).toEqual(['AB1CD', undefined]);
    listed++;
  }
  expect(listed).toBeGreaterThan(12);
});

test('the bits of sorted frames take turns until the shorter one ends', () => {
  const fields = fieldsOf(explain('amr.draft2000.payload', undefined, { expect: speech }));
  expect(fields['frames[0].type'].wireBits).toEqual([5, 7, 9, 11, 13]);
  expect(fields['frames[1].type'].wireBits).toEqual([6, 8, 10, 12, 14]);
  expect(fields['frames[0].data'].wireBits.slice(0, 3)).toEqual([15, 16, 17]);
});

test('refused input is read as far as it goes', () => {
  const cut = explain('winmor.block', encode('winmor.block', block.value, block.options).subarray(0, 6), block);
  expect(fieldsOf(cut)).toMatchObject({
    psn: { value: 9 },
    data: { value: '0102', problem: 'cut short: 8 of its 24 bits are missing' },
  });
  expect(cut.error.code).toBe('bad-length');
  const unsynced = explain('m17.v2.frame', flip(encode('m17.v2.frame', lsf), [0]));
  expect(fieldsOf(unsynced)).toMatchObject({ source: { meaning: 'AB1CD' }, sync: { problem: 'must be 0x55f7' } });
  const unknown = explain('winmor.frame', encode('winmor.frame', { kind: 'control', code: 0xaa }, { sessionId: 7 }));
  expect(fieldsOf(unknown)).toMatchObject({
    code: { meaning: 'break' },
    crc: { problem: expect.stringContaining('sessionId') },
  });
});

test('a field that differs from the expected value has both', () => {
  const { source, destination } = fieldsOf(
    explain('m17.v2.frame', encode('m17.v2.frame', lsf), { expect: { ...lsf, source: 'A' } }),
  );
  expect([source.expected, destination.expected]).toEqual([1, undefined]);
});

test('bad arguments throw, and too long a wire is an error', () => {
  expect(() => explain('m17.v9', new Uint8Array())).toThrow('unknown codec');
  expect(() => explain('m17.address', undefined)).toThrow('wire must be a Uint8Array');
  expect(() => explain('m17.address', new Uint8Array(6), { expect: 'A_B' })).toThrow('address must be');
  expect(explain('amr.storage', new Uint8Array(2 ** 17 + 1))).toMatchObject({
    stages: [],
    error: { code: 'over-limit' },
  });
});
