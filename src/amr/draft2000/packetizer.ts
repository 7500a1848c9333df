// The sender: packet boundaries and the marker (section 5), repeats, and parity under the DTX rules (section 4.3.5).
import type { Bytes } from '../../core/arrays.js';
import { checkInteger, checkObject, refuse } from '../../core/check.js';
import { checkFrame, type Frame, isSpeech, NARROWBAND, NO_DATA, noData, speechModes } from '../frame-types.js';
import {
  type CommonPacketizerOptions,
  copyFrame,
  type LivePacketizer,
  type Packetizer,
  packetizerOf,
  type Sender,
  type Session,
} from '../packetizer.js';
import { parityOver } from './parity.js';
import { encodePayload } from './payload.js';
import { MAX_DEPTH, MAX_OCTETS, type PayloadFrame, type RedundancyFrame, type SpeechFrame } from './payload-frame.js';

/**
 * How much parity follows each frame. `'default'` is the form without lengths: depth 15, and as many bits as the
 * current frame has.
 */
export type ParitySetting =
  | 'default'
  | {
      /** How many earlier frames it covers, from 1 to 15. */
      readonly depth: number;
      /** How many bytes of them, from 0 to 127. Default: as many as the longest of them has. */
      readonly octets?: number;
    };

/** The options of a packetizer for the 2000 draft. */
export interface PacketizerOptions extends CommonPacketizerOptions {
  /** Sends a redundancy frame after each speech frame. The receiver then needs `redundancy`. Not with `repeat`. */
  readonly parity?: ParitySetting;
  /** Cuts repeated frames to this many bytes, from 1 to 127. Default: they are whole. */
  readonly repeatOctets?: number;
}

/** A packetizer whose parity can change during a call (section 4.3.2). */
export interface ParityPacketizer extends Packetizer {
  /** Applies from the next frame on. Only a packetizer that began with parity can have it. */
  setParity(parity: ParitySetting): void;
}

/** Makes a packetizer for the 2000 draft. */
export function createPacketizer(options: PacketizerOptions = {}): ParityPacketizer & LivePacketizer {
  const { parity, repeatOctets } = checkObject('options', options);
  if (repeatOctets !== undefined) checkInteger('repeatOctets', repeatOctets, 1, MAX_OCTETS);
  if (repeatOctets !== undefined && !options.repeat) refuse('repeatOctets', 'absent without repeat', repeatOctets);
  if (parity !== undefined && options.repeat) refuse('repeat', '0 while parity is sent', options.repeat);
  let encoder: ParityEncoder | undefined;
  const packetizer = packetizerOf(options, NARROWBAND, speechModes(NARROWBAND), (session) => {
    encoder = parity === undefined ? undefined : new ParityEncoder(parity);
    return new DraftSender(session, encoder, repeatOctets);
  });
  return {
    ...packetizer,
    setParity: (setting) => (encoder ?? refuse('the parity option', 'set from the start', parity)).set(setting),
  };
}

/** Makes the redundancy frame that goes with each frame sent. */
class ParityEncoder {
  private setting: ParitySetting = 'default';
  /** The last frames sent. Those before the first count as type 15. */
  private readonly history: Frame[] = Array.from({ length: MAX_DEPTH }, noData);
  /** Comfort noise frames since the last speech, and speech frames since the last pause. */
  private noiseRun = 0;
  private speechRun = Infinity;

  constructor(setting: ParitySetting) {
    this.set(setting);
  }

  set(setting: ParitySetting): void {
    if (setting === 'default') this.setting = setting;
    else {
      const { depth, octets } = checkObject('parity', setting);
      checkInteger('parity.depth', depth, 1, MAX_DEPTH);
      if (octets !== undefined) checkInteger('parity.octets', octets, 0, MAX_OCTETS);
      this.setting = { depth, octets };
    }
  }

  next(frame: Frame): RedundancyFrame {
    // Parity does not carry Q, so a damaged frame would be recovered as a sound one. No parity bits cover it.
    const sound = MAX_DEPTH - 1 - this.history.findLastIndex((each) => !each.quality);
    const limit = Math.min(this.depthLimit(frame.type), sound);
    const redundancy = this.redundancyFor(frame, limit);
    this.history.shift();
    this.history.push(frame);
    return redundancy;
  }

