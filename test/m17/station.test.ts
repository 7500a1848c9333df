import { expect, test } from 'vitest';
import { isSameOperator, isSameStation } from '../../src/m17/index.js';

test.each([
  ['AB1CD', 'ab1cd ', true, true],
  ['AB1CD', 'AB1CD/M', true, true],
  ['AB1CD/AE', 'AB1CD/M', true, true],
  ['AB1CD', 'AB1CD-1', false, true],
  ['AB1CD-1', 'AB1CD-2', false, true],
  ['AB1CD-1/M', 'AB1CD-1', true, true],
  ['AB1CD/M-1', 'AB1CD-1', true, true],
  ['AB1CD/M-1', 'AB1CD', false, true],
  ['DL/AB1CD', 'AB1CD', true, true],
  ['DL/AB1CD', 'DL/AB1CE', false, false],
  ['VP2E/K1AB', 'VP2E/W2XY', false, false],
  ['K1AB/VP2E', 'W2XY/VP2E', false, false],
  ['VP2E/K1AB', 'K1AB', true, true],
  ['K1AB/VK9X', 'K1AB-7', false, true],
  ['VP2E/K1AB', 'VP2E', false, false],
  ['VP2E/W1A', 'VP2E/K2B', false, false],
  ['VP2E/W1A', 'W1A/VP2E', true, true],
  ['AB1CD', 'AB1C', false, false],
  ['-1', '-2', false, false],
  ['-A', '-B', false, false],
  ['#AB1CD-1', '#AB1CD-2', false, false],
  ['ECHO/A', 'ECHO/B', true, true],
  ['ECHO/A', 'PARROT/A', false, false],
  ['K1A/1B2C3', 'K1A', true, true],
  ['K1A/.B2CD', 'K1A', true, true],
  ['AB1CD-12', 'AB1CD-13', false, true],
  ['K1A-1/M-2', 'K1A-1-2', true, true],
  ['K1A/K2B', 'K1AK2B', false, false],
  ['@ALL', 'ALL', false, false],
])('%s and %s: same station %s, same operator %s', (a, b, station, operator) => {
  expect([isSameStation(a, b), isSameOperator(b, a)]).toEqual([station, operator]);
});
