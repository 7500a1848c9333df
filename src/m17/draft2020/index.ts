export * from '../../core/index.js';
export type { Codec2Mode } from '../events.js';
export { decodeFrame, encodeFrame, type Frame } from './frame.js';
export { decodePacket, encodePacket, type Packet } from './packet.js';
export { createSender, type Keys, type SenderOptions } from './sender.js';
export { decodeStartStream, encodeStartStream, type Setup, type StartStream } from './start-stream.js';
export { decodeStream, encodeStream, type Stream, type StreamOptions } from './stream.js';
export { decodeSuperframe, encodeSuperframe } from './superframe.js';
export { decodeVoice, encodeVoice, VOICE_LAYOUTS, type VoiceLayout, type VoiceOptions } from './voice.js';
