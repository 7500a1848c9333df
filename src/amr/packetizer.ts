// What the packetizers of both payload formats share.
import type { Bytes, Fresh } from '../core/arrays.js';
import { copyBytes } from '../core/bytes.js';
import { checkChoice, checkInteger, checkObject } from '../core/check.js';
import type { Stage } from '../core/stage.js';
import type { Band, Frame } from './frame-types.js';
import { checkPayloadType, encodeRtp, MAX_WORD } from './rtp.js';

/** Takes one frame at a time, no-data frames too, and gives RTP packets. Several channels take turns. */
export interface Packetizer extends Stage<Frame, Bytes[]> {
  /** Asks the other side for a speech mode in the packets from now on, or with `undefined` for none. */
  requestMode(mode: number | undefined): void;
}

/** A packetizer that need not wait for a packet to fill. */
export interface LivePacketizer extends Packetizer {
  /**
   * Sends the frames that wait for their packet or interleaving group to fill. Unlike `flush`, it does not end the
   * call: numbers, repeats and parity go on. A slot that still lacks some channels stays behind.
   */
  sendPending(): Bytes[];
}

/** The options that both payload formats have. */
export interface CommonPacketizerOptions {
  /** Default 96. */
  readonly payloadType?: number;
  /** Default 0. RTP asks for a random value here and in the next two, which is the caller's to draw. */
  readonly ssrc?: number;
  /** The sequence number of the first packet. Default 0. */
  readonly sequence?: number;
  /** The timestamp of the first frame. Default 0. */
  readonly timestamp?: number;
  /** New frames of each channel in a packet, from 1 to 50. Default 1. */
  readonly framesPerPacket?: number;
  /** How many earlier frames of each channel a packet carries again, from 0 to 50. Default 0. */
  readonly repeat?: number;
  /** The speech mode to ask of the other side. Default none. */
  readonly modeRequest?: number;
}

/** The most new frames, and the most repeated ones, in a packet: one second. */
export const MAX_FRAMES_PER_PACKET = 50;

/** One run of a format's packetizer, from its first frame to `flush`. */
export interface Sender {
  push(frame: Frame): Bytes[];
  sendPending(): Bytes[];
  /** Completes a last slot that lacks some channels. */
  fillSlot?(): Bytes[];
}

/** The RTP side of one run: the checked options, the mode request and the sequence number. */
export class Session {
  readonly framesPerPacket: number;
  readonly repeat: number;
  /** The speech modes in use. */
  readonly modes: readonly number[];
  modeRequest: number | undefined;
  private readonly band: Band;
  private readonly payloadType: number;
  private readonly ssrc: number;
  private readonly timestamp: number;
  private sequence: number;

  constructor(options: CommonPacketizerOptions, band: Band, modes: readonly number[]) {
    const { payloadType = 96, ssrc = 0, sequence = 0, timestamp = 0 } = checkObject('options', options);
    const { framesPerPacket = 1, repeat = 0, modeRequest } = options;
    this.band = band;
    this.modes = modes;
    this.payloadType = checkPayloadType('payloadType', payloadType);
    this.ssrc = checkInteger('ssrc', ssrc, 0, MAX_WORD);
    this.sequence = checkInteger('sequence', sequence, 0, 0xffff);
    this.timestamp = checkInteger('timestamp', timestamp, 0, MAX_WORD);
    this.framesPerPacket = checkInteger('framesPerPacket', framesPerPacket, 1, MAX_FRAMES_PER_PACKET);
    this.repeat = checkInteger('repeat', repeat, 0, MAX_FRAMES_PER_PACKET);
    this.requestMode(modeRequest);
  }

  requestMode(mode: number | undefined): void {
    this.modeRequest = mode === undefined ? mode : checkChoice('modeRequest', mode, this.modes);
  }

  /** The next packet, whose first frame is in the given 20 ms slot. */
  send(slot: number, marker: boolean, payload: Uint8Array): Bytes {
    const { payloadType, ssrc, sequence } = this;
    this.sequence = (sequence + 1) & 0xffff;
    const timestamp = (this.timestamp + slot * this.band.ticks) >>> 0;
    return encodeRtp({ marker, payloadType, sequence, timestamp, ssrc, payload });
  }
}

/** Makes a packetizer that begins a new run after each `flush`. */
export function packetizerOf(
  options: CommonPacketizerOptions,
  band: Band,
  modes: readonly number[],
  begin: (session: Session) => Sender,
): LivePacketizer {
  let session = new Session(options, band, modes);
  let sender = begin(session);
  return {
    push: (frame) => sender.push(frame),
    requestMode: (mode) => session.requestMode(mode),
    sendPending: () => sender.sendPending(),
    flush() {
      const packets = [...(sender.fillSlot?.() ?? []), ...sender.sendPending()];
      session = new Session(options, band, modes);
      sender = begin(session);
      return packets;
    },
  };
}

/** A packetizer holds frames after `push` returns, when the caller may already be using their memory again. */
export function copyFrame({ type, data, quality }: Frame): Fresh<Frame> {
  return { type, data: copyBytes(data), quality };
}
