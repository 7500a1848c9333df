export * from '../core/index.js';
export { type Convolutional, type ConvolutionalOptions, convolutional } from './convolutional.js';
export { type Crc, type CrcOptions, crc, crc8Winmor, crc16M17, crc16Winmor, crc32 } from './crc.js';
export { decodeGolay, decodeSoftGolay, encodeGolay } from './golay.js';
export { decodeHamming, encodeHamming } from './hamming.js';
export { type Lfsr, type LfsrOptions, lfsr } from './lfsr.js';
export { type ReedSolomon, type ReedSolomonInto, type ReedSolomonOptions, reedSolomon } from './reed-solomon.js';
export type { Candidate } from './viterbi-list.js';
