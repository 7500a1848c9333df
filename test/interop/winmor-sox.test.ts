import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { airwire } from '../support/cli.js';
import { projectPath } from '../support/files.js';

const TEXT = 'The quick brown fox jumps over the lazy dog. '.repeat(5);

test.each([
  ['-r 48000 -c 2 -b 24', 'gain -3'],
  ['-r 44100 -e floating-point', 'gain -70'],
  ['-r 11025 -b 8', 'gain -3'],
  ['-r 22050', 'gain -3 speed 1.001'],
  ['-r 16000', 'gain -3 speed 0.999 sinc 1100-1900'],
  ['-r 12000', 'gain 12'],
])('the recorded exchange decodes after sox makes it %s with %s', (format, effects) => {
  const args = [
    '-V1',
    '-R',
    projectPath('test/fixtures/winmor-exchange.wav'),
    ...`-t wav ${format} - ${effects}`.split(' '),
  ];
  const input = execFileSync('sox', args, { maxBuffer: 2 ** 26 });
  const { status, stdout, stderr } = airwire(['winmor', 'decode', '-', '-o', '-'], { input });
  expect([status, stdout]).toEqual([0, TEXT]);
  expect(stderr.match(/\(session 0x3dfa/g)).toHaveLength(5);
});
