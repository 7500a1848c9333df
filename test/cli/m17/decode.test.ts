import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { Command } from 'commander';
import { afterEach, expect, test, vi } from 'vitest';
import { cleanUp } from '../../../src/cli/io/interrupt.js';
import * as terminal from '../../../src/cli/io/terminal.js';
import { addM17Commands } from '../../../src/cli/m17/commands.js';
import { concatBytes } from '../../../src/core/bytes.js';
import { toHex } from '../../../src/core/hex.js';
import { createRandom } from '../../../src/core/random.js';
import { encodeWav } from '../../../src/formats/index.js';
import { scramble } from '../../../src/m17/index.js';
import { createSender, encodePacket, smsData } from '../../../src/m17/v2/index.js';
import { createSigner, publicKeyOf } from '../../../src/m17/v2/signature/index.js';
import { airwire, CLI, scratch } from '../../support/cli.js';
import { readBytes } from '../../support/files.js';
import { addresses, modulate, sendAll } from '../../support/m17-air.js';
import { bentPacket, bentStream, captureOf, inOrder, streamDatagrams, swapBytes } from '../../support/m17-bent.js';

const [speech, other] = [1, 2].map((seed) => createRandom(seed).bytes(16 * 12));
const send = (options = {}, data = speech) => sendAll(createSender({ ...addresses, ...options }), data);
const C2_HEADER = [0xc0, 0xde, 0xc2, 1, 0, 0, 0];

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** Runs a command in this process, where Codec 2 is not to be found. A word with a full stop is a path in the folder. */
async function m17(path, ...args: string[]) {
  const [out, err] = [[], []];
  vi.stubEnv('PATH', path());
  vi.spyOn(terminal, 'print').mockImplementation((line) => out.push(line));
  vi.spyOn(terminal, 'printJson').mockImplementation((event) => out.push(event));
  for (const name of ['tell', 'warn']) vi.spyOn(terminal, name).mockImplementation((line) => err.push(line));
  const program = new Command().exitOverride();
  addM17Commands(program);
  const words = args.map((arg) => (/^[a-z]+\./.test(arg) ? path(arg) : arg));
  const { status = 0, message } = await program
    .parseAsync(words, { from: 'user' })
    .catch((error) => ({ status: 1, ...error, message: error.message }));
  cleanUp();
  return { status, message, out, err };
}

async function decode(file: Uint8Array, ...args: string[]) {
  const path = scratch();
  writeFileSync(path('in.bin'), file);
  return { path, ...(await m17(path, 'decode', 'in.bin', ...args)) };
}

test("a gateway's swapped frame numbers are one call of 12 frames, with a warning", async () => {
  const file = concatBytes(bentStream(speech, { wordOf: (i, last) => inOrder(swapBytes(i), last) }));
  const { path, ...run } = await decode(file, '--voice', 'out.bit');
  expect(run).toMatchObject({
    status: 0,
    out: [
      'setup: AB1CD to @ALL, voice stream, CAN 0',
      'end: 12 frames, mean quality 0.99, 0.52 s from 0:00.0, ended by the sender',
    ],
    err: [expect.stringContaining('swapped')],
  });
  expect(readBytes(path('out.bit'))).toEqual(speech);
});

test('a stream whose TYPE lacks the stream bit is heard, with one warning', async () => {
  const { path, ...run } = await decode(concatBytes(bentStream(speech, { type: 4 })), '--voice', 'out.bit');
  expect(run).toMatchObject({ status: 0, err: [expect.stringContaining('TYPE says packet mode, but it is a stream')] });
  expect(readBytes(path('out.bit'))).toEqual(speech);
});

test('a call that lacks its key fails the command, but the clear call is kept', async () => {
  const { path, ...run } = await decode(concatBytes([send(), send({ scramblerSeed: 5 }, other)]), '--voice', 'out.bit');
  expect(run).toMatchObject({ status: 1, message: expect.stringContaining('no seed') });
  expect(readBytes(path('out.bit'))).toEqual(speech);
});

test("audio from a radio's speaker output, with 750 µs of de-emphasis, gives its 25 frames", async () => {
  const long = createRandom(3).bytes(16 * 25);
  const kept = Math.exp(-1 / (48_000 * 750e-6));
  let level = 0;
  const samples = modulate(send({}, long)).map((sample) => {
    level = kept * level + (1 - kept) * sample;
    return level;
  });
  const { path } = await decode(encodeWav({ sampleRate: 48_000, samples }), '--voice', 'out.bit');
  expect(readBytes(path('out.bit'))).toEqual(long);
});

test.each([
  ['voice', concatBytes(bentStream(speech, { type: 0x2003 }))],
  ['a text message', bentPacket(smsData('Hello'), 0xf003)],
])('%s of the version 3 draft is named as that, and as nothing else', async (_, file) => {
  const { status, out } = await decode(file);
  expect([status, out[0]]).toEqual([1, expect.stringMatching(/^setup: AB1CD to @ALL, .*version 3/)]);
  expect(out.join()).not.toMatch(/data|packet|Hello/);
});

