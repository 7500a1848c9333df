export * from '../core/index.js';
export { type ChannelOptions, createChannel } from './channel.js';
export type { Fading } from './fading.js';
export { createResampler, type ResamplerOptions } from './resampler.js';
export { meanPower } from './samples.js';
