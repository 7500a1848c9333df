export * from '../core/index.js';
export type {
  EndReason,
  HeardBlock,
  HeardData,
  HeardFrame,
  Identification,
  LinkAction,
  LinkCommand,
  LinkEvent,
  LinkReport,
  SessionEnd,
  Transmission,
  WaitCause,
} from './arq/events.js';
export type { LinkOptions } from './arq/options.js';
export type { Speed } from './arq/speed.js';
export {
  acknowledgedBytes,
  initialLink,
  type LinkState,
  type Phase,
  roundTripSeconds,
} from './arq/state.js';
export { createStation, type Station, type StationOptions, type StationOutput } from './arq/station.js';
export { step, type Transition } from './arq/step.js';
export {
  type Block,
  type BlockOptions,
  type DecodeBlockOptions,
  decodeAnyBlock,
  decodeBlock,
  encodeBlock,
  type Parity,
  type SessionBlock,
} from './block.js';
export { decodeCallsign, encodeCallsign, sessionIdOf } from './callsign.js';
export { CONTROL_CODES } from './control.js';
export { type CutOptions, cutBlocks } from './cut.js';
export {
  type AckFrame,
  type ConnectFrame,
  type ControlFrame,
  type DecodeFrameOptions,
  decodeFrame,
  encodeFrame,
  type Frame,
  type FrameOptions,
} from './frame.js';
export * from './modem/index.js';
export {
  type Bandwidth,
  BLOCK_LAYOUTS,
  type BlockLayout,
  type Carriers,
  type Mode,
  type Modulation,
  type PskModulation,
  speedLadder,
} from './modes.js';
export {
  decodeTrellis,
  decodeTrellisPhases,
  decodeTrellisSamples,
  encodeTrellis,
  type TrellisOptions,
  type TrellisSamplesOptions,
} from './trellis.js';