test.each([
  [['--voice', 'in.bin'], 2, 'the input and --voice must be two files'],
  [['--format', 'cs16', '--sample-rate', '250kHz'], 1, 'check that the sample rate is 250000 Hz'],
  [['--format', 'raw'], 1, 'for IQ --format with one of cu8'],
])('%j keeps the input, and says what is wrong', async (args, status, words) => {
  const { path, ...run } = await decode(send(), ...args);
  expect(run).toMatchObject({ status, message: expect.stringContaining(words) });
  expect(readBytes(path('in.bin'))).toEqual(send());
});

test('Codec 2 frames under the name of a sound file come with a warning', async () => {
  expect((await decode(send(), '--voice', 'out.ogg')).err).toEqual([expect.stringContaining('gets Codec 2 frames')]);
});

test('an encrypted text message is marked, and not printed', async () => {
  const payload = scramble(smsData('Hello').payload, { bits: 8, seed: 1 });
  const { status, out, err } = await decode(bentPacket({ protocol: 5, payload }, 0x50), '--data', 'out.bin');
  expect([status, err]).toEqual([0, ['the data has 1 packet still encrypted']]);
  expect(out).toContain(`packet: AB1CD to @ALL, encrypted (aes), 6 bytes, ${toHex(payload)}`);
  expect(out.join()).not.toMatch('SMS');
});

test('--out-dir has a file for each call under a safe name, and replaces none', async () => {
  const file = concatBytes([
    send({ source: '../A B', destination: '#PARROT' }),
    new Uint8Array(1200 * 65),
    encodePacket({ ...addresses, ...smsData('73') }),
    send({ dataType: 'data' }, other),
    send({ scramblerSeed: 5 }),
  ]);
  const { path, status, err } = await decode(file, '--out-dir', 'calls.d');
  expect([status, err[0]]).toEqual([1, expect.stringContaining('package codec2')]);
  const names = ['00h00m00s_---A-B_to_PARROT.c2', '00h01m05s_AB1CD_to_ALL.data', '00h01m05s_AB1CD_to_ALL.txt'];
  expect(readdirSync(path('calls.d')).sort()).toEqual(names);
  expect(names.map((name) => readBytes(path(`calls.d/${name}`)))).toEqual([
    concatBytes([C2_HEADER, speech]),
    other,
    Uint8Array.of(55, 51, 10),
  ]);
  await m17(path, 'decode', 'in.bin', '--out-dir', 'calls.d');
  expect(readdirSync(path('calls.d'))).toContain('00h01m05s_AB1CD_to_ALL_2.txt');
});

test('calls that overlap in a capture are written whole, in turn or by their date, and --can picks one', async () => {
  const second = streamDatagrams(other, { streamId: 1, source: 'W1AW', type: 5 | (9 << 7), start: 0.1 });
  const file = captureOf([...streamDatagrams(concatBytes([speech, speech, speech])), ...second]);
  const { path, out } = await decode(file, '--voice', 'out.bit', '--out-dir', 'calls.d');
  expect(out.slice(0, 2)).toEqual([
    'capture: starts at 2026-01-21T09:30:05.000Z',
    '[stream 0x1234] setup: AB1CD to @ALL, voice stream, CAN 0',
  ]);
  expect(readBytes(path('out.bit'))).toEqual(concatBytes([speech, speech, speech, other]));
  expect(readdirSync(path('calls.d')).sort()).toEqual([
    '20260121T093005Z_AB1CD_to_ALL.c2',
    '20260121T093005Z_W1AW_to_ALL.c2',
  ]);
  const picked = await decode(file, '--voice', 'out.bit', '--can', '9', '--json');
  expect(readBytes(picked.path('out.bit'))).toEqual(other);
  expect(picked.out.at(-1)).toMatchObject({ event: 'transmission', source: 'W1AW', streamId: 1, time: 0.1 });
});

test('an unsatisfied --public-key writes nothing, not even the calls that were signed', async () => {
  const privateKey = createRandom(4).bytes(32);
  const signed = send({ sign: createSigner(privateKey) });
  const args = ['--public-key', toHex(publicKeyOf(privateKey)), '--voice', 'out.bit', '--out-dir', 'calls.d'];
  const runs = [await decode(signed, ...args), await decode(concatBytes([signed, send()]), ...args)];
  expect(runs.map(({ status, path }) => [status, readdirSync(path(), { recursive: true }).length])).toEqual([
    [0, 4],
    [1, 2],
  ]);
});

test.each([
  ['air.cu8', ['--sample-rate', '0.25M', '--offset', '-50k'], ['--sample-rate', '250000'], -50_000],
  ['air.wav', ['--offset', '12500'], [], 12_500],
  ['air.sigmf-data', ['--sample-rate', '24k'], [], 0],
])('IQ goes through %s, and its events say at what offset', async (name, sending, hearing, offset) => {
  const path = scratch();
  await m17(path, 'encode', '--sms', 'Hi', '--source', 'AB1CD', '-o', name, ...sending);
  const { out } = await m17(path, 'decode', name.replace('-data', '-meta'), '--json', ...hearing);
  expect(out.at(-1)).toMatchObject({ event: 'transmission', text: 'Hi' });
  expect(out.filter(({ offsetHz }) => !(Math.abs(offsetHz - offset) < 1000))).toEqual([]);
});

