export * from '../core/index.js';
export { createCaptureReader } from './capture.js';
export type { CapturedPacket, CaptureEvent } from './capture-source.js';
export { encodePcap } from './pcap.js';
export type { SampleEncoding } from './pcm.js';
export { createDatagramReader, type Datagram, type DatagramEvent, type Endpoint, encodeDatagram } from './udp.js';
export { decodeWav, encodeWav, type Wav } from './wav.js';
export type { WavFormat } from './wav-header.js';
export { createWavReader, type WavEvent } from './wav-reader.js';
