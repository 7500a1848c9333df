import { describe, expect, test } from 'vitest';
import { decodeVectorFile, encodeVectorFile, generateVectors, unwrap, verifyVectors } from '../../src/vectors/index.js';
import { findSubject } from '../../src/vectors/registry.js';
import { trialsOf } from '../../src/vectors/trial.js';

/** The CRC of M17, bit by bit, from any start value. */
const crcOf = (start, bytes) =>
  bytes
    .reduce(
      (crc, byte) =>
        [0, 1, 2, 3, 4, 5, 6, 7].reduce((c) => ((c << 1) ^ (c & 0x8000 ? 0x5935 : 0)) & 0xffff, crc ^ (byte << 8)),
      start,
    )
    .toString(16)
    .padStart(4, '0');
const DATA = '313233343536373839';
const GOOD = { id: 1, check: 'both', options: { name: 'crc16-m17' }, value: DATA, wire: `${DATA}772b` };
const FROM_ZERO = DATA + crcOf(0, [...Buffer.from(DATA, 'hex')]);

const failureOf = (vector, codec = 'fec.crc') =>
  verifyVectors({ format: 'airwire-vectors/2', codec, source: '', cases: [vector] }).failures[0];
const judge = (vector, answer, { codec = 'fec.crc', op = 'encode' } = {}) =>
  unwrap(trialsOf(findSubject(codec), vector))
    .find(({ request }) => request.op === op)
    .judge(answer);

test.each(['both', 'decode'])('a file from a faulty encoder is diagnosed, with check %s', (check) => {
  expect(failureOf({ ...GOOD, check, wire: FROM_ZERO })).toMatchObject({ cause: 'the CRC starts at 0', stage: 'crc' });
});

test("a faulty encoder's answer is diagnosed", () => {
  expect(judge(GOOD, { wire: FROM_ZERO })).toMatchObject({ cause: 'the CRC starts at 0', stage: 'crc' });
  expect(judge(GOOD, { wire: 7 })).toEqual({
    message: 'encode: wire is 7, expected bytes as hex',
    cause: 'the wire is not hex',
  });
});

test("one wrong bit is damage in a file, but not in an encoder's answer, which no channel has touched", () => {
  const wire = `${DATA}772a`;
  expect(failureOf({ ...GOOD, wire }).cause).toContain('damage');
  expect(judge(GOOD, { wire }).cause).toBe('only a few bits differ, as from a slip in a table or at the end of a loop');
});

test("a faulty decoder's answer is not blamed on a stage of the encoder", () => {
  const damaged = { id: 1, check: 'decode', value: 5, wire: '54' };
  const causeOf = (vector, answer, codec) => judge(vector, answer, { codec, op: 'decode' });
  expect(causeOf(damaged, { error: 'no' }, 'fec.hamming').cause).toBe(
    'the decoder does not repair damage that the code can',
  );
  expect(causeOf(GOOD, { error: 'no' })).toEqual({
    message: 'decode: refused: no',
    cause: 'the decoder refuses a valid wire',
  });
  expect(causeOf(damaged, { wire: '55' }, 'fec.hamming')).toEqual({ message: 'decode: the answer has no "value"' });
  expect(causeOf(GOOD, { value: '00' }).cause).toBe('the decoder gives a wrong value');
});

test('null in an answer stands for a field that is absent, and for no other', () => {
  const frames = [{ type: 15, quality: true, data: '' }];
  const judged = (value) =>
    judge(
      { id: 1, check: 'decode', value: { frames }, wire: 'f7c0' },
      { value },
      { codec: 'amr.rfc4867.payload', op: 'decode' },
    );
  expect(judged({ frames, modeRequest: null })).toBeUndefined();
  expect(judged({ frames: null }).message).toBe('decode: value.frames is null, expected a list');
});