test.each([
  [['decode', 'air.bin', '--voice', 'out.wav'], 2, 'c2dec is not installed: it is in the package codec2'],
  [
    ['encode', 'speech.wav', '--source', 'A', '-o', 'out.bin'],
    2,
    'c2enc is not installed: it is in the package codec2',
  ],
  [['encode', 'speech.ogg', '--source', 'A', '-o', 'out.bin'], 1, 'is an Ogg file. Convert it first: ffmpeg -i'],
  [['decode', 'speech.ogg'], 1, 'is an Ogg file. Convert it first: ffmpeg -i'],
  [['decode', 'air.bin', '--format', 'cu8'], 2, /^--sample-rate must be given/],
  [['decode', 'air.bin', '--offset', '0'], 2, /^--offset is for IQ/],
  [['decode', 'air.bin', '--can', '1', '--revision', 'draft2020'], 2, '--can is not part'],
  [['decode', 'air.sigmf-data'], 2, 'air.sigmf-meta: no such file'],
  [['encode', '--bert', '1', '-o', 'out.raw', '--offset', '1'], 2, '--offset is for IQ'],
  [['encode', '--bert', '1', '-o', 'out.wav', '--sample-rate', '1M'], 2, 'add --format iq-wav'],
  [['encode', '--bert', '1', '-o', 'out.pcap'], 2, 'a capture cannot be written'],
])('%j says what is wrong, and leaves no file', async (args, status, message) => {
  const path = scratch();
  const files = {
    'air.bin': send(),
    'speech.ogg': 'OggS and so on',
    'speech.wav': encodeWav({ sampleRate: 8000, samples: new Float32Array(800) }),
  };
  for (const [name, contents] of Object.entries(files)) writeFileSync(path(name), contents);
  expect(await m17(path, ...args)).toMatchObject({ status, message: expect.stringMatching(message) });
  expect(readdirSync(path()).sort()).toEqual(Object.keys(files));
});

test('on a live pipe each call is saved as it ends, and Ctrl-C keeps the one that is under way', async () => {
  const path = scratch();
  const args = ['m17', 'decode', '-', '--format', 'bin-packed', '--voice', path('out.bit'), '--out-dir', path('calls')];
  const child = spawn(process.execPath, [CLI, ...args], { env: { PATH: '' } });
  child.stdin.write(concatBytes([send(), send({ source: 'W1AW' }, other).subarray(0, 48 * 8)]));
  const saved = () => readdirSync(path('calls')).filter((name) => name.endsWith('.c2'));
  await vi.waitFor(() => expect(saved()).toEqual([expect.stringMatching(/^\d{8}T\d{6}Z_AB1CD_to_ALL/)]), 30_000);
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([0, null]);
  expect([readBytes(path('out.bit')), saved().length]).toEqual([concatBytes([speech, other.subarray(0, 96)]), 2]);
});

test('a named pipe is read to its end, and Ctrl-C ends one that is idle', async ({ skip }) => {
  skip(process.platform !== 'linux', 'only Linux reads a named pipe without blocking');
  const path = scratch();
  execFileSync('mkfifo', [path('pipe.bin')]);
  const reading = m17(path, 'decode', 'pipe.bin', '--voice', 'out.bit');
  await writeFile(path('pipe.bin'), send());
  expect([(await reading).status, readBytes(path('out.bit'))]).toEqual([0, speech]);

  const child = spawn(process.execPath, [CLI, 'm17', 'decode', path('pipe.bin'), '--format', 'bin-packed']);
  const writer = await open(path('pipe.bin'), 'w');
  await writer.write(send());
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([0, null]);
  await writer.close();
});

test('datagrams with the CRCs of real clients are read when asked for, and LSTN always', () => {
  const body = `4d3137201234ffffffffffff0000009fdd510005${'00'.repeat(16)}000b16212c37424d58636e79848f9aa5`;
  const input = `${body}0000\n${body}e932\n4c53544e0000009fdd5143\n`;
  const read = (...options: string[]) =>
    airwire(['decode', 'm17.v2.datagram', '--json', ...options], { input }).events();
  const lstn = { value: { kind: 'lstn', source: 'AB1CD', module: 'C' } };
  expect(read()).toMatchObject([{ ok: false }, { ok: false }, lstn]);
  expect(read('--options', '{"lenientCrc":true}')).toMatchObject([
    { value: { ...addresses, streamId: 0x1234, wrongCrc: 'zero' } },
    { value: { ...addresses, streamId: 0x1234, wrongCrc: 'link-setup' } },
    lstn,
  ]);
});

test('a SigMF pair may be named in capitals', async () => {
  const path = scratch();
  await m17(path, 'encode', '--source', 'AB1CD', '--sms', 'Hi', '-o', 'a.SIGMF-META');
  expect(readdirSync(path()).sort()).toEqual(['a.SIGMF-DATA', 'a.SIGMF-META']);
  expect((await m17(path, 'decode', 'a.SIGMF-DATA')).out).toContainEqual(expect.stringContaining('SMS: Hi'));
});
