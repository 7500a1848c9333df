import { describe, expect, test } from 'vitest';
import { meanPower } from '../../../src/dsp/index.js';
import { decodeWav } from '../../../src/formats/index.js';
import { chain, m17, m17V2, winmor } from '../../../src/index.js';
import {
  decodeSignalManifest,
  generateSignals,
  listSignals,
  receiveSignal,
  scoreSignal,
  toHex,
} from '../../../src/vectors/index.js';
import { drain } from '../../support/stage.js';
import { SAVED_AS } from '../../support/text.js';

function one(protocol, { snrDb = 30, offsetHz = 0, clockPpm = 0, ...options }) {
  const set = generateSignals(protocol, {
    frames: 1,
    snrDb: [snrDb],
    offsetHz: [offsetHz],
    clockPpm: [clockPpm],
    ...options,
  });
  const [{ file, wav }] = set.files();
  return { header: set.header, file, wav, samples: decodeWav(wav).value.samples };
}

// Each protocol's first, second and last mode. `npm run test:interop` tries them all.
const SOME = listSignals().flatMap(({ protocol, modes }) =>
  [modes[0], modes[1], modes.at(-1)].map((mode) => [protocol, mode]),
);

test.each(SOME)('a strong %s signal in mode %s holds what its manifest says', (protocol, mode) => {
  const { header, file, wav } = one(protocol, { mode, offsetHz: 60, clockPpm: 100 });
  expect(scoreSignal(file, receiveSignal(header, wav))).toEqual({
    sent: file.payloads.length,
    lost: 0,
    wrong: 0,
    ignored: 0,
  });
});

test('a WINMOR file has the noise, the offset and the times of its manifest', () => {
  const { file, samples } = one('winmor', { mode: '4psk.200', snrDb: 3, offsetHz: -70 });
  const heard = drain(winmor.createDemodulator(), [samples]).find(({ blocks }) => blocks);
  expect(heard.offsetHz).toBeCloseTo(-70, 0);
  expect(heard.start / 8000).toBeCloseTo(file.payloads[0].time, 2);
  const start = Math.round(8000 * file.payloads[0].time);
  const [noise, both] = [samples.subarray(0, 2400), samples.subarray(start + 4000, start + 40_000)].map(meanPower);
  // The file's noise fills 4 kHz.
  expect(Math.abs(10 * Math.log10((both - noise) / (0.75 * noise)) - 3)).toBeLessThan(0.6);
});

test.each(['stream', 'packet'])('an M17 %s has the offset and the times of its manifest', (mode) => {
  const [level, high] = [0, 800].map((offsetHz) => one('m17', { mode, offsetHz, frames: 3 }));
  const frames = drain(chain(m17.createDemodulator(), m17V2.createReceiver()), [level.samples]);
  const first = frames.find(({ event, kind }) => event === 'frame' && kind === mode);
  expect(first.position / 4800).toBeCloseTo(level.file.payloads[0].time, 2);
  // 800 Hz is one step of the four levels, 7168 in other programs' files, and these are at half their level.
  const at = Math.round(48_000 * level.file.payloads[0].time);
  const shift =
    high.samples.slice(at, at + 1920).reduce((sum, sample, i) => sum + sample - level.samples[at + i], 0) / 1920;
  expect(shift).toBeCloseTo(7168 / 32768 / 2, 2);
});

test('a fast clock makes a longer file', () => {
  const [right, fast] = [0, 5000].map((clockPpm) => one('m17', { clockPpm }).samples.length);
  expect(fast / right).toBeCloseTo(1.005, 4);
});

test('a seed gives the same bytes, and another seed other payloads', () => {
  const [first, again, other] = [7, 7, 8].map((seed) => one('m17', { seed }));
  expect(toHex(again.wav)).toBe(toHex(first.wav));
  expect(other.file.payloads[0].data).not.toBe(first.file.payloads[0].data);
});

test('there is a file for each combination, once', () => {
  expect(generateSignals('m17').count).toBe(24);
  expect(generateSignals('m17', { snrDb: [3, 4, 3], offsetHz: [0, -0], clockPpm: [1, 2] }).count).toBe(4);
});

test.each([
  ['dmr', {}, 'protocol must be one of'],
  ['m17', { mode: '4psk.500' }, 'mode must be one of "stream"'],
  ['m17', { snrDb: [] }, 'snrDb must have 1 to 100 items'],
  ['m17', { offsetHz: [2000] }, 'offsetHz must be a number from -1000 to 1000'],
  ['m17', { frames: 0 }, 'frames must be'],
])('%s %j is refused', (protocol, options, message) => {
  expect(() => generateSignals(protocol, options)).toThrow(message);
});

describe('scoreSignal', () => {
  const file = { payloads: ['0a0b', '0c0d', '0e0f'].map((data) => ({ time: 0, data })) };
  test.each([
    ['', [3, 0, 0]],
    ['0a0b\r\n\r\n0x0C 0x0D\r\n0a0b', [1, 0, 0]],
    ['locked at 1.5 s\n0a0b\n0a0c\n0a0c\n{"broken', [2, 1, 2]],
    ['{"payload":"0a0b"}\n{"blocks":[null,{"psn":1,"data":"0c0d"},{"data":"0e0f"}]}\n{"event":"end"}', [0, 0, 1]],
    ['[\n  {\n    "data": "0a0b"\n  },\n  "0c0d",\n  {"event": "end"}\n]\n', [1, 0, 1]],
    ['{"data":"0a0b","snr":-Infinity}\n{"payload":"0c0d","data":"some text","ber":NaN}\n[1.5] locked', [1, 0, 1]],
  ])('%j', (output, [lost, wrong, ignored]) => {
    expect(scoreSignal(file, output)).toEqual({ sent: 3, lost, wrong, ignored });
  });
});

describe('decodeSignalManifest', () => {
  const { header, file } = one('m17', {});
  const manifest = { ...header, files: [file] };
  test.each(Object.entries(SAVED_AS))('reads %s', (_, save) => {
    expect(decodeSignalManifest(save(JSON.stringify(manifest, null, 2))).value).toEqual(manifest);
  });

  test.each([
    [{ format: 'airwire-vectors/1' }, 'not a manifest of signals'],
    [{ files: [] }, 'manifest.files'],
    [{ files: [{ ...file, name: '../other.wav' }] }, 'must be a plain file name'],
    [{ files: [{ ...file, payloads: undefined }] }, 'manifest.files[0].payloads is missing'],
  ])('names fault %#', (change, message) => {
    expect(decodeSignalManifest(JSON.stringify({ ...manifest, ...change })).error.message).toContain(message);
  });
});
