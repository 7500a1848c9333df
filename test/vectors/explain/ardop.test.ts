// The traps of the ARDOP specification, each as a wire that an implementation which fell into it would send.
import { expect, test } from 'vitest';
import { checkOf, codeWith } from '../../../src/ardop/codes.js';
import { concatBytes, uintBytes } from '../../../src/core/bytes.js';
import { crc16Winmor, reedSolomon } from '../../../src/fec/index.js';
import { explain, fromHex } from '../../../src/vectors/index.js';

const value = { kind: 'data', session: 7, mode: '4PSK.200.100S', odd: true, data: 'a1b2c3' };
const fields = fromHex('03a1b2c3'.padEnd(34, '0'));
const wireOf = ({ mixed = 0x44, check = checkOf(fields) ^ 0x43, code = codeWith(8) }) =>
  concatBytes([[0x43, mixed], code.encode(concatBytes([fields, uintBytes(check, 2)]))]);

test.each([
  ['not XORed with the type', 'fields', { mixed: 7 }],
  ['not XORed with the frame type', 'crc', { check: checkOf(fields) }],
  ['CCITT', 'crc', { check: crc16Winmor.compute(fields) }],
  ['α^1 as its first root', 'reed-solomon', { code: reedSolomon({ symbolBits: 8, parity: 8 }) }],
])('"%s" is diagnosed', (words, stage, fault) => {
  const { diagnosis } = explain('ardop.frame', wireOf(fault), { expect: value });
  expect(diagnosis).toMatchObject({ stage, message: expect.stringContaining(words) });
});

test('two parity bytes in a connect request are diagnosed', () => {
  const wire = concatBytes([[0x31, 0xce], codeWith(2).encode(fromHex('b908e1b2c010 86246390001f'))]);
  const expected = { kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15', bandwidth: 200, forced: false };
  expect(explain('ardop.frame', wire, { expect: expected }).diagnosis.message).toContain('2 bytes of appendix B');
});
