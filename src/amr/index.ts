export * from '../core/index.js';
export type { CommonDepacketizerOptions, Depacketizer, LiveDepacketizer } from './depacketizer.js';
export type { DepacketizerEvent, SlotFrame, SlotStatus } from './events.js';
export { type BandOptions, type Frame, frameBits, NO_DATA } from './frame-types.js';
export type { CommonPacketizerOptions, LivePacketizer, Packetizer } from './packetizer.js';
export { decodeRtp, encodeRtp, type RtpPacket } from './rtp.js';
export { toEncoderOrder, toSensitivityOrder } from './sensitivity.js';
export {
  createStorageReader,
  decodeStorage,
  encodeStorage,
  type StorageEvent,
  type StorageFile,
  type StorageFormat,
} from './storage.js';
