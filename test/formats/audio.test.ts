import { expect, test } from 'vitest';
import { createAudioReader, encodeWav } from '../../src/formats/index.js';
import { cut, drain } from '../support/stage.js';

const tone = (hz, rate, length) =>
  Float32Array.from({ length }, (_, i) => 0.5 * Math.sin((2 * Math.PI * hz * i) / rate));
const stereo = (left, right, sampleRate) =>
  encodeWav({ sampleRate, channels: 2, samples: Float32Array.from([...left].flatMap((each, i) => [each, right[i]])) });
const worstError = (found, wanted) =>
  Math.max(...wanted.slice(50, -50).map((each, i) => Math.abs(each - found[i + 50])));

const [low, high] = [500, 1200].map((hz) => tone(hz, 44_100, 4410));

test.each([
  ['equal channels', stereo(low, low, 44_100), {}, 500],
  [
    'a balanced line',
    stereo(
      low,
      low.map((each) => -each),
      44_100,
    ),
    {},
    500,
  ],
  ['the right channel', stereo(low, high, 44_100), { channel: 2 }, 1200],
  ['mono', encodeWav({ sampleRate: 44_100, samples: high }), {}, 1200],
])('%s: one channel at the rate asked for, however the file is cut', (_, file, options, hz) => {
  const reader = createAudioReader({ sampleRate: 8000, ...options });
  const whole = drain(reader, [file]);
  expect(whole).toHaveLength(800);
  expect(worstError(whole, tone(hz, 8000, 800))).toBeLessThan(0.002);
  expect(drain(reader, cut(file, 1, 300))).toEqual(whole);
});

test('a file that cannot be read throws, and names the cause', () => {
  const read = (file, options = {}) => drain(createAudioReader({ sampleRate: 8000, ...options }), [file]);
  expect(() => read(new TextEncoder().encode('ID3 and so on and on'))).toThrow('not a WAV file');
  expect(() => read(new Uint8Array())).toThrow('it is empty');
  expect(() => read(stereo(low, low, 8000), { channel: 3 })).toThrow('channel must be at most 2');
  expect(() => read(stereo(low, low, 2_400_000))).toThrow("the WAV file's sample rate must be");
});

test('a file that is cut short is read, with a warning', () => {
  const warnings = [];
  const reader = createAudioReader({ sampleRate: 8000, onWarning: (message) => warnings.push(message) });
  expect(drain(reader, [encodeWav({ sampleRate: 8000, samples: low }).subarray(0, 244)])).toHaveLength(100);
  expect(warnings).toEqual([expect.stringContaining('holds 200')]);
});
