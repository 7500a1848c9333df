// The sender: the marker (section 4.1), repeats (3.7.1), no-data frames (4.3.2) and interleaving (4.4.1).
import type { Bytes } from '../../core/arrays.js';
import { checkChoice, checkInteger, refuse } from '../../core/check.js';
import { type Frame, isSpeech, NO_DATA, noData, SPEECH_LOST } from '../frame-types.js';
import {
  type CommonPacketizerOptions,
  copyFrame,
  type LivePacketizer,
  packetizerOf,
  type Sender,
  type Session,
} from '../packetizer.js';
import { type Format, formatOf, modesOf, type SessionOptions } from './format.js';
import { checkAllowedFrame, type Interleave, MAX_GROUP_PACKETS, writePayload } from './payload.js';

/**
 * The options of a packetizer for RFC 4867. With `interleaving`, a group has as many packets as that limit allows,
 * up to 16, and `repeat` must be 0.
 */
export interface PacketizerOptions extends CommonPacketizerOptions, SessionOptions {}

/** Makes a packetizer for RFC 4867. A last slot that lacks some channels is completed with no-data frames. */
export function createPacketizer(options: PacketizerOptions = {}): LivePacketizer {
  const format = formatOf(options);
  const modes = modesOf(options);
  return packetizerOf(options, format.band, modes, (session) => new RfcSender(session, format));
}

/** The frames of all channels for one slot. */
interface Block {
  readonly frames: readonly Frame[];
  readonly slot: number;
  /** Whether a talkspurt begins in it. */
  readonly onset: boolean;
}

class RfcSender implements Sender {
  private readonly session: Session;
  private readonly format: Format;
  /** The packets in an interleaving group, or 1. */
  private readonly packets: number = 1;
  private frames: Frame[] = [];
  private pending: Block[] = [];
  /** The blocks just before the pending ones, which the next packet repeats. */
  private repeats: Block[] = [];
  /** For each channel, whether it is in a talkspurt. */
  private readonly talking: boolean[] = [];
  private slot = 0;

  constructor(session: Session, format: Format) {
    this.session = session;
    this.format = format;
    if (format.interleaving === undefined) return;
    if (session.repeat > 0) refuse('repeat', '0 with interleaving', session.repeat);
    checkInteger('framesPerPacket', session.framesPerPacket, 1, format.interleaving);
    this.packets = Math.min(MAX_GROUP_PACKETS, Math.floor(format.interleaving / session.framesPerPacket));
  }

  push(frame: Frame): Bytes[] {
    checkAllowedFrame('frame', frame, this.format.band);
    if (isSpeech(frame.type, this.format.band)) checkChoice('frame.type', frame.type, this.session.modes);
    if (this.frames.push(copyFrame(frame)) < this.format.channels) return [];
    const block = this.closeBlock();
    if (this.pending.length === 0 && isEmpty(block)) {
      this.remember([block]);
      return [];
    }
    return this.pending.push(block) < this.packets * this.session.framesPerPacket ? [] : this.sendPending();
  }

  fillSlot(): Bytes[] {
    const packets: Bytes[] = [];
    while (this.frames.length > 0) packets.push(...this.push(noData()));
    return packets;
  }

  private closeBlock(): Block {
    const { frames, talking } = this;
    let onset = false;
    for (const [channel, { type }] of frames.entries()) {
      if (type === SPEECH_LOST) continue;
      const speech = isSpeech(type, this.format.band);
      onset ||= speech && !talking[channel];
      talking[channel] = speech;
    }
    this.frames = [];
    return { frames, slot: this.slot++, onset };
  }

  private remember(blocks: readonly Block[]): void {
    const all = [...this.repeats, ...blocks];
    this.repeats = all.slice(Math.max(0, all.length - this.session.repeat));
  }

  sendPending(): Bytes[] {
    const { pending } = this;
    if (pending.length === 0) return [];
    this.pending = [];
    if (this.format.interleaving !== undefined) return this.sendGroup(pending);
    const blocks = [...this.repeats, ...pending];
    this.remember(pending);
    const first = blocks.findIndex((block) => !isEmpty(block));
    const last = blocks.findLastIndex((block) => !isEmpty(block));
    return [this.packetOf(blocks.slice(first, last + 1))];
  }

  /** The packets of a group must be equally long, so the last group is cut to a size that its blocks fill exactly. */
  private sendGroup(blocks: readonly Block[]): Bytes[] {
    const packets = Math.min(this.packets, blocks.length);
    const count = blocks.length - (blocks.length % packets);
    const group = Array.from({ length: packets }, (_, index) =>
      this.packetOf(
        blocks.filter((_, i) => i < count && i % packets === index),
        { packets, index },
      ),
    );
    return count < blocks.length ? [...group, ...this.sendGroup(blocks.slice(count))] : group;
  }

  private packetOf(blocks: readonly Block[], interleave?: Interleave): Bytes {
    const { session } = this;
    const payload = { modeRequest: session.modeRequest, interleave, frames: blocks.flatMap(({ frames }) => frames) };
    return session.send(blocks[0].slot, blocks[0].onset, writePayload(payload, this.format));
  }
}

function isEmpty({ frames }: Block): boolean {
  return frames.every(({ type }) => type === NO_DATA);
}
