export * from '../core/index.js';
export type { CarrierDetail, FrameDetail, HeardWire } from '../dsp/demodulation/detail.js';
export { type BroadcastOptions, broadcastFrames } from './broadcast.js';
export { decodeCallsign, decodeGrid, encodeCallsign, encodeGrid, NO_SESSION, sessionIdOf } from './callsign.js';
export { decodeFrame, encodeFrame } from './frame.js';
export { type ModulateOptions, modulate } from './modem/modulator.js';
export type { FrameErrorEvent, FrameEvent, ModemEvent, Reception } from './modem/receiver/events.js';
export { createDemodulator, type DemodulatorOptions } from './modem/receiver/index.js';
export {
  type Bandwidth,
  MODES,
  type Mode,
  type ModeName,
  type Modulation,
  modeNamed,
  SAMPLE_RATE,
  type Signal,
} from './modes.js';
export { describeEvent, describeHole, describeTransfer } from './receiver/describe.js';
export type { Hole, Parties, Transfer, TransferEvent } from './receiver/events.js';
export { createReassembler, reassemble } from './receiver/index.js';
export type {
  AckFrame,
  ConnectAckFrame,
  ConnectFrame,
  ControlFrame,
  DataFrame,
  Frame,
  IdFrame,
  PingAckFrame,
  PingFrame,
} from './types.js';
