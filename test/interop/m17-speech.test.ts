// Speech from a WAV file to a WAV file, against c2enc and c2dec by themselves.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { createIqReader, decodeWav, encodeIq, unwrap } from '../../src/formats/index.js';
import { createPcmReader } from '../../src/formats/pcm.js';
import { airwire, CLI, scratch } from '../support/cli.js';
import { readBytes } from '../support/files.js';

const run = (program: string, args: string[], input?) => execFileSync(program, args, { input, stdio: 'pipe' });
const missing = ['espeak-ng', 'sox', 'c2enc', 'c2dec'].filter((program) => spawnSync(program, ['--version']).error);
const soundIn = (path: string) => unwrap(decodeWav(readBytes(path)));

/** Writes 3.2 s of speech at the synthesiser's 22,050 Hz, and at 8000 Hz. Gives what Codec 2 makes of it. */
function speak(path, mode = '3200') {
  run('espeak-ng', [
    '-w',
    path('all.wav'),
    'The birch canoe slid on the smooth planks. Glue the sheet to the dark blue background.',
  ]);
  run('sox', [path('all.wav'), path('spoken.wav'), 'trim', '0', '3.2', 'vol', '0.7']);
  run('sox', [path('spoken.wav'), '-r', '8000', path('8k.wav')]);
  const frames = run('c2enc', [mode, '-', '-'], run('sox', [path('8k.wav'), '-t', 's16', '-']));
  return createPcmReader({ encoding: 's16', channels: 1, littleEndian: true }).push(
    run('c2dec', [mode, '-', '-'], frames),
  );
}

/** The power in decibels of each band of 250 Hz up to 3500 Hz, over each 0.4 s. */
function spectrogram(samples: Float32Array) {
  const powers = Array.from({ length: samples.length / 3200 }, () => new Array(14).fill(0));
  for (let start = 0; start + 64 <= samples.length; start += 32) {
    const bands = powers[Math.floor(start / 3200)];
    for (const band of bands.keys()) {
      let [re, im] = [0, 0];
      for (let i = 0; i < 64; i++) {
        const value = samples[start + i] * Math.sin((Math.PI * i) / 64) ** 2;
        re += value * Math.cos((2 * Math.PI * (band + 1) * i) / 32);
        im += value * Math.sin((2 * Math.PI * (band + 1) * i) / 32);
      }
      bands[band] += re * re + im * im;
    }
  }
  return powers.flat().map((power) => 10 * Math.log10(power + 1e-3));
}

const distance = (a: Float32Array, b: Float32Array) => {
  const [first, second] = [a, b].map(spectrogram);
  return Math.sqrt(first.reduce((sum, level, i) => sum + (level - second[i]) ** 2, 0) / first.length);
};

/** Sends a WAV file as IQ at 240 kHz, with noise 10 dB below the carrier in 9 kHz, and hears it at no given offset. */
function throughIq(path, name: string) {
  const rate = ['--sample-rate', '240000'];
  expect(
    airwire(['m17', 'encode', path(name), '--source', 'AB1CD', ...rate, '--offset', '-61300', '-o', path('air.cf32')])
      .status,
  ).toBe(0);
  const random = createRandom(1);
  const deviation = 0.1 * Math.sqrt(240_000 / 9000 / 10 / 2);
  const signal = createIqReader('cf32').push(readBytes(path('air.cf32')));
  const noisy = new Float32Array(signal.length + 480_000).map(
    (_, i) => (signal[i - 240_000] ?? 0) / 7 + deviation * random.gaussian(),
  );
  writeFileSync(path('heard.cu8'), encodeIq(noisy, 'cu8'));
  expect(airwire(['m17', 'decode', path('heard.cu8'), ...rate, '--voice', path('heard.wav')])).toMatchObject({
    status: 0,
    stderr: '',
  });
  return soundIn(path('heard.wav'));
}

test('spoken WAV through IQ and noise comes out as from c2enc | c2dec', ({ skip }) => {
  skip(missing.length > 0, `not installed: ${missing}`);
  const path = scratch();
  const expected = speak(path);
  expect(throughIq(path, '8k.wav')).toMatchObject({ sampleRate: 8000, channels: 1, samples: expected });
  // Here the resampler differs from sox's, and Codec 2 makes other frames of that.
  const { samples } = throughIq(path, 'spoken.wav');
  expect(samples).toHaveLength(expected.length);
  expect(distance(samples, expected)).toBeLessThan(1.5);
  expect(distance(samples.toReversed(), expected)).toBeGreaterThan(5);
});

test.for([
  ['1600', []],
  ['700C', ['--revision', 'draft2020']],
])('mode %s is played in that mode, also in --out-dir', ([mode, options], { skip }) => {
  skip(missing.length > 0, `not installed: ${missing}`);
  const path = scratch();
  const expected = speak(path, mode);
  airwire(['m17', 'encode', path('8k.wav'), '--source', 'AB1CD', '--mode', mode, '-o', path('air.bin'), ...options]);
  airwire(['m17', 'decode', path('air.bin'), '--out-dir', path('calls'), ...options]);
  expect(soundIn(path('calls/00h00m00s_AB1CD_to_ALL.wav')).samples).toEqual(expected);
});

test('lost frames are silence of their length, in their place', ({ skip }) => {
  skip(missing.length > 0, `not installed: ${missing}`);
  const path = scratch();
  const expected = speak(path);
  const { bytes } = airwire(['m17', 'encode', path('8k.wav'), '--source', 'AB1CD', '--format', 'bin', '-o', '-']);
  airwire(['m17', 'decode', '-', '--voice', path('heard.wav')], { input: bytes.fill(0, 48 * 22, 48 * 27) });
  const { samples } = soundIn(path('heard.wav'));
  expect(samples).toHaveLength(expected.length);
  expect(samples.subarray(0, 320 * 25)).toEqual(expected.slice(0, 320 * 25).fill(0, 320 * 20));
  expect(distance(samples.subarray(9600), expected.subarray(9600))).toBeLessThan(1.5);
});

test('Ctrl-C at a terminal, which reaches the whole process group, leaves whole sound files', async ({ skip }) => {
  skip(missing.length > 0, `not installed: ${missing}`);
  const path = scratch();
  const expected = speak(path);
  const { bytes } = airwire(['m17', 'encode', path('8k.wav'), '--source', 'AB1CD', '--format', 'bin', '-o', '-']);
  const args = ['m17', 'decode', '-', '--json', '--voice', path('heard.wav'), '--out-dir', path('calls')];
  const child = spawn(process.execPath, [CLI, ...args], { detached: true });
  let printed = '';
  child.stdout.on('data', (text) => {
    printed += text;
  });
  child.stdin.write(bytes.subarray(0, 48 * 52));
  await vi.waitFor(() => expect(printed).toContain('"number":49'), 30_000);
  process.kill(-child.pid, 'SIGINT');
  expect(await once(child, 'close')).toEqual([0, null]);
  for (const name of ['heard.wav', `calls/${readdirSync(path('calls'))}`]) {
    expect(soundIn(path(name)).samples).toEqual(expected.subarray(0, 320 * 50));
  }
});
