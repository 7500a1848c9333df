// Frame synchronization by search, verify and lock, with a flywheel. A sync word alone proves nothing, since a payload
// may hold one: it takes a good CRC, or three headers in a row that count up. From then on the timing of the frames
// carries through damage.
import type { Fresh, Samples } from '../../../core/arrays.js';
import { countOnes } from '../../../core/bits.js';
import { readUint } from '../../../core/bytes.js';
import type { CodecError } from '../../../core/errors.js';
import { fail } from '../../../core/result.js';
import { FRAME_BYTES, type Frame, isIntact, readFrame, sequenceAfter, sequenceOf } from '../frame.js';
import { BODY, BODY_OVERHEAD, decodeBody, type Packet } from '../packet.js';
import { START_STREAM_BYTES } from '../start-stream.js';
import { HEADER_BYTES, PREAMBLE_BYTE, SYNC } from '../sync.js';
import { PACKET_TYPES } from '../types.js';
import type { PacketEvent } from './events.js';
import { HEADER_SYMBOLS, Slicer } from './slicer.js';

/** A frame. It is `damaged` if its CRC fails, and `unconfirmed` if only its timing suggests that it is a frame at all. */
export interface Candidate {
  readonly kind: 'frame';
  readonly frame: Fresh<Frame>;
  readonly state: 'intact' | 'damaged' | 'unconfirmed';
  readonly position: number;
  readonly symbols?: Samples;
}

/** A packet, and its bytes from destination to CRC. */
export interface FoundPacket {
  readonly kind: 'packet';
  readonly packet: Fresh<Packet> & Pick<PacketEvent, 'position' | 'symbols'>;
  readonly body: Uint8Array;
}

export type Detection =
  Candidate | FoundPacket | { readonly kind: 'error'; readonly error: CodecError } | { readonly kind: 'lost' };

export const FRAME_SYMBOLS = 4 * FRAME_BYTES;
/** How many frames a search looks back, and a lock coasts: about a second. */
const COAST_FRAMES = 12;

/** Turning the signal over flips the first bit of every dibit. */
const INVERTED = 0xaaaa;
/** The wrong bits allowed in a sync word that is searched for, and in a whole header that is due. */
const SYNC_ERRORS = 2;
const HEADER_ERRORS = 4;
/** Within this many packets that failed, no long one is looked for. That bounds the work on hostile input. */
const MOST_NESTED = 4;

interface Lock {
  readonly polarity: number;
  /** Where the next frame is due, and with which number. */
  due: number;
  sequence: number;
  /** The frames since the last one that was recognised. */
  unconfirmed: Candidate[];
}

/** The outcome of a look at one position: how many symbols it accounts for, or `wait` for more input. */
type Taken = number | 'wait';

export class Synchronizer {
  private readonly input = new Slicer(HEADER_SYMBOLS);
  private position = 0;
  /** No frame can start before here: it would overlap what has been reported. */
  private floor = 0;
  private lock?: Lock;
  /** The ends of the failed packets that the position lies in. */
  private failedEnds: number[] = [];
  private finished = false;
  private readonly withSymbols: boolean;

  constructor(withSymbols: boolean) {
    this.withSymbols = withSymbols;
  }

  push(symbols: Float32Array): Detection[] {
    this.input.append(symbols, this.position - COAST_FRAMES * FRAME_SYMBOLS - HEADER_SYMBOLS);
    const found: Detection[] = [];
    while (this.position + HEADER_SYMBOLS <= this.input.end) {
      const taken = (this.lock?.due === this.position && this.follow(this.lock, found)) || this.search(found);
      if (taken === 'wait') break;
      this.position += Math.max(1, taken);
      // A symbol or two may be lost or doubled between frames.
      if (taken > 0) this.floor = this.position - HEADER_SYMBOLS;
    }
    return found;
  }

  /** Gives the rest. The synchronizer cannot be used after that. */
  finish(): Detection[] {
    this.finished = true;
    return [...this.push(new Float32Array()), ...(this.lock?.unconfirmed ?? [])];
  }

  /** Looks at the frame that is due. */
  private follow(lock: Lock, found: Detection[]): Taken {
    if (!this.has(FRAME_BYTES)) return this.finished ? 0 : 'wait';
    const candidate = this.candidateAt(this.position, lock.polarity, lock.sequence);
    lock.due += FRAME_SYMBOLS;
    lock.sequence = sequenceAfter(candidate.frame.sequence, 1);
    // The header of a packet is one bit away from that of frame 1.
    const packet =
      this.input.word(this.position + HEADER_SYMBOLS / 2, lock.polarity) === 0 &&
      this.followsPreamble(lock.polarity, 4);
    if (candidate.state === 'intact' || (candidate.state === 'damaged' && !packet)) {
      found.push(...lock.unconfirmed.splice(0), candidate);
      return FRAME_SYMBOLS;
    }
    if (lock.unconfirmed.push({ ...candidate, state: 'unconfirmed' }) >= COAST_FRAMES) {
      found.push(...lock.unconfirmed, { kind: 'lost' });
      this.lock = undefined;
    }
    return 0;
  }

