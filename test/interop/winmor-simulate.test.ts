import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { decodeWav } from '../../src/formats/wav.js';
import { createDemodulator } from '../../src/winmor/index.js';
import { airwire, CLI, scratch } from '../support/cli.js';
import { readBytes } from '../support/files.js';

const BYTES = createRandom(1).bytes(500);

/** Runs the command in a new folder that holds `input` as the file `in`. */
function simulate(options: string, input = BYTES) {
  const path = scratch();
  writeFileSync(path('in'), input);
  const run = airwire(['winmor', 'simulate', ...options.split(' ')], { cwd: path(), input });
  return { ...run, path, files: readdirSync(path()).sort() };
}

test('a binary file arrives whole, with a report and audio that a monitor can read', () => {
  const { status, stdout, stderr, path } = simulate('in -o out --audio air.wav');
  expect([status, stderr]).toEqual([0, '']);
  expect(readBytes(path('out'))).toEqual(BYTES);
  expect(stdout).toMatch(/^500 of 500 bytes acknowledged in \d+ s on the air\nThroughput: \d+ bytes a minute/);
  expect(stdout).toMatch(/15 x 4PSK +2 +21 +0/);
  const frames = createDemodulator().push(decodeWav(readBytes(path('air.wav'))).value.samples);
  expect(
    frames
      .filter(({ event }) => event === 'frame')
      .map(({ kind }) => kind)
      .join(' '),
  ).toBe('connect control control control data ack data ack control control control ack');
});

test('a delay is measured and reported, and the interference is in the audio', () => {
  const { status, stdout, path } = simulate(
    'in -o out --delay 1.5 --carrier 2000,20 --audio air.wav',
    BYTES.subarray(0, 9),
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/\nRound trip: 3\.1\d s/);
  const { samples } = decodeWav(readBytes(path('air.wav'))).value;
  // Before the call arrives there is only the carrier, which has four samples a cycle, and noise 40 dB below it.
  expect(Math.hypot(samples[100], samples[101])).toBeGreaterThan(0.3);
  expect(samples[102]).toBeCloseTo(-samples[100], 1);
  expect(samples.every((sample) => Math.abs(sample) < 0.999)).toBe(true);
});

test('an empty file arrives as an empty file', () => {
  const { status, events, path } = simulate('in -o out --json', new Uint8Array());
  expect(status).toBe(0);
  expect(events()).toMatchObject([{ event: 'transfer', complete: true, written: 0, modes: [], bytesPerMinute: 0 }]);
  expect(readBytes(path('out'))).toHaveLength(0);
});

test('pipes work, and so does a negative SNR in fading', () => {
  const { status, bytes, stderr } = simulate(
    '- -o - --bandwidth 500 --snr -3 --channel GOOD --seed 2',
    BYTES.subarray(0, 100),
  );
  expect([status, bytes]).toEqual([0, BYTES.slice(0, 100)]);
  expect(stderr).toMatch(/^100 of 100 bytes acknowledged/);
});

test.each([
  ['--snr -30 --timeout 10', new Uint8Array(), '0 of 0 bytes acknowledged: the call was not answered'],
  ['--wrong-sideband --timeout 10', new Uint8Array(), '0 of 0 bytes acknowledged: the call was not answered'],
  ['--snr -5 --speed 16psk --timeout 15', BYTES, '0 of 500 bytes acknowledged: no data got through before the timeout'],
])('with %s the link fails, and no file is written', (options, input, message) => {
  const { status, stderr, files } = simulate(`in -o out ${options}`, input);
  expect([status, stderr, files]).toEqual([1, `error: the link failed with ${message}\n`, ['in']]);
});

test.each([
  ['. -o out', /cannot read \.: it is a folder/],
  ['in -o absent/out', /cannot write absent\/out/],
  ['in -o out --audio absent/air.wav', /cannot write absent\/air.wav/],
  ['in -o out --audio ./out', /must be a file of its own/],
  ['in -o out --audio in', /must be a file of its own/],
  ['in -o out --bandwidth 1600', /one of 200, 500, 1000, 2000/],
  ['in -o out --channel clean --snr 5', /takes no --snr/],
  ['in -o out --morse 1560', /a frequency and a level, such as 1500,10/],
  ['in -o out --sead 1', /Did you mean --seed/],
])('%s is wrong usage', (options, message) => {
  const { status, stderr, files } = simulate(options);
  expect([status, files]).toEqual([2, ['in']]);
  expect(stderr).toMatch(message);
});

test('a file past the limit is refused at once', () => {
  const { status, stderr } = simulate('in -o out', new Uint8Array(4 * 2 ** 20 + 1));
  expect(status).toBe(1);
  expect(stderr).toMatch(/too large/);
});

test('a closed pipe ends it quietly', () => {
  const script = '"$0" "$1" winmor simulate - -o /dev/null --audio - | head -c 4';
  const { stdout, stderr } = spawnSync('sh', ['-c', script, process.execPath, CLI], { input: BYTES, encoding: 'utf8' });
  expect([stdout, stderr]).toEqual(['RIFF', '']);
});
