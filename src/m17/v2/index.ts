export * from '../../core/index.js';
export type { Codec2Mode, DataEvent, EndEvent, ErrorEvent, GapEvent, SymbolOptions, VoiceEvent } from '../events.js';
export { type BertEvent, createBertSender } from './bert.js';
export type { Signer, Verifier } from './digest.js';
export type { Aes, Keys } from './encryption.js';
export {
  type BertFrame,
  encodeFrame,
  type Frame,
  type LinkSetupFrame,
  type PacketFrame,
  type StreamContents,
  type StreamFrame,
} from './frame.js';
export { decodeFrame } from './frame-decoder.js';
export type { GnssMeta } from './gnss.js';
export {
  type Datagram,
  type DatagramOptions,
  decodeDatagram,
  encodeDatagram,
  type IpControl,
  type IpPacket,
  type IpStream,
} from './ip.js';
export { decodeSetup, encodeSetup, type Setup } from './link-setup.js';
export {
  type CallsignsMeta,
  decodeMeta,
  encodeMeta,
  type Meta,
  type MetaOptions,
  type TextMeta,
  textBlocks,
} from './meta.js';
export { encodePacket, type Packet } from './packet.js';
export { decodePacketData, encodePacketData, type PacketData, PROTOCOLS, smsData } from './packet-data.js';
export type {
  FrameEvent,
  MetaEvent,
  PacketEvent,
  ReceiverEvent,
  SetupEvent,
  SignatureEvent,
  TextEvent,
  Version3Event,
} from './receiver/events.js';
export { createReceiver } from './receiver/index.js';
export type { ReceiverOptions } from './receiver/payload-reader.js';
export { decodeSoftFrame } from './receiver/soft-decoder.js';
export { createSender, type Sender, type SenderOptions } from './sender.js';
export { isVersion3, packType, type TypeFields, unpackType } from './type.js';
