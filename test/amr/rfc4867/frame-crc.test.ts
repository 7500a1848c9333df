import { expect, test } from 'vitest';
import { decodePayload, encodePayload, unwrap } from '../../../src/amr/rfc4867/index.js';
import { unpackBits } from '../../../src/core/bits.js';
import { framesOf } from '../../support/amr.js';

const CLASS_A = [
  ...[42, 49, 55, 58, 61, 75, 65, 81, 39].map((bits, type) => [false, type, bits]),
  ...[54, 64, 72, 72, 72, 72, 72, 72, 72, 40].map((bits, type) => [true, type, bits]),
];

/** The shift register as section 4.4.2.1 describes it. */
const register = (bits: Uint8Array) => bits.reduce((crc, bit) => (crc >> 1) ^ ((crc ^ bit) & 1 ? 0b10111000 : 0), 0);

test.each(CLASS_A)('wideband %s, type %i: the CRC covers the first %i bits and no more', (wideband, type, count) => {
  const options = { wideband, crc: true };
  const frames = framesOf([type], wideband);
  const wire = encodePayload({ frames }, options);
  expect(wire[2]).toBe(register(unpackBits(frames[0].data, count)));
  for (let bit = 0; bit < 8 * frames[0].data.length; bit++) {
    const damaged = wire.with(3 + (bit >> 3), wire[3 + (bit >> 3)] ^ (0x80 >> (bit & 7)));
    expect(unwrap(decodePayload(damaged, options)).frames[0].quality).toBe(bit >= count);
  }
});
