import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { broadcastFrames, modulate } from '../../../src/ardop/index.js';
import { encodeWav } from '../../../src/formats/wav.js';
import { join, silence } from '../../support/ardop-air.js';
import { airwire, scratch } from '../../support/cli.js';

const bytesOf = (text: string) => new TextEncoder().encode(text);
const wavOf = (frames) =>
  encodeWav({ sampleRate: 12_000, samples: join(...frames.flatMap((frame) => [modulate(frame), silence(0.3)])) });
const mode = '4PSK.200.100S';

test('a file goes through a pipe with repeats, and comes out once', () => {
  const input = 'Twenty bytes of text';
  const options = ['--mode', mode.toLowerCase(), '--repeats', '1', '--caller', 'ab1cd', '--sample-rate', '8000'];
  const audio = airwire(['ardop', 'encode', '-', '-o', '-', ...options], { input });
  const run = airwire(['ardop', 'decode', '-', '-o', '-'], { input: audio.bytes });
  expect(run).toMatchObject({ status: 0, stdout: input });
  expect(run.stderr).toMatch(/0.40 s {2}id AB1CD .*data 4PSK.200.100S even, 16 bytes.*"Twenty bytes of "/s);
  expect(run.stderr).not.toContain('warning');
});

test('each direction of a session gets a file, and JSON has the fields of each frame', () => {
  const path = scratch();
  const data = (text: string) => ({ kind: 'data', session: 7, mode, odd: false, data: bytesOf(text) });
  const [ack, turn] = [
    { kind: 'ack', session: 7, quality: 80 },
    { kind: 'break', session: 7 },
  ];
  const connect = { kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15', bandwidth: 200, forced: false };
  const frames = [
    connect,
    data('Hi'),
    ack,
    { kind: 'idle', session: 7 },
    turn,
    ack,
    data('Bye'),
    ack,
    { kind: 'disc', session: 7 },
  ];
  const run = airwire(['ardop', 'decode', '-', '--json', '-o', path('out.txt')], { input: wavOf(frames) });
  expect(run.events()).toMatchObject(frames.map(({ data, ...fields }) => ({ event: 'frame', ...fields })));
  expect(run.events()[1]).toMatchObject({ data: '4869', verified: true });
  expect(['out.txt', 'out-2.txt'].map((name) => readFileSync(path(name), 'utf8'))).toEqual(['Hi', 'Bye']);
  expect(run.stderr).toContain('saved 3 bytes of the session 0x07 from AB1CD-15 to N0CALL');
});

test('a hole is reported, and the data is saved only on request', () => {
  const path = scratch();
  const frames = broadcastFrames(bytesOf(`${'a'.repeat(16)}${'b'.repeat(16)}c`), { caller: 'N0CALL', mode });
  writeFileSync(path('in.wav'), wavOf(frames.toSpliced(2, 1)));
  const run = airwire(['ardop', 'decode', path('in.wav'), '-o', path('out')]);
  expect([run.status, existsSync(path('out'))]).toEqual([1, false]);
  expect(run.stderr).toContain('has a hole after 16 bytes');
  expect(airwire(['ardop', 'decode', path('in.wav'), '-o', '-', '--partial'])).toMatchObject({
    status: 1,
    stdout: `${'a'.repeat(16)}c`,
  });
});

test('silence and a wrong callsign are told', () => {
  const input = encodeWav({ sampleRate: 12_000, samples: silence(0.5) });
  expect(airwire(['ardop', 'decode', '-'], { input })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no ARDOP frame'),
  });
  expect(airwire(['ardop', 'encode', '-', '-o', '-', '--caller', 'X'])).toMatchObject({ status: 2, stdout: '' });
});
