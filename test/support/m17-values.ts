import fc from 'fast-check';

/** The Start Stream fields of plain voice at 3200 bit/s. */
export const voiceStart = {
  streamType: 0xc2,
  streamSubtype: 0x32,
  encryptionType: 0,
  encryptionSubtype: 0,
  keyIndex: 0,
  paddingType: 0,
  paddingSubtype: 0,
};

export const OPENING_BYTES = 47;

/** Where a frame starts in a transmission, counting from 0. */
export const frameAt = (index: number) => OPENING_BYTES + 96 * index;

export const bytesOf = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });

export const callsign = fc.stringMatching(/^[A-Z0-9][A-Z0-9/.-]{0,8}$/);

export function withBitFlipped(wire: Uint8Array, bit: number) {
  const at = bit % (8 * wire.length);
  return wire.with(at >> 3, wire[at >> 3] ^ (0x80 >> (at & 7)));
}
