export type { Conditions } from './air.js';
export { generateSignals, listSignals, type SignalOptions, type SignalSet } from './generate.js';
export { decodeSignalManifest, type SignalFile, type SignalManifest } from './manifest.js';
export { receiveSignal, type SignalScore, scoreSignal } from './score.js';
