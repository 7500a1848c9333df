import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { encodeWav } from '../../src/formats/wav.js';
import { modulate } from '../../src/winmor/index.js';
import { airwire, CLI, scratch } from '../support/cli.js';
import { projectPath, readBytes } from '../support/files.js';
import { join, onAir, sessionId, silence } from '../support/winmor-air.js';

const EXCHANGE = projectPath('test/fixtures/winmor-exchange.wav');
const TEXT = 'The quick brown fox jumps over the lazy dog. '.repeat(5);

/** Runs a command in a new folder that holds the file `in`. */
function winmor(line: string, input: Uint8Array) {
  const path = scratch();
  writeFileSync(path('in'), input);
  return { ...airwire(['winmor', ...line.split(' ')], { cwd: path(), input }), path, files: readdirSync(path()) };
}

const wavOf = (...frames) =>
  encodeWav({
    sampleRate: 8000,
    channels: 1,
    samples: join(silence(1), ...frames.map((frame) => modulate(frame, { sessionId }))),
  });
const data = (psn: number, text: string) => ({
  kind: 'data',
  modulation: '4fsk',
  blocks: [{ psn, data: Buffer.from(text) }],
});

test('decode prints the recorded exchange as JSON, and saves its data', () => {
  const { status, events, stderr, path } = winmor('decode in --json -o out', readBytes(EXCHANGE));
  const block = (psn: number, from: number, to: number) => ({
    event: 'block',
    psn,
    data: Buffer.from(TEXT.slice(from, to)).toString('hex'),
  });
  expect(status).toBe(0);
  expect(events()).toMatchObject([
    { event: 'frame', kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15', sessionId },
    { event: 'frame', kind: 'control', code: 1, verified: true },
    { event: 'frame', kind: 'data', modulation: '8psk', carriers: 3, decoded: [true, true, true] },
    ...[block(1, 0, 64), block(2, 64, 128), block(3, 128, 192)],
    { event: 'frame', kind: 'ack', bits: 0x01c0, verified: true },
    { event: 'frame', kind: 'data', modulation: '4fsk', carriers: 3 },
    ...[block(4, 192, 208), block(5, 208, 224), block(6, 224, 225)],
  ]);
  expect(Buffer.from(readBytes(path('out'))).toString()).toBe(TEXT);
  expect(stderr).toMatch(/^warning: no disconnect was heard/);
});

test('decode prints text with its control characters escaped, and other bytes as hex', () => {
  const { stdout } = winmor(
    'decode in',
    wavOf({ kind: 'control', code: 0xaa }, data(1, 'two\nlines'), data(2, '\x1b[2J')),
  );
  expect(stdout).toMatch(/0\.00 s {2}control 0xaa break \(unverified/);
  expect(stdout).toContain('1500 Hz  PSN 1, 9 bytes: "two\\nlines"');
  expect(stdout).toContain('1500 Hz  PSN 2, 4 bytes: 1b5b324a');
});

test.each([
  ['--modulation 4psk', 24 * 270],
  ['--bandwidth 500 --modulation 4fsk-narrow --repeats 1 --leader-extension 16 --sample-rate 11025', 32],
  ['--bandwidth 200', 0],
])('a file comes back through pipes with %s', (options, length) => {
  const bytes = createRandom(1).bytes(length);
  const audio = winmor(`encode - -o - ${options}`, bytes).bytes;
  const { status, bytes: received, stderr } = winmor('decode - -o -', audio);
  expect([status, received]).toEqual([0, bytes]);
  expect(stderr).not.toContain('warning');
});

test('decode names the wrong sideband, and saves nothing', () => {
  const samples = onAir(data(1, 'a'), { wrongSideband: true, snrDb: 20 }, { level: 0.5 });
  const { status, events, stderr, files } = winmor(
    'decode in --json -o out',
    encodeWav({ sampleRate: 8000, channels: 1, samples }),
  );
  expect([status, files]).toEqual([1, ['in']]);
  expect(events()).toMatchObject([{ event: 'error', kind: 'data', wrongSideband: true }]);
  expect(stderr).toContain('in has 1 WINMOR frame on the wrong sideband');
});

test('bytes that are sent again after a speed shift are saved once', () => {
  const faster = { ...data(2, 'bcd'), modulation: '4psk' };
  const wav = wavOf(data(1, 'a'), data(2, 'b'), data(4, 'd'), { kind: 'ack', bits: 0x8001 }, faster);
  expect(winmor('decode in -o -', wav).stdout).toBe('abcd');
});

test.each([
  ['a block is missing', [data(1, 'a'), data(3, 'c')], 'after 1 byte: the block with PSN 2 was not heard'],
  ['the last block is missing', [data(1, 'a'), { kind: 'ack', bits: 0x8002 }], 'the block with PSN 2 was not heard'],
  ['both stations send', [data(1, 'a'), data(1, 'b')], 'PSN 1 does not fit'],
  ['there is no data', [{ kind: 'control', code: 0 }], 'no data was heard'],
  ['there is no frame', [], 'in has no WINMOR frame'],
])('decode saves nothing if %s', (_, frames, message) => {
  const { status, stderr, files } = winmor('decode in -o out', wavOf(...frames));
  expect([status, files]).toEqual([1, ['in']]);
  expect(stderr).toContain(message);
});

test.each(
  [
    ['decode in', '', 1, /^error: in: .*empty/],
    ['decode in', 'some text that is no WAV file', 1, /^error: in: not a WAV file/],
    ['decode .', '', 2, /cannot read \.: it is a folder/],
    ['decode in --jsno', '', 2, /Did you mean --json/],
    ['decode in --json -o -', '', 2, /both need standard output/],
    ['encode . -o out', '', 2, /cannot read \.: it is a folder/],
    ['encode in -o absent/out', 'x', 2, /cannot write absent\/out/],
    ['encode in -o out --caller N0-CALL', 'x', 2, /caller must be/],
    ['encode in -o out --bandwidth 200 --modulation 4fsk-narrow', 'x', 2, /needs a --bandwidth of 500 or more/],
    ['encode in -o out --bandwidth 200 --modulation 4fsk', 'x'.repeat(800_000), 1, /too long for a WAV file/],
  ].map(([line, text, status, message]) => ({ line, text, status, message })),
)('$line is refused with $message', ({ line, text, status, message }) => {
  const run = winmor(line, Buffer.from(text));
  expect([run.status, run.files]).toEqual([status, ['in']]);
  expect(run.stderr).toMatch(message);
});

test.each([
  ['encode "$2" -o -', 'RIFF'],
  ['decode "$2" --json', '{"ev'],
])('a closed pipe ends %s quietly', (command, start) => {
  const script = `"$0" "$1" winmor ${command} | head -c 4`;
  const { stdout, stderr } = spawnSync('sh', ['-c', script, process.execPath, CLI, EXCHANGE], { encoding: 'utf8' });
  expect([stdout, stderr]).toEqual([start, '']);
});
