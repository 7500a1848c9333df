import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeStorage } from '../../../src/amr/index.js';
import { ALL_MODES, framesOf, range } from '../../support/amr.js';
import { airwire, CLI, scratch } from '../../support/cli.js';
import { projectPath, readBytes } from '../../support/files.js';

const SPEECH = projectPath(ALL_MODES);
const wideStereo = encodeStorage({
  wideband: true,
  channels: 2,
  frames: framesOf(
    range(0, 50).map((i) => i % 10),
    true,
  ),
});

test.each([
  [
    '--parity-depth 4 --frames-per-packet 2',
    readBytes(SPEECH),
    'amr',
    { format: 'draft2000', redundancy: true, packets: 198 },
  ],
  [
    '--crc --robust-sorting --interleaving 6 --frames-per-packet 2',
    wideStereo,
    'awb',
    { crc: true, robustSorting: true, interleaved: true, channels: 2 },
  ],
])('what it packs with %s is extracted with no options', (options, input, extension, found) => {
  const path = scratch();
  const packed = airwire(['amr', 'pack', '-', '-o', '-', '--ssrc', '0xfeed', ...options.split(' ')], { input });
  expect(packed.status).toBe(0);
  expect(
    airwire(['amr', 'extract', '-', '--out-dir', path(), '--json'], { input: packed.bytes }).events(),
  ).toMatchObject([found]);
  expect(readBytes(path(`0000feed.${extension}`))).toEqual(input);
});

test.each([
  ['an empty file', ['-'], '', 1, 'it is empty'],
  ['a file with no frames', ['-'], '#!AMR\n', 1, 'no speech'],
  ['a file that is cut short', ['-'], readBytes(SPEECH).slice(0, -1), 1, 'cut short in frame 395'],
  ['a folder', [projectPath('docs')], '', 2, 'it is a folder'],
  ['the wrong kind of file', [projectPath('package.json')], '', 1, 'not an AMR file'],
  ['wideband for the draft', ['-', '--format', 'draft2000'], wideStereo, 1, 'only one channel of narrowband'],
  ['an unwritable output', [SPEECH, '-o', `${SPEECH}/out`], '', 2, 'cannot write'],
  ['a mistyped option', [SPEECH, '--parity-dept', '3'], '', 2, 'Did you mean --parity-depth'],
  [
    'an option of the other format',
    [SPEECH, '--format', 'rfc4867', '--parity-depth', '3'],
    '',
    2,
    'is for --format draft2000',
  ],
])('refuses %s, and leaves no file', (_, args, input, status, message) => {
  const path = scratch();
  const run = airwire(['amr', 'pack', '-o', path('out.pcap'), ...args], { input });
  expect(run).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(readdirSync(path())).toEqual([]);
});

test('a closed pipe ends it quietly', () => {
  const run = spawnSync('sh', ['-c', '"$0" "$1" amr pack "$2" -o - | true', process.execPath, CLI, SPEECH]);
  expect(run.stderr.toString()).toBe('');
});