  private redundancyFor(frame: Frame, limit: number): RedundancyFrame {
    const { setting } = this;
    if (setting === 'default' && limit === MAX_DEPTH) {
      return { kind: 'redundancy', ...parityOver(this.history, NARROWBAND.bits[frame.type] ?? 0) };
    }
    const wanted = setting === 'default' ? { depth: MAX_DEPTH } : setting;
    const depth = Math.max(1, Math.min(wanted.depth, limit));
    const window = this.history.slice(-depth);
    const octets = limit === 0 ? 0 : (wanted.octets ?? Math.max(...window.map((each) => each.data.length)));
    return { kind: 'redundancy', octets, depth, ...parityOver(window, 8 * octets) };
  }

  /** Section 4.3.5: depth 1 from the second comfort noise frame of a pause to the second speech frame after it. */
  private depthLimit(type: number): number {
    if (isSpeech(type, NARROWBAND)) {
      this.noiseRun = 0;
      return ++this.speechRun <= 2 ? 1 : MAX_DEPTH;
    }
    if (type !== NO_DATA) {
      this.noiseRun++;
      this.speechRun = 0;
    }
    return this.noiseRun >= 2 ? 1 : MAX_DEPTH;
  }
}

interface Entry {
  readonly frame: Frame;
  readonly slot: number;
  /** Whether it is the first speech frame of a talkspurt. */
  readonly onset: boolean;
  readonly redundancy?: RedundancyFrame;
}

class DraftSender implements Sender {
  private readonly session: Session;
  private readonly parity: ParityEncoder | undefined;
  private readonly repeatOctets: number | undefined;
  private pending: Entry[] = [];
  /** The frames just before the pending ones that the next packet may repeat. */
  private repeats: Entry[] = [];
  private slot = 0;
  private previous: Frame = noData();
  private requestSent: number | undefined;

  constructor(session: Session, parity: ParityEncoder | undefined, repeatOctets: number | undefined) {
    this.session = session;
    this.parity = parity;
    this.repeatOctets = repeatOctets;
  }

  push(given: Frame): Bytes[] {
    checkFrame('frame', given, NARROWBAND);
    const frame = copyFrame(given);
    const { previous, session } = this;
    const slot = this.slot++;
    this.previous = frame;
    const speech = isSpeech(frame.type, NARROWBAND);
    const afterSpeech = isSpeech(previous.type, NARROWBAND);
    // Section 4.2.2 sends type 15 for a hole in speech, and to carry a new mode request through a pause.
    const isUrgent = session.modeRequest !== undefined && session.modeRequest !== this.requestSent;
    if (frame.type === NO_DATA && !afterSpeech && !isUrgent) return [];

    // Section 5: comfort noise, and the speech after it, each start a packet. One Q bit must hold for all its frames.
    const continues = afterSpeech && (speech || frame.type === NO_DATA) && frame.quality === previous.quality;
    const packets = continues ? [] : this.sendPending();
    if (!continues) this.repeats = [];
    this.pending.push({ frame, slot, onset: speech && !afterSpeech, redundancy: this.parity?.next(frame) });
    return speech && this.pending.length < session.framesPerPacket ? packets : [...packets, ...this.sendPending()];
  }

  sendPending(): Bytes[] {
    const { pending, repeats, session } = this;
    if (pending.length === 0) return [];
    const frames: PayloadFrame[] = repeats.map(({ frame }) => speechFrame(frame, this.repeatOctets));
    for (const { frame, redundancy } of pending) frames.push(speechFrame(frame), ...(redundancy ? [redundancy] : []));
    const entries = [...repeats, ...pending];
    const [{ frame, slot, onset }] = entries;
    const lengthFlags = frames.some(({ octets }) => octets !== undefined);
    const payload = { quality: frame.quality, lengthFlags, modeRequest: session.modeRequest, frames };
    this.pending = [];
    this.repeats = entries.slice(Math.max(0, entries.length - session.repeat));
    this.requestSent = session.modeRequest;
    return [session.send(slot, onset, encodePayload(payload, { redundancy: this.parity !== undefined }))];
  }
}

function speechFrame({ type, data }: Frame, octets = Infinity): SpeechFrame {
  if (octets >= data.length) return { kind: 'speech', type, data };
  return { kind: 'speech', type, octets, data: data.subarray(0, octets) };
}