  /** Looks for a packet or a frame that starts here. */
  private search(found: Detection[]): Taken {
    const sync = this.input.word(this.position, 1);
    const polarity = countOnes(sync ^ SYNC) <= SYNC_ERRORS ? 1 : -1;
    const errors = countOnes(sync ^ SYNC ^ (polarity < 0 ? INVERTED : 0));
    if (errors > SYNC_ERRORS) return 0;
    const sequence = this.input.word(this.position + HEADER_SYMBOLS / 2, polarity);
    if (sequence !== 0) return this.searchFrame(polarity, sequence, found);
    return errors === 0 || this.followsPreamble(polarity, 2) ? this.searchPacket(polarity, found) : 0;
  }

  private searchFrame(polarity: number, sequence: number, found: Detection[]): Taken {
    if (!this.has(FRAME_BYTES)) return this.finished ? 0 : 'wait';
    const candidate = this.candidateAt(this.position, polarity, sequence);
    if (candidate.state !== 'intact' && !this.endsRun(polarity, sequence)) return 0;
    const count = Math.min(COAST_FRAMES, Math.floor((this.position - this.floor) / FRAME_SYMBOLS));
    const earlier = Array.from({ length: count }, (_, i) =>
      this.candidateAt(this.position - (count - i) * FRAME_SYMBOLS, polarity, sequenceAfter(sequence, i - count)),
    );
    const unconfirmed = (this.lock?.unconfirmed ?? []).filter(
      ({ position }) => !earlier.some((each) => each.position === position),
    );
    found.push(...unconfirmed, ...earlier, candidate);
    this.lock = { polarity, due: this.position + FRAME_SYMBOLS, sequence: sequenceAfter(sequence, 1), unconfirmed: [] };
    return FRAME_SYMBOLS;
  }

  /** Whether this is the third header in a row. The numbers must count up exactly, as all later ones go by them. */
  private endsRun(polarity: number, sequence: number): boolean {
    return [1, 2].every((back) => {
      const at = this.position - back * FRAME_SYMBOLS;
      const counts =
        at >= this.floor && this.input.word(at + HEADER_SYMBOLS / 2, polarity) === sequenceAfter(sequence, -back);
      return counts && countOnes(this.input.word(at, polarity) ^ SYNC) <= SYNC_ERRORS;
    });
  }

  private searchPacket(polarity: number, found: Detection[]): Taken {
    const start = this.position + HEADER_SYMBOLS;
    const known = this.has(HEADER_BYTES + BODY_OVERHEAD);
    const length = known ? this.input.word(start + 4 * BODY.length, polarity) : 0;
    const size = BODY_OVERHEAD + length;
    this.failedEnds = this.failedEnds.filter((end) => end > this.position);
    const nested = this.failedEnds.length >= MOST_NESTED;
    if (nested && length > FRAME_BYTES) return 0;
    const whole = this.has(HEADER_BYTES + size);
    if (!whole && !this.finished) return 'wait';

    const body = this.input.bytes(start, whole ? size : 0, polarity);
    const packet = whole ? decodeBody(body) : fail('bad-length', 'the input ends before the packet does');
    const end = start + 4 * size;
    if (!packet.ok) {
      if (!nested) this.failedEnds.push(end);
      if (this.followsPreamble(polarity, 2)) found.push({ kind: 'error', error: packet.error });
      return 0;
    }
    found.push(...(this.lock?.unconfirmed ?? []), {
      kind: 'packet',
      packet: { ...packet.value, ...this.heardAt(this.position, end, polarity) },
      body,
    });
    const opensStream = packet.value.type === PACKET_TYPES.startStream && length === START_STREAM_BYTES;
    this.lock = opensStream ? { polarity, due: end, sequence: 1, unconfirmed: [] } : undefined;
    return end - this.position;
  }

  /** The frame at a position where one with this number is expected. The CRC tells if the number alone was damaged. */
  private candidateAt(position: number, polarity: number, expected: number): Candidate {
    const wire = this.input.bytes(position, FRAME_BYTES, polarity);
    const sequence = [expected, sequenceOf(wire)].find((each) => isIntact(wire, each));
    const recognised =
      this.input.headerErrors(position, polarity, expected) <= HEADER_ERRORS || readUint(wire, 0, 2) === SYNC;
    const state = sequence !== undefined ? 'intact' : recognised ? 'damaged' : 'unconfirmed';
    return {
      kind: 'frame',
      frame: readFrame(wire, sequence ?? expected),
      state,
      position,
      ...this.heardAt(position, position + FRAME_SYMBOLS, polarity),
    };
  }

  private heardAt(position: number, end: number, polarity: number): Pick<PacketEvent, 'position' | 'symbols'> {
    return this.withSymbols
      ? { position, symbols: this.input.view(position, end).map((symbol) => polarity * symbol) }
      : {};
  }

  private followsPreamble(polarity: number, length: number): boolean {
    return this.input.bytes(this.position - 4 * length, length, polarity).every((byte) => byte === PREAMBLE_BYTE);
  }

  private has(bytes: number): boolean {
    return this.position + 4 * bytes <= this.input.end;
  }
}
