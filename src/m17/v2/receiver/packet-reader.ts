// From up to 33 frames to one packet (section 2.9.2), by CRC-aided list Viterbi decoding.
import type { Fresh } from '../../../core/arrays.js';
import { packBits } from '../../../core/bits.js';
import { concatBytes } from '../../../core/bytes.js';
import type { Result } from '../../../core/result.js';
import { errorEvent } from '../../events.js';
import { PACKET_CHUNK_BYTES, type PacketFrame } from '../frame.js';
import { packetFrameOf } from '../frame-contents.js';
import type { Setup } from '../link-setup.js';
import { decodePacketData, type PacketData, PROTOCOLS } from '../packet-data.js';
import { codes } from '../puncturing.js';
import { textOf } from '../text.js';
import { isVersion3, unpackType } from '../type.js';
import type { ReceiverEvent } from './events.js';
import type { Heard } from './numbering.js';
import { LIST_SIZE } from './soft-decoder.js';

/** One way to read a frame, and how much less likely it is than the best. */
interface Reading extends PacketFrame {
  readonly penalty: number;
}

export class PacketReader {
  readonly kind = 'packet';
  /** Whether the last frame has come. */
  done = false;
  private readonly setup?: Setup;
  /** For each frame so far, the readings that fit its place, best first. */
  private readonly frames: Reading[][] = [];
  private count = 0;
  private broken = false;

  constructor(setup?: Setup) {
    this.setup = setup;
  }

  /** Whether a frame belongs to this packet. */
  accepts({ frame, quality }: Heard<PacketFrame>): boolean {
    return this.count === 0 || frame.last || frame.counter > 0 || quality < 0.5;
  }

  push({ frame, decoded, quality }: Heard<PacketFrame>): ReceiverEvent[] {
    const place = this.count++;
    const readings = codes()
      .packet.list(decoded.soft, LIST_SIZE)
      .map(({ bits, penalty }) => ({ ...packetFrameOf(packBits(bits)), penalty }))
      .filter(({ last, counter }) => (last ? counter >= 1 && counter <= PACKET_CHUNK_BYTES : counter === place));
    // After a missing frame the counters are ahead, and an unlikely reading with the end flag must not pass for the end.
    this.broken ||= readings.length === 0 || (quality >= 0.5 && readings[0].penalty > 0);
    if (!this.broken) this.frames.push(readings);
    this.done = this.broken ? frame.last && quality > 0 : readings[0].last;
    if (!this.done || this.broken) return [];

    const data = this.assemble();
    return data.ok ? packetEvents(data.value, this.setup) : [{ event: 'error', error: data.error }];
  }

  finish(): ReceiverEvent[] {
    if (this.done && !this.broken) return [];
    return [errorEvent('uncorrectable', `a packet is lost, as its frame ${this.frames.length} was not heard`)];
  }

  /** If the best readings fail the CRC, tries the most likely changes of one frame. */
  private assemble(): Result<Fresh<PacketData>> {
    const best = this.frames.map(([first]) => first);
    const first = dataOf(best);
    if (first.ok) return first;
    const changes = this.frames
      .flatMap(([head, ...others], place) =>
        others.map((other) => ({ place, other, cost: other.penalty - head.penalty })),
      )
      .filter(({ place, other }) => other.last === best[place].last)
      .sort((a, b) => a.cost - b.cost)
      .slice(0, LIST_SIZE - 1);
    return changes.map(({ place, other }) => dataOf(best.with(place, other))).find((data) => data.ok) ?? first;
  }
}

/** What a packet says, going by its link setup if that was heard. */
export function packetEvents({ protocol, payload }: Fresh<PacketData>, setup?: Setup): ReceiverEvent[] {
  if (setup && isVersion3(setup.type)) return [];
  const addresses = setup && { destination: setup.destination, source: setup.source };
  const packet = { event: 'packet', ...addresses, protocol, payload } as const;
  const { encryption } = unpackType(setup?.type ?? 0);
  if (encryption !== 'none') return [{ ...packet, encryption }];
  return protocol === PROTOCOLS.sms ? [packet, { event: 'text', from: 'sms', text: textOf(payload) }] : [packet];
}

function dataOf(frames: readonly PacketFrame[]): Result<Fresh<PacketData>> {
  return decodePacketData(
    concatBytes(frames.map(({ chunk, last, counter }) => (last ? chunk.subarray(0, counter) : chunk))),
  );
}
