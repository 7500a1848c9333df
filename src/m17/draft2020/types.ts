// The numbers that the draft gives to packets, streams, encryption and padding. Any other passes as opaque.

/** The `type` of a packet: section IV.1. The draft lays out no payload for a beacon. */
export const PACKET_TYPES = { startStream: 0x00, beacon: 0x01 } as const;

/** The `streamType` of Start Stream: section IV.2. The draft names a file transfer too, but gives it no number. */
export const STREAM_TYPES = { voice: 0xc2 } as const;

/** The `encryptionType` of Start Stream: section IV.3. */
export const ENCRYPTION_TYPES = { none: 0x00, scrambler: 0x21 } as const;

/** The `paddingType` of Start Stream: section IV.4. */
export const PADDING_TYPES = { null: 0x00, hmac: 0x01 } as const;
