// Tries one reading on the packets of a stream, and counts how well they bear it out.

import { equalBytes } from '../../core/bytes.js';
import * as draft from '../draft2000/index.js';
import { bandOf, MAX_CHANNELS, NARROWBAND } from '../frame-types.js';
import * as rfc from '../rfc4867/index.js';
import { type RtpPacket, sequenceDistance, timestampDistance } from '../rtp.js';
import { type Reading, rfcOptionsOf } from './reading.js';

/** A payload of either format, as far as the evidence goes. */
interface Parsed {
  readonly frames: readonly { readonly type: number; readonly data: Uint8Array }[];
  readonly interleave?: rfc.Interleave;
  /** Whether writing it again gives the same bytes: padding and reserved bits are zero, and CRCs match. */
  readonly clean: boolean;
  readonly sound: boolean;
}

/** A reading is given up once this many packets have failed, if they are most of all. */
const PATIENCE = 100;

/** The evidence for one reading. */
export class Trial {
  readonly reading: Reading;
  /** Packets that decode, those of them that are clean, those not marked as damaged, and those that hold any bits. */
  fits = 0;
  clean = 0;
  sound = 0;
  filled = 0;
  mostFrames = 0;
  /** By number of channels: packets whose frames divide among them, and points for timestamps that agree. */
  readonly whole = new Array<number>(MAX_CHANNELS + 1).fill(0);
  readonly timing = new Array<number>(MAX_CHANNELS + 1).fill(0);
  private readonly options: rfc.PayloadOptions;
  private misses = 0;
  private last: { readonly packet: RtpPacket; readonly parsed: Parsed } | undefined;

  constructor(reading: Reading) {
    this.reading = reading;
    this.options = rfcOptionsOf(reading);
  }

  add(packet: RtpPacket): void {
    if (this.misses > PATIENCE + 4 * this.fits) return;
    const { payload } = packet;
    const parsed =
      this.reading.format === 'rfc4867' ? parseRfc(payload, this.options) : parseDraft(payload, this.reading);
    if (!parsed) {
      this.misses++;
      return;
    }
    const { frames } = parsed;
    this.fits++;
    if (parsed.clean) this.clean++;
    if (parsed.sound) this.sound++;
    if (frames.some(({ data }) => data.length > 0)) this.filled++;
    this.mostFrames = Math.max(this.mostFrames, frames.length);

    const { last } = this;
    const follows = last && sequenceDistance(packet.sequence, last.packet.sequence) === 1;
    const advance = follows
      ? timestampDistance(packet.timestamp, last.packet.timestamp) / bandOf(this.options).ticks
      : -1;
    for (let channels = 1; channels <= MAX_CHANNELS; channels++) {
      if (frames.length % channels) continue;
      this.whole[channels]++;
      if (follows) this.timing[channels] += timingPoints(last.parsed, parsed, advance, channels);
    }
    this.last = { packet, parsed };
  }
}

/** How well `advance` slots between two packets in a row suit their frames. */
function timingPoints(before: Parsed, after: Parsed, advance: number, channels: number): number {
  const slots = before.frames.length / channels;
  if (before.interleave) {
    const { index, packets } = before.interleave;
    return index + 1 === packets && advance === (slots - 1) * packets + 1 ? 1 : 0;
  }
  if (advance === slots) return 1;
  // The packets overlap. The same bits twice prove a repeat, and another mode leaves one possible.
  const original = before.frames[advance * channels];
  const [repeat] = after.frames;
  if (!original) return 0;
  if (original.type !== repeat.type) return 1;
  return repeat.data.length > 0 && repeat.data.every((byte, i) => byte === original.data[i]) ? 2 : 0;
}

function parseRfc(wire: Uint8Array, options: rfc.PayloadOptions): Parsed | undefined {
  const payload = rfc.decodePayload(wire, options);
  if (!payload.ok) return undefined;
  const { frames, interleave } = payload.value;
  const clean = equalBytes(rfc.encodePayload(payload.value, options), wire);
  return { frames, interleave, clean, sound: frames.some(({ quality }) => quality) };
}

function parseDraft(wire: Uint8Array, options: draft.PayloadOptions): Parsed | undefined {
  const payload = draft.decodePayload(wire, options);
  if (!payload.ok) return undefined;
  const { quality, modeRequest = 0 } = payload.value;
  const frames = payload.value.frames.filter((frame) => frame.kind === 'speech');
  const clean =
    modeRequest < NARROWBAND.comfortNoise &&
    frames.every(({ type }) => NARROWBAND.bits[type] !== undefined) &&
    equalBytes(draft.encodePayload(payload.value, options), wire);
  return { frames, clean, sound: quality };
}
