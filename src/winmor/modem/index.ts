export type { CarrierDetail, FrameDetail, HeardWire } from '../../dsp/demodulation/detail.js';
export type { BlockForm, CarrierBlock, DataFrame, ModemFrame } from './frame.js';
export { bodyPower, type ModulateOptions, modulate } from './modulator.js';
export { describeEvent } from './receiver/describe.js';
export type {
  DataFrameEvent,
  DetectEvent,
  FrameErrorEvent,
  FrameReception,
  ModemEvent,
  ReceivedBlock,
  Reception,
  ShortFrameEvent,
} from './receiver/events.js';
export { createDemodulator, type Demodulator, type DemodulatorOptions } from './receiver/index.js';
export { createReassembler, type ReassemblyEvent } from './receiver/reassembler.js';
