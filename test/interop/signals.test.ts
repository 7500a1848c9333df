import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generateSignals, listSignals, receiveSignal, scoreSignal } from '../../src/vectors/index.js';
import { airwire, CLI, scratch } from '../support/cli.js';
import { SAVED_AS } from '../support/text.js';

const MODES = listSignals().flatMap(({ protocol, modes }) => modes.map((mode) => [protocol, mode]));

test.each(MODES)('the default levels of %s %s run from loss to none', (protocol, mode) => {
  const set = generateSignals(protocol, { mode, frames: protocol === 'm17' ? 10 : 2, offsetHz: [0], clockPpm: [0] });
  const files = [...set.files()];
  const [weakest, strongest] = [files[0], files.at(-1)].map(({ file, wav }) =>
    scoreSignal(file, receiveSignal(set.header, wav)),
  );
  expect(weakest.lost).toBeGreaterThan(0);
  expect(strongest).toMatchObject({ lost: 0, wrong: 0 });
});

function generated() {
  const path = scratch();
  const folder = path("it's a set");
  const args = ['winmor', '--out-dir', folder, '--frames', '2', '--snr', '-30,10', '--offset', '0', '--clock', '0'];
  expect(airwire(['signals', 'generate', ...args]).status).toBe(0);
  return { path, folder, files: JSON.parse(readFileSync(`${folder}/manifest.json`, 'utf8')).files };
}

test.each(['{}', '"{}"', '-'])('a receiver that reads %s is scored beside airwire', (input) => {
  const against = `"${process.execPath}" "${CLI}" winmor decode ${input} --json 2>/dev/null | grep -v '"psn":4'; true`;
  const { status, stdout } = airwire(['signals', 'score', generated().folder, '--against', against]);
  expect(stdout).toMatch(/^-30 +0 +0 +6 +100.0% +0 +100.0% +0\n10 +0 +0 +6 +16.7% +0 +0.0% +0$/m);
  expect(status).toBe(0);
});

test('saved results are scored, however they were saved', () => {
  const { path, folder, files } = generated();
  const lines = files[1].payloads.slice(1).map(({ data }) => data.toUpperCase());
  const [weak, strong] = files.map(({ name }) => path(name.replace(/wav$/, 'txt')));
  writeFileSync(strong, SAVED_AS['UTF-16 LE with a mark and CRLF']([...lines, 'ffff', 'done'].join('\n')));
  const score = () => airwire(['signals', 'score', folder, '--results', path(), '--json']);
  expect(score()).toMatchObject({ status: 2, stderr: expect.stringContaining(weak) });
  writeFileSync(weak, '');
  expect(score().events()).toMatchObject([
    { snrDb: -30, lost: 6 },
    { snrDb: 10, sent: 6, lost: 1, wrong: 1, ignored: 1, airwire: { lost: 0 } },
  ]);
});

test.each([
  ['exit 3', 'the command exited with status 3'],
  ['sleep 60', 'the command did not end in 1 s'],
  ['echo hello', 'the receiver gave no right payload'],
])('the receiver %j fails by name', (against, message) => {
  const run = airwire(['signals', 'score', generated().folder, '--against', against, '--timeout', '1']);
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
