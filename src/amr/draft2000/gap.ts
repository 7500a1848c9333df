// Parity counts frames sent, but RTP counts packets and time. A gap holds what is known of the frames in between.
import type { SlotFrame } from '../events.js';
import { isSpeech, NARROWBAND, NO_DATA, noData, prefixMask } from '../frame-types.js';
import { MAX_DEPTH } from './payload-frame.js';
import { type Cell, isWhole } from './residue.js';

/** No parity reaches over this many frames, so to the equations all larger counts are alike. */
export const OUT_OF_REACH = MAX_DEPTH + 1;

/** The packets on both sides of a gap. */
export interface GapBounds {
  /** The first free slot, and the slot of the first frame after the gap. */
  readonly start: number;
  readonly end: number;
  /** The type of the last frame before the gap. */
  readonly typeBefore?: number;
  /** The fewest and the most frames that the missing packets can have held. */
  readonly fewest: number;
  readonly most: number;
  /** How many packets are missing. */
  readonly packets: number;
}

/** The frames of one run of missing packets. */
export class Gap {
  /** How many frames it may hold, in rising order. The equations strike out those that cannot be. */
  counts: readonly number[];
  /** What holds for every count, newest frame first. */
  private readonly cells: Cell[] = [];
  private readonly bounds: GapBounds;

  constructor(bounds: GapBounds) {
    const { fewest, most } = bounds;
    const counts = [fewest];
    while (counts[counts.length - 1] < Math.min(most, OUT_OF_REACH)) counts.push(fewest + counts.length);
    this.counts = counts.includes(most) ? counts : [...counts, most];
    this.bounds = bounds;
  }

  /** The gap before the first packet that is held, which has no known beginning. */
  static before(end: number): Gap {
    return new Gap({ start: -Infinity, end, fewest: OUT_OF_REACH, most: OUT_OF_REACH, packets: Infinity });
  }

  get isOpenEnded(): boolean {
    return this.bounds.start === -Infinity;
  }

  get isSolved(): boolean {
    return this.counts.length === 1 && this.cellsFor(this.counts[0]).every(isWhole);
  }

  /** Its frames, oldest first, if there are `count` of them. */
  cellsFor(count: number): Cell[] {
    const cells: Cell[] = [];
    for (let i = Math.min(count, OUT_OF_REACH) - 1; i >= 0; i--) cells.push(this.cells[i] ?? {});
    return cells;
  }

  /** The slots that it spans, if it has a beginning. */
  get length(): number {
    return this.isOpenEnded ? 0 : this.bounds.end - this.bounds.start;
  }

  /** Whether its packets could hold the last `count` of these frames, if each comfort noise starts one (section 5). */
  canHold(cells: readonly Cell[], count: number): boolean {
    const afterFirst = cells.slice(cells.length - Math.min(count - 1, OUT_OF_REACH));
    return afterFirst.filter(isNoise).length < this.bounds.packets;
  }

  /** Keeps what all solutions agree on. Each lists the frames oldest first, for one count that remains possible. */
  learn(solutions: readonly (readonly Cell[])[]): void {
    for (let i = 0; i < Math.min(this.counts[0], MAX_DEPTH); i++) {
      this.cells[i] = solutions.map((cells) => cells[cells.length - 1 - i]).reduce(commonPart);
    }
  }

  /** The frames whose slot is the same for every count, and the silent slots once every frame has its own. */
  *slots(): Generator<[slot: number, frame: SlotFrame]> {
    const [placed, ...others] = this.counts.map((count) => this.place(count));
    for (const [i, slot] of placed.entries()) {
      const frame = this.cells[i] && slotFrameOf(this.cells[i]);
      if (!frame || slot === undefined || others.some((other) => other[i] !== slot)) continue;
      yield [slot, frame];
    }
    if (others.length > 0 || this.counts[0] >= OUT_OF_REACH || placed.includes(undefined)) return;
    for (let slot = this.bounds.start; slot < this.bounds.end; slot++) {
      if (!placed.includes(slot)) yield [slot, { ...noData(), status: 'silent' }];
    }
  }

  /**
   * The slot of each frame, newest first, where it is certain. A pause begins with comfort noise or with type 15, so
   * the frame after a speech frame is in the very next slot. That ties frames to one end of the gap or the other.
   */
  private place(count: number): (number | undefined)[] {
    const { start, end, typeBefore } = this.bounds;
    const slots = new Array<number | undefined>(Math.min(count, OUT_OF_REACH)).fill(undefined);
    if (count === end - start) return slots.map((_, i) => end - 1 - i);
    const holdsSpeech = (i: number): boolean => {
      const type = i === count ? typeBefore : this.cells[i]?.type;
      return type !== undefined && isSpeech(type, NARROWBAND);
    };
    let tied = 0;
    while (tied < slots.length && holdsSpeech(tied)) tied++;
    // Speech throughout, and yet free slots: the sender has paused in some other way, and nothing is certain.
    if (tied === count && holdsSpeech(count)) return slots;
    for (let i = 0; i < tied; i++) slots[i] = end - 1 - i;
    for (let i = count - 1; count < OUT_OF_REACH && i >= 0 && holdsSpeech(i + 1); i--) slots[i] = start + count - 1 - i;
    return slots;
  }
}

/** Whether a frame is known to be comfort noise. */
export function isNoise({ type }: Cell): boolean {
  return type !== undefined && type !== NO_DATA && !isSpeech(type, NARROWBAND);
}

function slotFrameOf({ type, data, known }: Cell): SlotFrame | undefined {
  if (type === undefined || data === undefined) return undefined;
  if (known) return { type, data: data.slice(), quality: false, status: 'partial', known: known.slice() };
  return { type, data: data.slice(), quality: true, status: type === NO_DATA ? 'silent' : 'recovered' };
}

/** What two solutions for a frame have in common. */
function commonPart(a: Cell, b: Cell): Cell {
  const { type, data } = a;
  const other = b.data;
  if (type !== b.type) return {};
  if (!data || !other) return { type };
  if (isWhole(a) && isWhole(b) && data.every((byte, i) => byte === other[i])) return a;
  const all = prefixMask(data.length, NARROWBAND.bits[type as number] as number);
  const known = all.map((mask, i) => mask & (a.known?.[i] ?? mask) & (b.known?.[i] ?? mask) & ~(data[i] ^ other[i]));
  return known.some(Boolean) ? { type, data: data.map((byte, i) => byte & known[i]), known } : { type };
}
