// Rebuilds the link setup from the LICH of six frames (section 2.8.2). For a weak signal it adds up the soft bits of
// repeats, which is Chase combining.
import { concatBytes, copyBytes, equalBytes } from '../../../core/bytes.js';
import { LICH_BITS, SUPERFRAME_FRAMES } from '../lich.js';
import { isSetup, readSetup, type Setup } from '../link-setup.js';
import { CERTAIN_LICH } from './detector.js';
import { decodeLichAt } from './lich-decoder.js';
import type { Numbered } from './numbering.js';

/** The LICH of one frame. */
interface Piece {
  /** The frame's place in the stream. */
  readonly index: number;
  /** The frame's soft bits, of which the LICH is the start. */
  readonly soft: Int8Array;
  /** Its chunk, if it was heard too well to be doubted. */
  readonly certain?: Uint8Array;
}

const SLOTS = [0, 1, 2, 3, 4, 5];
/** The first two chunks hold only addresses. The others may change with every superframe. */
const FIXED_SLOTS = 2;
const KEPT_SUPERFRAMES = 12;
/** How much the counters of earlier frames still weigh, for each frame since. */
const VOTE_MEMORY = 0.8;

/**
 * The ways to add up a weak signal, as how many superframes and how far apart. META often takes turns among up to four
 * text blocks and a position, and then only every few superframes are alike.
 */
const SUMS = [
  [2, 1],
  [4, 1],
  [KEPT_SUPERFRAMES, 1],
  [6, 2],
  [4, 3],
  [3, 4],
  [3, 5],
] as const;

export class SuperframeCollector {
  private readonly pieces: Piece[] = [];
  /** The support for each of the six ways in which counters can line up with indices. */
  private readonly votes = [0, 0, 0, 0, 0, 0];
  private phase = 0;

  /** Takes a frame. Gives the link setup at the end of a superframe, or if `eager` as soon as it can. */
  add(index: number, { frame, decoded, lichLlr }: Numbered, eager: boolean): Setup | undefined {
    const { pieces, votes } = this;
    for (const phase of SLOTS) votes[phase] *= VOTE_MEMORY;
    votes[modulo(frame.lichCounter - index)] += 1 + Math.max(0, lichLlr);
    this.phase = votes.indexOf(Math.max(...votes));
    const certain = lichLlr > CERTAIN_LICH ? copyBytes(frame.lichChunk) : undefined;
    pieces.push({ index, soft: decoded.soft, certain });
    while (pieces[0].index <= index - KEPT_SUPERFRAMES * SUPERFRAME_FRAMES) pieces.shift();

    const slot = this.slotOf(index);
    const complete = slot === SUPERFRAME_FRAMES - 1;
    // After a late start the addresses may come last.
    if (!complete && !(eager && slot < FIXED_SLOTS)) return undefined;
    const start = index - slot - (complete ? 0 : SUPERFRAME_FRAMES);
    return this.fromOne(start) ?? (complete ? this.fromSums(start) : undefined);
  }

  /** The last resort, for a stream with no whole superframe: the newest chunk of each slot, with only the CRC to tell a mixture. */
  salvage(): Setup | undefined {
    return assemble(SLOTS.map((slot) => this.inSlot(slot).slice(-1)));
  }

  /** TYPE, META and the CRC all come from the superframe that begins at `start`, so they cannot be a mixture. */
  private fromOne(start: number): Setup | undefined {
    const own = SLOTS.map((slot) => this.pieces.filter((piece) => piece.index === start + slot));
    return assemble(own) ?? assemble(own.map((pieces, slot) => (slot < FIXED_SLOTS ? this.inSlot(slot) : pieces)));
  }

  /** Every chunk must be heard at least twice, so that a change of META between superframes can show. */
  private fromSums(start: number): Setup | undefined {
    for (const [count, stride] of SUMS) {
      const included = (piece: Piece, slot: number): boolean => {
        const age = (start + slot - piece.index) / SUPERFRAME_FRAMES;
        return slot < FIXED_SLOTS || (age % stride === 0 && age < count * stride);
      };
      const groups = SLOTS.map((slot) => this.inSlot(slot).filter((piece) => included(piece, slot)));
      const setup = groups.every((group) => group.length >= 2) ? assemble(groups) : undefined;
      if (setup) return setup;
    }
    return undefined;
  }

  private inSlot(slot: number): Piece[] {
    return this.pieces.filter((piece) => this.slotOf(piece.index) === slot);
  }

  private slotOf(index: number): number {
    return modulo(index + this.phase);
  }
}

function modulo(index: number): number {
  return ((index % SUPERFRAME_FRAMES) + SUPERFRAME_FRAMES) % SUPERFRAME_FRAMES;
}

/** The link setup in the pieces of each slot, if it passes its CRC. */
function assemble(groups: readonly (readonly Piece[])[]): Setup | undefined {
  const chunks = groups.map(chunkOf).filter((chunk) => chunk !== undefined);
  const bytes = concatBytes(chunks);
  return chunks.length === SUPERFRAME_FRAMES && isSetup(bytes) ? readSetup(bytes, 0) : undefined;
}

/** The chunk that pieces add up to, unless one of them is certain of another. */
function chunkOf(pieces: readonly Piece[], slot: number): Uint8Array | undefined {
  if (pieces.length === 0) return undefined;
  if (pieces.length === 1 && pieces[0].certain) return pieces[0].certain;
  const mean = new Int8Array(LICH_BITS);
  for (let i = 0; i < LICH_BITS; i++) {
    let sum = 0;
    for (const { soft } of pieces) sum += soft[i];
    mean[i] = sum / pieces.length;
  }
  const { chunk } = decodeLichAt(mean, slot);
  return pieces.every(({ certain }) => !certain || equalBytes(certain, chunk)) ? chunk : undefined;
}
