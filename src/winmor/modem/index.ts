export { createDemodulator, type Demodulator, type DemodulatorOptions } from './demodulator.js';
export type {
  DataFrameEvent,
  DetectEvent,
  FrameErrorEvent,
  FrameReception,
  ModemEvent,
  ReceivedBlock,
  Reception,
  ShortFrameEvent,
} from './events.js';
export type { BlockForm, CarrierBlock, DataFrame, ModemFrame } from './frame.js';
export { bodyPower, type ModulateOptions, modulate } from './modulator.js';
