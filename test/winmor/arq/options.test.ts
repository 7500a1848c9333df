import { expect, test } from 'vitest';
import { settingsOf } from '../../../src/winmor/arq/options.js';

test('the defaults are those of the docs', () => {
  expect(settingsOf({ callsign: 'n0call-0' })).toEqual({
    callsign: 'N0CALL',
    bandwidth: 2000,
    speed: 'auto',
    timeout: 180,
    callTimeout: 60,
    turnaround: 0.1,
    answerDelay: 1,
    leaderExtension: 0,
    morseId: false,
    waitForClear: false,
    busyTimeout: 300,
  });
});

test.each([
  { callsign: '' },
  { bandwidth: 1600 },
  { speed: 'fast' },
  { timeout: 9 },
  { callTimeout: 0 },
  { turnaround: 1.1 },
  { answerDelay: 0.4 },
  { leaderExtension: 17 },
  { morseId: 'yes' },
  { waitForClear: 60 },
  { busyTimeout: 9 },
])('the option %j is refused', (option) => {
  expect(() => settingsOf({ callsign: 'N0CALL', ...option })).toThrow(`${Object.keys(option)[0]} must be`);
});

test('options are needed', () => {
  expect(() => settingsOf()).toThrow('options must be an object');
});
