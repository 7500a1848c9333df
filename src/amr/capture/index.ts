// From a capture to calls. The way of a packet:
//
// 1. Both passes: input.ts reads the file, traffic.ts finds the RTP, and legs.ts sorts it by SSRC and addresses.
// 2. First pass (evidence.ts): fit.ts weighs each payload in each reading, survey.ts finds the likeliest readings and
//    where they change, cadence.ts and pace.ts compare the clocks, and signalling.ts keeps the SDP.
// 3. Between them, proof.ts accepts or refuses each reading, and plan.ts decides the files.
// 4. Second pass (readout.ts, stream.ts): numbering.ts drops copies, sorter.ts restores the order, router.ts picks the
//    track, slots.ts places the packet in time with the help of capture-clock.ts, and assembler.ts makes the frames.
export * from '../../core/index.js';
export type { SlotFrame, SlotStatus } from '../events.js';
export type { BandOptions, Frame } from '../frame-types.js';
export type { PayloadOptions, SessionOptions } from '../rfc4867/format.js';
export type { MediaFormat } from '../rfc4867/sdp.js';
export { type ExtractedFile, type Extraction, type ExtractOptions, extractCapture } from './extract.js';
export type { CaptureInput } from './input.js';
export { inspectCapture } from './inspect.js';
export type { InspectOptions, TrackFrame, TrackPacket } from './options.js';
export { describeReading, type Reading } from './reading.js';
export type {
  Account,
  CaptureReport,
  Finding,
  FindingCode,
  LegReport,
  PayloadReport,
  Reason,
  Route,
  StreamReport,
  TrackReport,
} from './report.js';
export type { FileSink } from './sound.js';
