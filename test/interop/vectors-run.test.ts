import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { airwire, scratch } from '../support/cli.js';
import { projectPath } from '../support/files.js';

const HAMMING = 'vectors/generated/fec.hamming.json';
const adapter = (fault = '') => `"${process.execPath}" test/fixtures/adapter.mjs ${fault}`;
const run = (command, ...args) => airwire(['vectors', 'run', '--against', command, ...args], { cwd: projectPath('') });

test('a right program passes all that verify does', () => {
  const { status, stdout } = run(adapter());
  expect([status, stdout]).toEqual([0, airwire(['vectors', 'verify']).stdout]);
});

test('unsupported codecs are counted apart, and are no failure', () => {
  const { status, stdout } = run(adapter('crc-only'), HAMMING, 'vectors/reference/fec.crc.json');
  expect(stdout).toContain('fec.hamming is unsupported');
  expect(stdout).toContain('28 passed, 0 failed, 68 unsupported');
  expect(status).toBe(0);
});

test('a run in which nothing was supported is no success', () => {
  expect(run(adapter('crc-only'), HAMMING).status).toBe(1);
});

test.each([
  ['wrong', 'encode: wire byte 0 is 0x54, expected 0x55'],
  ['crash', 'encode: crash: the program exited with status 3 before it answered'],
  ['hang', 'encode: hang: no answer in 5 s (does the program flush each line?)'],
  ['chatter', 'encode: bad answer: "debug: five" is not JSON'],
])('%s fails one case by name, and the run goes on', (fault, message) => {
  const file = scratch()('hamming.json');
  airwire(['vectors', 'generate', 'fec.hamming', '--count', '30', '-o', file]);
  const { status, events } = run(adapter(fault), file, '--json', '--timeout', fault === 'hang' ? '5' : '30');
  expect(events()).toMatchObject([{ failures: [{ id: expect.any(Number), message }] }, { passed: 29, failed: 1 }]);
  expect(status).toBe(1);
});

test('a program that never starts ends the run early, and its silence refuses nothing', () => {
  const { status, stdout, stderr } = run('exit 127');
  expect(stdout).toContain('exited with status 127');
  expect(stdout).toMatch(/^0 passed, \d+ failed$/m);
  expect([status, stderr]).toEqual([1, expect.stringContaining('stopped early')]);
});

test('an answer with no newline is shown, ahead of the cases that were not run', () => {
  const { stdout } = run(`printf '{"wire":"00"}'; cat >/dev/null`, HAMMING, '--timeout', '1');
  expect(stdout).toMatch(/wire.*00.* has no newline after it.*not run/s);
  expect(stdout).not.toMatch(/not run.*no newline/s);
});

test('an empty error beside a result is no refusal, and alone it is one', () => {
  const file = scratch()('hamming.json');
  const cases = [
    { id: 1, check: 'encode', value: 5, wire: '55' },
    { id: 2, check: 'encode', value: 16, rejected: true },
  ];
  writeFileSync(file, JSON.stringify({ format: 'airwire-vectors/1', codec: 'fec.hamming', source: '', cases }));
  const answers = `read a; echo '{"wire":"55","error":""}'; read a; echo '{"wire":"","error":""}'`;
  expect(run(answers, file).stdout).toContain('2 passed, 0 failed');
});

test('an empty command is wrong usage', () => {
  expect(run('', HAMMING)).toMatchObject({ status: 2, stderr: expect.stringContaining('--against needs a command') });
});

test('a program that gives its stages is told the first that differs, with the cases grouped by cause', () => {
  const files = ['vectors/generated/m17.v2.frame.json', 'vectors/reference/m17.v2.frame.json'];
  const { status, stdout } = run(adapter('stages'), ...files);
  const counts = [...stdout.matchAll(/(\d+) cases: stage puncture is the first that differs \(stage puncture\)/g)].map(
    ([, n]) => Number(n),
  );
  expect([status, counts.length, counts[2]]).toEqual([1, 3, counts[0] + counts[1]]);
  expect(stdout).toMatch(new RegExp(`In all files:\\n.*\\n\\d+ passed, ${counts[2]} failed\\n$`));
  expect(
    run(adapter('stages'), ...files, '--json')
      .events()
      .at(-1).causes,
  ).toMatchObject([{ stage: 'puncture', cases: counts[2] }]);
});
