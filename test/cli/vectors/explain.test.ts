import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { airwire, CLI } from '../../support/cli.js';

const crc = ['explain', 'fec.crc', '--options', '{"name":"crc16-m17"}'];

test('a wrong wire shows its fields, the failed check and the stage at fault', () => {
  const { status, stdout } = airwire([...crc, '41 6e20', '--expect', '41']);
  expect(status).toBe(1);
  expect(stdout.split('\n')).toEqual([
    'fec.crc',
    '',
    'fields  8 bits',
    '  0000  41',
    '  bit  bits  field  value           section  meaning',
    '    0     8  data   41',
    '',
    'crc  24 bits  <- at fault',
    '  0000  41 6e 20',
    '    8    16  crc    0x6e20 (28192)',
    '                    ! found 0x6e20, computed 0x206e',
    '',
    'error      CRC is 0x6e20, but the data gives 0x206e',
    'diagnosis  stage crc: the CRC is little-endian',
    '           the wire differs in 8 of its 24 bits, first in byte 1',
    '',
  ]);
});

test('lines of standard input give an object each, and a bad one does not stop the rest', () => {
  const { status, events } = airwire([...crc, '--json'], { input: '\ufeffzz\r\n\r\n41206E\r\n' });
  expect([status, ...events().map(({ error, value }) => error?.code ?? value)]).toEqual([1, 'bad-value', '41']);
});

test('a value alone shows its encoding, with the frame of each sorted bit, in colour unless NO_COLOR is set', () => {
  const frames = [
    { kind: 'speech', type: 8, data: '0000000000' },
    { kind: 'speech', type: 15, data: '' },
  ];
  const args = [
    CLI,
    'explain',
    'amr.draft2000.payload',
    '--expect',
    JSON.stringify({ quality: true, lengthFlags: false, frames }),
  ];
  const run = (NO_COLOR) =>
    spawnSync(process.execPath, args, { env: { FORCE_COLOR: '1', NO_COLOR }, encoding: 'utf8' });
  const [plain, coloured] = [run('1'), run('')];
  expect([plain.status, plain.stdout.includes('\x1b')]).toEqual([0, false]);
  expect(plain.stdout).toContain('---01010 10101010 00000000');
  expect(coloured.stdout).toContain('\x1b[1msort\x1b[0m');
});

test('a value that cannot be encoded is wrong usage', () => {
  expect(airwire(['explain', 'm17.address', '00', '--expect', 'A_B'])).toMatchObject({ status: 2, stdout: '' });
});
