import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { bestRung, gearboxOf, modeOf, observe, shiftTo } from '../../../src/winmor/arq/speed.js';
import { BANDWIDTHS, speedLadder } from '../../../src/winmor/modes.js';
import { ACK_ALL, brief, iss } from './probe.js';

const LADDER = ['4fsk', '4psk', '8psk', '16psk'];

const nameOf = ({ carriers, modulation }) => `${carriers}x${modulation}`;

/** The mode of each frame, where `shareOf(mode, frame)` is what the channel lets through. */
function drive(bandwidth, frames, shareOf, pending = 1e6) {
  let gearbox = gearboxOf(bandwidth, 'auto');
  return Array.from({ length: frames }, (_, frame) => {
    const mode = modeOf(gearbox);
    gearbox = observe(gearbox, shareOf(mode, frame));
    gearbox = shiftTo(gearbox, bestRung(gearbox, pending));
    return nameOf(mode);
  });
}

const shareOfFrames = (modes, name) => modes.filter((mode) => mode === name).length / modes.length;

test.each(BANDWIDTHS)('a clean %i Hz channel is at the top within eight frames, and stays there', (bandwidth) => {
  const top = nameOf(speedLadder(bandwidth).at(-1));
  expect(new Set(drive(bandwidth, 100, () => 1).slice(7))).toEqual(new Set([top]));
});

test.each(BANDWIDTHS)('a %i Hz link that falls silent at the top is at the bottom within 16 frames', (bandwidth) => {
  const modes = drive(bandwidth, 66, (_, frame) => (frame < 50 ? 1 : undefined));
  expect(modes.slice(50)).toContain(nameOf(speedLadder(bandwidth)[0]));
});

test('16PSK is not tried while 8PSK fails', () => {
  const modes = drive(2000, 300, ({ modulation }) => Number(modulation === '4psk'));
  expect(modes).not.toContain('15x16psk');
  expect(shareOfFrames(modes, '15x4psk')).toBeGreaterThan(0.95);
});

test('there is no shift up for a rest that fits one frame', () => {
  expect(drive(2000, 2, () => 1, 360)).toEqual(['15x4psk', '15x4psk']);
});

test('a mode that always needs its strong parity is kept only if it still carries more', () => {
  const halved = (modulation) => (mode, frame) => {
    if (mode.modulation === modulation) return frame % 2;
    return mode.modulation === '16psk' ? 0 : 1;
  };
  expect(shareOfFrames(drive(2000, 300, halved('8psk')), '15x8psk')).toBeGreaterThan(0.9);
  expect(shareOfFrames(drive(2000, 300, halved('16psk')), '15x8psk')).toBeGreaterThan(0.85);
});

test('random losses on one carrier do not drive the link from the best mode', () => {
  const random = createRandom(1);
  const odds = { '4fsk': 0.9, '4psk': 0.9, '8psk': 0.7, '16psk': 0.25 };
  const modes = drive(200, 1000, ({ modulation }) => Number(random.chance(odds[modulation])));
  expect(shareOfFrames(modes, '1x8psk')).toBeGreaterThan(0.75);
});

test('where only 4FSK works the link stays there, and it climbs again when the channel clears', () => {
  const modes = drive(1000, 400, ({ modulation }, frame) => Number(frame >= 200 || modulation === '4fsk'));
  expect(shareOfFrames(modes.slice(0, 200), '7x4fsk')).toBeGreaterThan(0.8);
  expect(modes.at(-1)).toBe('7x16psk');
});

test('a fixed speed never shifts, and 200 Hz has no narrower 4FSK', () => {
  let gearbox = gearboxOf(200, '4fsk-narrow');
  for (let i = 0; i < 20; i++) gearbox = observe(gearbox, 0);
  expect([bestRung(gearbox, 1000), nameOf(modeOf(gearbox))]).toEqual([0, '1x4fsk']);
  expect(nameOf(modeOf(gearboxOf(2000, '4fsk-narrow')))).toBe('7x4fsk');
});

test('twelve blank frames force a shift down from 4PSK and four from 8PSK, however good the record', () => {
  const blanksUntilShift = (best) => {
    const modes = drive(2000, 130, ({ modulation }, frame) =>
      Number(frame < 100 && LADDER.indexOf(modulation) <= LADDER.indexOf(best)),
    );
    return modes.slice(100).findIndex((mode) => mode !== `15x${best}`);
  };
  expect(blanksUntilShift('8psk')).toBeLessThanOrEqual(4);
  expect(blanksUntilShift('4psk')).toBeLessThanOrEqual(12);
});

test('a mode that loses its first frame gets a second, for the strong parity', () => {
  expect(drive(2000, 4, ({ modulation }) => Number(modulation === '4psk'))).toEqual([
    '15x4psk',
    '15x8psk',
    '15x8psk',
    '15x4psk',
  ]);
});

test.each(['4fsk', '4fsk-long', '4psk', '8psk', '16psk'])('%s can be chosen as a fixed speed', (speed) => {
  const link = iss(1000, { speed });
  expect(brief(link.hear(ACK_ALL).sent)).toBe(`${speed} 4 5 6`);
});
