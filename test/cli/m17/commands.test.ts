import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { cleanUp } from '../../../src/cli/io/interrupt.js';
import { addM17Commands } from '../../../src/cli/m17/commands.js';
import { concatBytes } from '../../../src/core/bytes.js';
import { toHex } from '../../../src/core/hex.js';
import { createRandom } from '../../../src/core/random.js';
import { createSender } from '../../../src/m17/v2/index.js';
import { createSigner, publicKeyOf } from '../../../src/m17/v2/signature/index.js';
import { airwire, CLI, scratch } from '../../support/cli.js';
import { readBytes } from '../../support/files.js';
import { addresses, named, sendAll } from '../../support/m17-air.js';
import { SAVED_AS } from '../../support/text.js';

const speech = createRandom(1).bytes(32 * 6);
const privateKey = createRandom(2).bytes(32);
const wire = sendAll(createSender(addresses), speech);
const encode = (args: string[], input = speech) => airwire(['m17', 'encode', '--source', 'ab1cd', ...args], { input });
const decode = (args: string[], input?) => airwire(['m17', 'decode', ...args], { input });

test('an SMS goes through a WAV file, and its control characters are escaped', () => {
  const path = scratch();
  expect(encode(['--sms', 'Héllo\x1b[2J', '--can', '7', '-o', path('sms.wav')]).status).toBe(0);
  const { status, stdout } = decode([path('sms.wav')]);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^setup: AB1CD to @ALL, packet, CAN 7\n.*\nSMS: Héllo\\u001b\[2J\nend: 1 frame/),
  ]);
});

test('--json gives frames with the fields of their vectors, and META as events', () => {
  const sent = encode(['-', '--text', 'Hi', '--position', '-33.9,151.2', '--format', 'rrc', '-o', '-']);
  const events = decode(['-', '--json'], sent.bytes).events();
  const first = {
    event: 'frame',
    kind: 'stream',
    frameNumber: 0,
    last: false,
    lichCounter: 0,
    payload: toHex(speech.subarray(0, 16)),
  };
  expect(named(events, 'frame').slice(0, 2)).toMatchObject([{ kind: 'lsf', ...addresses, type: 5 }, first]);
  expect(named(events, 'text')).toMatchObject([{ text: 'Hi' }]);
  expect(named(events, 'meta')[1]).toMatchObject({ kind: 'gnss', latitude: expect.closeTo(-33.9, 4) });
});

test('voice with data, AES and a signature, from and to .c2 files', () => {
  const path = scratch();
  const c2 = concatBytes([[0xc0, 0xde, 0xc2, 1, 0, 2, 0], speech]);
  writeFileSync(path('in.c2'), c2);
  writeFileSync(path('side'), speech.toReversed());
  writeFileSync(path('key'), SAVED_AS['UTF-16 LE with a mark and CRLF'](`${'0xAB '.repeat(16)}\n`));
  const key = ['--aes-key', `@${path('key')}`];
  encode([path('in.c2'), '--data', path('side'), ...key, '--private-key', toHex(privateKey), '-o', path('air.sym')]);
  const outputs = ['--voice', path('out.c2'), '--data', '-'];
  const run = decode([
    path('air.sym'),
    '--aes-key',
    'ab'.repeat(16),
    '--public-key',
    toHex(publicKeyOf(privateKey)),
    ...outputs,
  ]);
  expect([run.status, run.stderr]).toEqual([0, expect.stringContaining('signature: valid')]);
  expect([readBytes(path('out.c2')), run.bytes]).toEqual([c2, speech.toReversed()]);
});

test('the draft, with its keys; with a wrong one, or as the wrong revision, it fails and writes nothing', () => {
  const path = scratch();
  const draft = ['--revision', 'draft2020', '--hmac-key', '0102', '--scrambler-seed'];
  const { bytes } = encode(['-', '--mode', '2400-resilient', ...draft, '0x1234', '-o', '-']);
  expect(decode(['-', '--voice', '-', ...draft, '0x1234'], bytes).bytes).toEqual(speech);
  expect(decode(['-', '--voice', path('out'), ...draft, '7'], bytes)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('seed is wrong'),
  });
  expect(decode(['-'], bytes)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('try --revision draft2020'),
  });
  expect(readdirSync(path())).toEqual([]);
});

test('--public-key fails a stream that is signed by another key, or not at all', () => {
  const forged = sendAll(createSender({ ...addresses, sign: createSigner(privateKey.toReversed()) }), speech);
  const runs = [forged, wire].map((input) => decode(['-', '--public-key', toHex(publicKeyOf(privateKey))], input));
  expect(runs).toMatchObject([
    { status: 1, stderr: expect.stringContaining('signature is invalid') },
    { status: 1, stderr: expect.stringContaining('not signed') },
  ]);
});

test.each([
  ['an empty file', ['decode', 'empty.raw'], 1, 'is empty'],
  ['a folder', ['decode', '.'], 2, 'it is a folder'],
  ['the wrong kind of file', ['decode', 'notes.wav'], 1, 'notes.wav'],
  ['an unwritable output', ['decode', 'air.bin', '--voice', 'no/folder'], 2, 'cannot write'],
  ['nothing to send', ['encode', 'empty.raw', '--source', 'A', '-o', 'x.wav'], 1, 'nothing to send'],
  ['part of a Codec 2 frame', ['encode', 'notes.wav', '--source', 'A', '-o', 'x.wav'], 1, 'whole Codec 2 frames'],
  ['a bad callsign', ['encode', 'air.bin', '--source', 'A_B', '-o', 'x.wav'], 2, 'source must be'],
  ['an unknown format', ['encode', '--bert', '1', '-o', 'x.mp3'], 2, 'add --format'],
  [
    "the other revision's option",
    ['encode', '--sms', 'x', '--revision', 'draft2020', '-o', 'x.wav'],
    2,
    '--sms is not part',
  ],
])('%s is named, and leaves no file', async (_, args, status, message) => {
  const path = scratch();
  const files = { 'air.bin': wire, 'empty.raw': '', 'notes.wav': 'not a WAV file at all' };
  for (const [name, contents] of Object.entries(files)) writeFileSync(path(name), contents);
  const program = new Command();
  addM17Commands(program);
  const inFolder = args.map((arg) => (/[./]/.test(arg) ? path(arg) : arg));
  const run = program.parseAsync(inFolder, { from: 'user' }).finally(cleanUp);
  await expect(run).rejects.toMatchObject({ status, message: expect.stringContaining(message) });
  expect(readdirSync(path()).sort()).toEqual(Object.keys(files));
});

test('a mistyped option is wrong usage', () => {
  expect(decode(['-', '--jsn'])).toMatchObject({ status: 2, stderr: expect.stringContaining('--json') });
});

test('a closed pipe ends both commands quietly', () => {
  const script = '"$0" "$1" m17 encode --bert 99999999 --format bin -o - | "$0" "$1" m17 decode - --json | head -n 2';
  const run = spawnSync('sh', ['-c', script, process.execPath, CLI], { encoding: 'utf8' });
  expect([run.stderr, JSON.parse(run.stdout.split('\n')[1])]).toEqual([
    '',
    { event: 'bert', locked: true, bits: 179, errors: 0 },
  ]);
});
