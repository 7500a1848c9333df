import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { decodeWav, encodeWav } from '../../src/formats/wav.js';

const sox = (args: string, input) => execFileSync('sox', ['-V1', '-D', ...args.split(' ')], { input });
const ramp = encodeWav({ sampleRate: 8000, samples: Float32Array.from({ length: 8192 }, (_, i) => i / 4096 - 1) });

test.each([
  '-b 8',
  '-b 16 -c 2',
  '-b 24',
  '-b 32 -c 4',
  '-e float -b 32',
  '-e float -b 64',
  '-e a-law',
  '-e mu-law',
  '-B -b 16',
])('we read what sox writes to a pipe with %s as sox itself does', (options) => {
  const file = sox(`-t wav - -t wav ${options} -`, ramp);
  const expected = new Float32Array(new Uint8Array(sox('-t wav - -t f32 -L -', file)).buffer);
  expect(expected.length).toBeGreaterThanOrEqual(8192);
  expect(decodeWav(file).value.samples).toEqual(expected);
});
