import { expect, test } from 'vitest';
import {
  BANDWIDTHS,
  BLOCK_LAYOUTS,
  CARRIER_WEIGHTS,
  carrierHz,
  FRAME_TYPES,
  frameSamples,
  LEADER_SYMBOLS,
  MAX_LEADER_EXTENSION,
  modeOfType,
  SHORT_FRAMES,
  speedLadder,
  toneHz,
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
    // The pilot's 0.416 s, and 176 symbols of 32 ms.
    '4fsk-long': 6.048,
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

test('carriers have the weights of section 6.1', () => {
  expect(CARRIER_WEIGHTS).toEqual({
    1: { psk: 1, fsk: 1 },
    3: { psk: 0.4, fsk: 1 / 3 },
    7: { psk: 0.2, fsk: 1 / 7 },
    15: { psk: 0.1, fsk: 1 / 15 },
  });
});

test('the four tones are 31.25 Hz apart, and the leader of 18 symbols may have 16 more', () => {
  expect([0, 1, 2, 3].map(toneHz)).toEqual([-46.875, -15.625, 15.625, 46.875]);
  expect([LEADER_SYMBOLS, MAX_LEADER_EXTENSION]).toEqual([18, 16]);
});

test('blocks have the data, the two parities and the bits a symbol of section 6.2.3 and the worksheet', () => {
  const rows = Object.entries(BLOCK_LAYOUTS).map(([name, { data, weakParity, strongParity, bytes, symbolBits }]) => [
    name,
    ...[data, weakParity, strongParity, bytes, symbolBits],
  ]);
  expect(rows).toEqual([
    ['4fsk', 16, 16, 36, 38, 2],
    ['4fsk-long', 32, 6, 42, 44, 2],
    ['4psk', 24, 10, 38, 40, 1],
    ['8psk', 64, 12, 80, 82, 2],
    ['16psk', 96, 20, 120, 123, 3],
  ]);
});

test('the short frames are those of sections 6.2.1 and 6.2.2, and have the first three types', () => {
  expect(SHORT_FRAMES).toEqual({
    connect: { modulation: '4psk', bytes: 18 },
    control: { modulation: '4fsk', bytes: 5 },
    ack: { modulation: '4fsk', bytes: 5 },
  });
  expect(FRAME_TYPES).toMatchObject({ connect: 0, control: 1, ack: 2 });
});
