// Section 4.4.2.1: the CRC over the class A bits of a frame.
import { crc } from '../../fec/crc.js';
import { type Band, bytesFor, type Frame } from '../frame-types.js';

/** 1 + x² + x³ + x⁴ + x⁸, in a register that shifts right. */
const crc8 = /* @__PURE__ */ crc({ width: 8, polynomial: 0x1d, reflected: true });

/** The CRC of a frame that has data. */
export function frameCrc({ type, data }: Pick<Frame, 'type' | 'data'>, band: Band): number {
  const count = band.classA[type];
  // The engine takes whole bytes, lowest bit first. Zeros in front make them whole, and leave a zero register as it is.
  const bytes = new Uint8Array(bytesFor(count));
  for (let i = 0, at = -count & 7; i < count; i++, at++) bytes[at >> 3] |= ((data[i >> 3] >> (~i & 7)) & 1) << (at & 7);
  return crc8.compute(bytes);
}
