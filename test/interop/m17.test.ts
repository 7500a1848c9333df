// M17 against sox and Codec 2, and against other people's recordings.
import { execFileSync, spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { airwire, scratch } from '../support/cli.js';
import { outsideSample, projectPath, readBytes } from '../support/files.js';
import { named } from '../support/m17-air.js';

const run = (program: string, ...args: string[]) => execFileSync(program, args, { stdio: 'pipe' });
const missing = ['sox', 'c2enc', 'c2dec'].filter((program) => spawnSync(program).error);

/** Codec 2 frames of the project's sample of speech. */
function encodeSpeech(path, name: string, mode: string) {
  run(
    'sox',
    projectPath('vectors/samples/speech-all-modes.amr'),
    '-e',
    'signed',
    '-b',
    '16',
    path('speech.raw'),
    'trim',
    '0',
    '7.68',
  );
  run('c2enc', mode, path('speech.raw'), path(name));
  return readBytes(path(name));
}

// The draft's frames last 80 ms and start 40 ms in, so the cut falls on the very start of one. Version 2's last 40 ms
// and start 80.8 ms in.
test.for([
  ['draft2020', 12 * 32],
  ['v2', 23 * 16],
])('%s: speech survives resampling, inversion, a quarter of the level, DC and a cut', ([revision, lost], { skip }) => {
  skip(missing.length > 0, `not installed: ${missing}`);
  const path = scratch();
  const sent = encodeSpeech(path, 'sent.bit', '3200');
  const options = ['--revision', revision, '--scrambler-seed', '0x1234'];
  expect(
    airwire(['m17', 'encode', path('sent.bit'), '--source', 'AB1CD', '-o', path('air.wav'), ...options]).status,
  ).toBe(0);
  run('sox', path('air.wav'), path('heard.wav'), 'vol', '-0.25', 'rate', '44100', 'dcshift', '0.2', 'trim', '1');
  expect(airwire(['m17', 'decode', path('heard.wav'), '--voice', path('heard.bit'), ...options]).status).toBe(0);
  expect(readBytes(path('heard.bit'))).toEqual(sent.subarray(lost));
});

test.for(['3200', '2400', '1600', '1400', '1300', '1200', '700C'])(
  'c2dec plays a .c2 file of mode %s',
  (mode, { skip }) => {
    skip(missing.length > 0, `not installed: ${missing}`);
    const path = scratch();
    const sent = encodeSpeech(path, 'sent.c2', mode);
    airwire(['m17', 'encode', path('sent.c2'), '--source', 'AB1CD', '--revision', 'draft2020', '-o', path('air.bin')]);
    airwire(['m17', 'decode', path('air.bin'), '--revision', 'draft2020', '--voice', path('heard.c2')]);
    expect(readBytes(path('heard.c2'))).toEqual(sent);
    run('c2dec', mode, path('heard.c2'), path('heard.raw'));
    expect(readBytes(path('heard.raw'))).toHaveLength(readBytes(path('speech.raw')).length);
  },
);

test.for(['-b 8 -r 16000', '-b 24 -c 2 -r 96000', '-b 32 -r 22050', '-e float -b 32 -c 2'])(
  'a WAV file that sox wrote with %s',
  (format, { skip }) => {
    skip(missing.length > 0, `not installed: ${missing}`);
    const path = scratch();
    airwire(['m17', 'encode', '--sms', 'Any depth', '--source', 'AB1CD', '-o', path('air.wav')]);
    run('sox', path('air.wav'), ...format.split(' '), path('heard.wav'), 'vol', '0.5');
    expect(airwire(['m17', 'decode', path('heard.wav')]).stdout).toContain('SMS: Any depth\n');
  },
);

test("OpenRTX's voice baseband", ({ skip }) => {
  const events = airwire(['m17', 'decode', outsideSample('m17-v2-voice-48k-s16le.raw', skip), '--json']).events();
  expect(named(events, 'setup')).toMatchObject([{ source: 'OPNRTX', destination: '@ALL', dataType: 'voice' }]);
  const frames = events.filter(({ kind }) => kind === 'stream');
  expect(frames.map(({ frameNumber }) => frameNumber)).toEqual([...new Array(664).keys()]);
  expect(frames.slice(0, -1).every(({ corrected }) => corrected === 0)).toBe(true);
});

test.for(['m17-v2-sms.wav', 'm17-v2-sms.sym'])("m17-fme's %s", (name, { skip }) => {
  const events = airwire(['m17', 'decode', outsideSample(name, skip), '--json']).events();
  expect(events.filter(({ kind }) => kind === 'lsf')).toHaveLength(2);
  expect(named(events, 'setup')).toMatchObject([{ source: 'N0CALL', destination: '@ALL', can: 7, mode: 'packet' }]);
  expect(named(events, 'packet')[0].payload).toHaveLength(2 * 446);
  expect(named(events, 'text')[0].text).toMatch(/^Lorem ipsum.*id est laborum\.$/);
});
