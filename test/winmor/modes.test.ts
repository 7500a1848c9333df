import { expect, test } from 'vitest';
import {
  BANDWIDTHS,
  BLOCK_LAYOUTS,
  carrierHz,
  frameSamples,
  modeOfType,
  speedLadder,
  typeOfMode,
} from '../../src/winmor/modes.js';

test('frames last as long as section 6.2 and the worksheet say', () => {
  const seconds = {
    connect: 2.736,
    control: 1.056,
    ack: 1.056,
    '4fsk': 5.28,
    '4psk': 5.552,
    '8psk': 5.68,
    '16psk': 5.68,
  };
  for (const [frame, length] of Object.entries(seconds)) expect(frameSamples(frame) / 8000).toBe(length);
});

test('both forms of a block fill the same bytes, in whole symbols', () => {
  for (const { data, weakParity, strongParity, fill, bytes, symbolBits } of Object.values(BLOCK_LAYOUTS)) {
    expect([4 + data + 2 + weakParity + fill, 2 + strongParity + fill, (8 * bytes) % symbolBits]).toEqual([
      bytes,
      bytes,
      0,
    ]);
  }
});

test('the speed ladders are those of note 3 of the worksheet', () => {
  const ladders = BANDWIDTHS.map((hz) =>
    speedLadder(hz)
      .map((mode) => `${mode.carriers}x${mode.modulation}`)
      .join(' '),
  );
  expect(ladders).toEqual([
    '1x4fsk 1x4psk 1x8psk 1x16psk',
    '1x4fsk 3x4fsk 3x4psk 3x8psk 3x16psk',
    '3x4fsk 7x4fsk 7x4psk 7x8psk 7x16psk',
    '7x4fsk 15x4fsk 15x4psk 15x8psk 15x16psk',
  ]);
});

test('a data type is relative to the bandwidth', () => {
  expect(speedLadder(1000).map((mode) => typeOfMode(mode, 1000))).toEqual([3, 4, 5, 6, 7]);
  expect(modeOfType(8, 500)).toEqual({ modulation: '4fsk-long', carriers: 3 });
  expect([modeOfType(3, 200), modeOfType(2, 500), modeOfType(9, 500)]).toEqual([undefined, undefined, undefined]);
  expect(typeOfMode({ modulation: '4psk', carriers: 3 }, 1000)).toBeUndefined();
});

test('carriers start where section 6.1 says', () => {
  expect([1, 3, 7, 15].map((carriers) => carrierHz(0, carriers))).toEqual([1500, 1375, 1125, 625]);
  expect(carrierHz(14, 15)).toBe(2375);
});
