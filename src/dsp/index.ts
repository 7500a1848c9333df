export * from '../core/index.js';
export { type ChannelOptions, createChannel } from './channel.js';
export type { CarrierDetail, FrameDetail, HeardWire } from './demodulation/detail.js';
export type { Fading } from './fading.js';
export { createFmDiscriminator, createFmModulator, type FmOptions } from './fm.js';
export type { CarrierInterference, GainControl, MorseInterference, StaticCrashes } from './impairments.js';
export { keyMorse, type MorseOptions, morseSeconds } from './morse.js';
export { createResampler, type ResamplerOptions } from './resampler.js';
export { meanPower } from './samples.js';