describe("an implementation's own stages", () => {
  const file = generateVectors('m17.v2.frame', { count: 30, stages: true });
  const withStages = file.cases.find(({ wire, stages }) => stages && wire.startsWith('55f7'));
  const { stages, ...vector } = withStages;
  const spoilt = (from) =>
    stages.map((stage, i) => ({ ...stage, data: i < from ? stage.data : stage.data.replace(/./g, '5') }));
  const judged = (answered, wire = spoilt(0).at(-1).data) =>
    judge(vector, { wire, stages: answered }, { codec: 'm17.v2.frame' });

  test('have the names and lengths of the specification', () => {
    expect(stages.map(({ name, bits }) => `${name} ${bits}`).join()).toBe(
      'fields 224,crc 240,convolve 488,puncture 368,interleave 368,randomize 368,sync 384',
    );
    expect(stages.at(-1).data).toBe(vector.wire);
  });

  test('must have known names, also where the file has stages', () => {
    const answer = { wire: vector.wire, stages: { CRC: '00' } };
    expect(judge(withStages, answer, { codec: 'm17.v2.frame' }).cause).toBe('there is no stage "CRC"');
  });

  test.each([0, 1, 2, 3, 4, 5, 6])('name the first that differs, from stage %i on', (from) => {
    const { name } = stages[from];
    const byName = Object.fromEntries(
      spoilt(from)
        .map(({ name, data }) => [name, data])
        .reverse(),
    );
    expect(judged(spoilt(from))).toMatchObject({
      stage: name,
      message: expect.stringContaining(`stage ${name} is the first`),
    });
    expect(judged(byName)).toEqual(judged(spoilt(from)));
  });

  test('blame no stage where one that was left out could be at fault', () => {
    const fault = judged(spoilt(2).filter(({ name }) => name !== 'convolve'));
    expect([fault.cause, fault.stage]).toEqual(['stage puncture is the first that differs', undefined]);
  });

  test('pass if they are right, and are refused if they cannot be compared', () => {
    expect(judged(stages, vector.wire)).toBeUndefined();
    expect(judged({ convolution: '00' }).message).toContain('no stage "convolution"; the stages are fields, crc,');
    expect(judged({ crc: 'xyz' }).cause).toBe('the stages are not names with hex');
  });

  test('are in format 2, and verify checks them', () => {
    expect(file.format).toBe('airwire-vectors/2');
    expect(verifyVectors(unwrap(decodeVectorFile(encodeVectorFile(file))))).toMatchObject({ ok: true, passed: 30 });
    expect(failureOf({ ...vector, stages: spoilt(3) }, 'm17.v2.frame')).toMatchObject({ stage: 'puncture' });
    const misnamed = [{ ...stages[0], name: 'feilds' }];
    expect(failureOf({ ...vector, stages: misnamed }, 'm17.v2.frame').message).toContain(
      'malformed case: there is no stage feilds',
    );
    expect(decodeVectorFile(encodeVectorFile({ ...file, format: 'airwire-vectors/1' })).error.message).toContain(
      'has no field "stages"',
    );
  });
});

describe('a sequence', () => {
  const codec = 'amr.rfc4867.depacketizer';
  const [vector] = generateVectors(codec, { count: 1 }).cases;

  test('fails on a wrong, a missing and an extra output, but not on a field that it leaves out', () => {
    const judged = (output) => judge(vector, { output }, { codec, op: 'run' });
    expect(judged(vector.output.map((item) => ({ ...item, more: 1 })))).toBeUndefined();
    expect(judged(vector.output.with(1, { ...vector.output[1], timestamp: 1 })).cause).toBe(
      'output[n].timestamp differs',
    );
    expect(judged(vector.output.slice(1)).message).toMatch(/^run: output has \d+ items, expected \d+; output\[0\]/);
    expect(judged([...vector.output, {}]).cause).toBe('output differs');
  });

  test.each([
    [codec, { check: 'both' }, 'check must be "run"'],
    [codec, { rejected: true }, 'has no field "rejected"'],
    [codec, { output: undefined }, 'output is missing'],
    [codec, { output: [{ ...vector.output[0], tpye: 1 }] }, 'has no field "tpye"'],
    ['fec.hamming', {}, 'check cannot be "run"'],
  ])('of %s with %j is malformed', (name, change, message) => {
    expect(failureOf({ ...vector, ...change }, name).message).toContain(message);
  });
});
