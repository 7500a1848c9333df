// From the packets of a track, in the order of their slots, to a frame for each slot.
import { writeUint } from '../../core/bytes.js';
import * as draft from '../draft2000/depacketizer.js';
import type { DepacketizerEvent, SlotStatus } from '../events.js';
import { FRAME_MS, NO_DATA, noData, SPEECH_LOST } from '../frame-types.js';
import * as rfc from '../rfc4867/depacketizer.js';
import { formatOf } from '../rfc4867/format.js';
import { convertPayload, MAX_GROUP_PACKETS, NO_REQUEST, readPayload } from '../rfc4867/payload.js';
import { RTP_HEADER_BYTES } from '../rtp.js';
import { SEQUENCE_MEMORY } from '../sequencer.js';
import type { Fit } from './fit.js';
import type { Settings } from './options.js';
import type { TrackPlan } from './plan.js';
import { bandIn, matches, type Reading, rfcOptionsOf } from './reading.js';
import type { Slotted } from './speech.js';

/** It gives the events of a depacketizer, with timestamps that count from slot 0. */
export interface Assembler {
  add(packet: Slotted): void;
  flush(): void;
}

type Emit = (event: DepacketizerEvent) => void;

/** With this many packets, the longest of them is taken as the longest that the sender makes. */
const ENOUGH_PACKETS = 20;
const PAYLOAD_TYPE = 96;

/** Makes the assembler for a track. */
export function createAssembler(plan: TrackPlan, settings: Settings, emit: Emit): Assembler {
  const { reading, parts } = plan;
  const most = parts.reduce((max, { choice }) => Math.max(max, choice?.segment.mostFrames ?? 0), 0);
  const isPlain = reading.format === 'rfc4867' && !reading.interleaved && most === reading.channels;
  return isPlain ? direct(reading, emit) : depacketizing(plan, most, settings, emit);
}

/** Packets of one slot each cannot overlap, so nothing has to wait. Nearly all real calls are such. */
function direct(reading: Reading, emit: Emit): Assembler {
  const { channels } = reading;
  const { ticks } = bandIn(reading);
  const format = formatOf(rfcOptionsOf(reading));
  /** The slot times the number of channels, plus the channel. */
  let place = 0;
  let request: number | undefined;
  const give = ({ type, data, quality }: ReturnType<typeof noData>, status: SlotStatus): void => {
    const timestamp = (Math.floor(place / channels) * ticks) >>> 0;
    emit({ event: 'frame', timestamp, channel: place++ % channels, type, data, quality, status });
  };
  return {
    add({ speech, fit, slot }) {
      const payload = repacked(fit, reading);
      const { modeRequest: mode, frames } = readPayload(payload, format);
      // RFC 4867 section 4.3.1: a request that is not legal leaves the last in force.
      if (mode !== request && (mode !== undefined || payload[0] >> 4 === NO_REQUEST)) {
        request = mode;
        emit({ event: 'mode-request', mode });
      }
      while (place < slot * channels) give(noData(), speech.missing > 0 ? 'lost' : 'silent');
      for (let i = place - slot * channels; i < frames.length; i++) {
        const { type } = frames[i];
        give(frames[i], type === NO_DATA ? 'silent' : type === SPEECH_LOST ? 'lost' : 'received');
      }
    },
    flush() {},
  };
}

/** Repeats, interleaving and parity are for a depacketizer, which gets numbers that are known to be sound. */
function depacketizing({ reading, parts }: TrackPlan, most: number, settings: Settings, emit: Emit): Assembler {
  // Packets come in order, so only parity needs more time than the slots of a packet or of its group take.
  const reach = reading.redundancy ? Infinity : 2 * most * (reading.interleaved ? MAX_GROUP_PACKETS : 1) * FRAME_MS;
  const options = {
    payloadTypes: [PAYLOAD_TYPE],
    delayMs: Math.min(settings.delayMs, reach),
    maxPauseMs: settings.maxPauseMs,
  };
  const maxFramesPerPacket = parts.some(({ packets }) => packets >= ENOUGH_PACKETS) ? most : undefined;
  const depacketizer =
    reading.format === 'rfc4867'
      ? rfc.createDepacketizer({ ...options, ...rfcOptionsOf(reading) })
      : draft.createDepacketizer({ ...options, redundancy: reading.redundancy, maxFramesPerPacket });
  let sequence = 0;
  let lastEnd = -Infinity;
  const send = (slot: number, payload: Uint8Array): void => {
    const wire = new Uint8Array(RTP_HEADER_BYTES + payload.length);
    wire[0] = 0x80;
    wire[1] = PAYLOAD_TYPE;
    writeUint(wire, 2, 2, sequence++ & 0xffff);
    writeUint(wire, 4, 4, (slot * bandIn(reading).ticks) >>> 0);
    wire.set(payload, RTP_HEADER_BYTES);
    for (const event of depacketizer.push(wire)) emit(event);
  };
  return {
    add({ speech, fit, slot, end }) {
      // Parity must know that a missing number may have been that of another payload type.
      if (speech.followsOthers) send(slot, new Uint8Array());
      // A lost packet took at least a slot.
      const room = reading.interleaved ? speech.missing : end - lastEnd - 1;
      sequence += Math.max(0, Math.min(speech.missing, room, SEQUENCE_MEMORY / 2));
      lastEnd = end;
      send(slot, repacked(fit, reading));
    },
    flush() {
      for (const event of depacketizer.flush()) emit(event);
    },
  };
}

/** A payload in the packing of its track. One that cannot be converted is left for the depacketizer to report. */
function repacked({ payload, reading: own }: Fit, reading: Reading): Uint8Array {
  if (own === reading || matches(own, reading)) return payload;
  const converted = convertPayload(payload, rfcOptionsOf(own), rfcOptionsOf(reading));
  return converted.ok ? converted.value : payload;
}
