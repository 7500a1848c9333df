export type { Conditions } from './air.js';
export { generateSignals, type SignalOptions, type SignalSet } from './generate.js';
export { decodeSignalManifest, type SignalFile, type SignalManifest } from './manifest.js';
export { listSignals, receiveSignal } from './protocols.js';
export { type SignalScore, scoreSignal } from './score.js';
