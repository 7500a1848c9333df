import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { registry } from '../../../src/vectors/registry.js';
import { airwire, scratch } from '../../support/cli.js';
import { projectPath } from '../../support/files.js';
import { SAVED_AS } from '../../support/text.js';

const CRC = ['fec.crc', '--options', '{"name":"crc16-m17"}'];

describe('encode and decode', () => {
  test('take one input as an argument', () => {
    expect(airwire(['encode', ...CRC, '41'])).toMatchObject({ status: 0, stdout: '41206e\n', stderr: '' });
    expect(airwire(['decode', ...CRC, '0x41', '20:6E'])).toMatchObject({ status: 0, stdout: '41\n', stderr: '' });
    expect(airwire(['decode', 'fec.hamming', '54'])).toMatchObject({ stdout: '5\n', stderr: 'corrected 1 error\n' });
  });

  test.each(['UTF-8 with a byte-order mark', 'CR line ends', 'UTF-16 LE with a mark and CRLF'])(
    'read lines saved with %s',
    (form) => {
      const save = SAVED_AS[form];
      const run = airwire(['encode', ...CRC], { input: save('41\n\n""\n31 32 33 34 35 36 37 38 39') });
      expect(run).toMatchObject({ status: 0, stdout: '41206e\nffff\n313233343536373839772b\n' });
    },
  );

  test('name a bad line, do the others and exit 1', () => {
    const run = airwire(['decode', 'fec.hamming', '--json'], { input: '55\n56\n1f\n' });
    expect(run.events()).toMatchObject([
      { value: 5 },
      { ok: false, error: { code: 'uncorrectable' } },
      { value: 1, corrected: 1 },
    ]);
    expect([run.status, run.stderr]).toEqual([1, expect.stringContaining('line 2: Hamming word 0x56')]);
  });

  test.each([
    [['encode', 'fec.turbo', '00'], 2, 'unknown codec "fec.turbo"'],
    [['encode', 'fec.crc', '00'], 2, 'options.name is missing'],
    [['encode', 'fec.crc', '00', '--options', '{name}'], 2, '--options is not valid JSON'],
    [['encode', 'fec.hamming', '16'], 1, 'from 0 to 15, but is 16'],
    [['decode', 'fec.hamming', '5'], 1, 'two digits a byte'],
    [['decode', 'fec.hamming'], 1, 'standard input is empty'],
  ])('%j exits %i', (args, status, reason) => {
    expect(airwire(args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(reason) });
  });
});

test('codecs shows every codec with an example', () => {
  const { stdout } = airwire(['codecs']);
  for (const { name } of registry) expect(stdout).toContain(`$ airwire encode ${name} `);
  expect(stdout).toContain('option name (required): "crc32" | "crc16-m17"');
});

describe('vectors', () => {
  test('generate writes the file that the package ships', () => {
    const shipped = readFileSync(projectPath('vectors/generated/fec.crc.json'), 'utf8');
    expect(airwire(['vectors', 'generate', 'fec.crc']).stdout).toBe(shipped);
  });

  test('verify passes what generate gives, through a pipe', () => {
    const input = airwire(['vectors', 'generate', 'fec.crc', '--seed', '77', '--count', '41']).bytes;
    expect(airwire(['vectors', 'verify', '-'], { input })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('41 passed, 0 failed'),
    });
  });

  test('verify names a failing case, and fails an empty file and an empty folder', () => {
    const path = scratch();
    expect(airwire(['vectors', 'verify', path()])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no .json'),
    });
    const cases = [{ id: 4, note: 'five\x1b', check: 'both', value: 5, wire: '54' }];
    writeFileSync(
      path('a.json'),
      JSON.stringify({ format: 'airwire-vectors/1', codec: 'fec.hamming', source: '', cases }),
    );
    writeFileSync(path('b.json'), '');
    const { status, stdout } = airwire(['vectors', 'verify', path()]);
    expect(stdout).toContain('case 4 (five\\u001b): encode: wire byte 0 is 0x55, expected 0x54');
    expect(stdout).toContain('b.json: the file is empty');
    expect(status).toBe(1);
  });
});
