import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { airwire, CLI, scratch } from '../support/cli.js';

// What all commands share. The protocols' own commands meet these faults in their own tests too.

test.each([
  [['demo', '--damage', 'lots'], 'It must be a number'],
  [['demo', '--damge', '2'], 'Did you mean --damage?'],
  [['codecs', 'm18'], 'unknown codec "m18"'],
  [['decod'], 'Did you mean'],
  [['vectors', 'generate', 'fec.crc', '--count', '1.5'], 'whole number from 1 to 10000'],
  [['vectors', 'generate', 'fec.crc', '-o', 'missing/out.json'], 'cannot write missing/out.json: no such file'],
  [['vectors', 'generate', 'fec.crc', '-o', '.'], 'cannot write .: it is a folder'],
  [['vectors', 'verify', 'missing.json'], 'cannot read missing.json: no such file'],
  [['vectors', 'run'], "required option '--against <command>'"],
])('%j is wrong usage', (args, reason) => {
  const path = scratch();
  const { status, stdout, stderr } = airwire(args, { cwd: path() });
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(reason) });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(path())).toEqual([]);
});

test('the help lists every command', () => {
  const commands = airwire(['--help'])
    .stdout.split('Commands:')[1]
    .match(/(?<=^ {2})\w+/gm);
  expect(commands).toEqual([
    'demo',
    'codecs',
    'encode',
    'decode',
    'explain',
    'vectors',
    'signals',
    'amr',
    'm17',
    'winmor',
    'ardop',
    'workbench',
    'help',
  ]);
});

test('a closed pipe ends a command quietly', async () => {
  const child = spawn(process.execPath, [CLI, 'vectors', 'generate', 'fec.crc', '--count', '9000']);
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  expect([status, stderr]).toEqual([0, []]);
});

test('an interrupted command keeps the older file and leaves no other', async () => {
  const path = scratch();
  mkdirSync(path('out'));
  writeFileSync(path('out/call.wav'), 'older');
  const child = spawn(process.execPath, [CLI, 'm17', 'encode', '-', '--source', 'AB1CD', '-o', path('out/call.wav')]);
  child.stdin.write(new Uint8Array(1600));
  await vi.waitFor(() => expect(readdirSync(path('out'))).toHaveLength(2), 30_000);
  child.kill('SIGINT');
  expect((await once(child, 'close'))[1]).toBe('SIGINT');
  expect([readdirSync(path('out')), readFileSync(path('out/call.wav'), 'utf8')]).toEqual([['call.wav'], 'older']);
});

test('a value that starts with -V is not taken for the version flag', () => {
  const file = scratch()('sms.bin');
  for (const text of ['-Very weak', '-V', '--version']) {
    expect(airwire(['m17', 'encode', '--source', 'AB1CD', '--sms', text, '-o', file])).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect(airwire(['m17', 'decode', file, '--json']).events()).toContainEqual(expect.objectContaining({ text }));
  }
  expect(airwire(['m17', 'decode', '-Very.wav'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'-Very.wav'"),
  });
});

test.each([['-V'], ['m17', '--version'], ['m17', 'encode', 'file', '-V']])('%s %s gives the version', (...words) => {
  expect(airwire(words)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
});
