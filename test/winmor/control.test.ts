import { expect, test } from 'vitest';
import { ackBitsOf, bandwidthOfIdle, carriersOfAck, idleCode, lastPsnOfAck } from '../../src/winmor/control.js';
import { BANDWIDTHS, CARRIER_COUNTS, carrierHz } from '../../src/winmor/modes.js';

test('each bandwidth has its idle code', () => {
  expect(BANDWIDTHS.map(idleCode)).toEqual([0, 1, 2, 4]);
  expect([0, 1, 2, 3, 4, 0xaa].map(bandwidthOfIdle)).toEqual([200, 500, 1000, undefined, 2000, undefined]);
});

test.each(CARRIER_COUNTS)('with %i carriers, an ACK bit belongs to a frequency and bit 0 is 2375 Hz', (count) => {
  for (let carrier = 0; carrier < count; carrier++) {
    const only = Array.from({ length: count }, (_, i) => i === carrier);
    const bits = 1 << ((2375 - carrierHz(carrier, count)) / 125);
    expect(ackBitsOf(only)).toBe(bits);
    expect(carriersOfAck(bits, count)).toEqual(only);
  }
});

test('an ACK with a bit for a carrier that was not sent is no answer', () => {
  expect(carriersOfAck(0x01e0, 3)).toBeUndefined();
  expect(carriersOfAck(0x8000, 15)).toBeUndefined();
});

test('the top bit marks a last PSN', () => {
  expect([0x8000, 0x80ff, 0x00ff, 0x8101].map(lastPsnOfAck)).toEqual([0, 255, undefined, undefined]);
});
