export * from '../../core/index.js';
export type { SigmfMeta } from '../../formats/sigmf.js';
export { encodeCodec2Header } from './codec2.js';
export type {
  DatagramEvent,
  FailureEvent,
  Heard,
  HeardEvent,
  InputEvent,
  MonitorEvent,
  Place,
  TransmissionEvent,
  WarningEvent,
} from './events.js';
export { FORMATS, type Format, type Layout } from './formats.js';
export { createMonitor } from './monitor.js';
export { createNarrator } from './narrator.js';
export { type MonitorOptions, REVISIONS } from './options.js';
export { dataOf } from './summary.js';
export { createSymbolReader, isSymbolLayout, type SymbolLayout } from './symbol-files.js';
