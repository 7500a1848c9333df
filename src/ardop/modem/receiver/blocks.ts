// From soft decisions to checked blocks: generalized minimum distance decoding, and memory ARQ by Chase combining.
import { equalBytes } from '../../../core/bytes.js';
import { erasureTries, isClose } from '../../../dsp/demodulation/erasures.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import { CHECK_BYTES, readBlock } from '../../block.js';
import { NO_SESSION } from '../../callsign.js';
import { CHECK_STRENGTH_BITS, codeWith } from '../../codes.js';
import { decodeFrame } from '../../frame.js';
import { type Layout, TEXTS_PARITY } from '../../types.js';

/** A Reed-Solomon word that passed every test. */
export interface Word {
  readonly bytes: Uint8Array;
  /** The bytes as they were heard in this frame. */
  readonly heard: Uint8Array;
  /** Whether earlier frames were needed too. */
  readonly combined: boolean;
}

/** The word of each block of a frame, or `undefined` if it is lost. */
export type Words = readonly (Word | undefined)[];

/** What it is worth that two texts are well formed, in bits, when a wrong word differs in only five bytes. */
const TEXT_STRENGTH_BITS = 4;

/** Whether a code vouches for a frame's body. */
export const hasCheck = ({ body }: Layout): boolean => body === 'blocks' || body === 'texts';

const parityOf = ({ mode }: Layout): number => mode?.parity ?? TEXTS_PARITY;

/**
 * At most nine tries: four quick readings, and then the best one with more and more erasures. The check is too weak to
 * judge so many, so a word that has used up its parity must also be close to the soft symbols.
 */
export function decodeWord(soft: Soft, layout: Layout): Word | undefined {
  const { type, mode } = layout;
  const parity = parityOf(layout);
  const code = codeWith(parity);
  for (const reading of soft.readings()) {
    // A long code keeps some parity back, which costs next to nothing. A code of four bytes has none to spare.
    for (const erasures of erasureTries(reading, parity - 2 * Math.floor(parity / 8), () => false)) {
      const decoded = code.decode(reading.bytes, erasures);
      if (!decoded.ok || (mode && !readBlock(decoded.value, type).ok)) continue;
      const bytes = code.encode(decoded.value);
      if (!mode && !decodeFrame(Uint8Array.of(type, type ^ NO_SESSION, ...bytes)).ok) continue;
      // With 2 wrong bytes of 4 parity bytes, one random word in 400 decodes. A reading that is sure of itself is not one.
      const isSafe =
        erasures.length === 0 &&
        (parity > 4 || decoded.corrected < 2 || soft.evidence(reading.bytes) > 8 * bytes.length - 1);
      const unknownBits = 8 * decoded.value.length - (mode ? CHECK_STRENGTH_BITS : TEXT_STRENGTH_BITS);
      if (isSafe || isClose(soft, reading, bytes, unknownBits)) return { bytes, heard: reading.bytes, combined: false };
    }
  }
  return undefined;
}

/** What is kept of one block of a frame that did not decode whole. */
interface Held {
  readonly soft: Soft;
  readonly bytes?: Uint8Array;
}

/** The evidence, in bits, that two frames are the same, and that against it, which settles the matter. */
const SAME = 20;
const DIFFERENT = -12;
/** No data frame fits in a shorter gap, so a frame that comes within it follows directly. */
const NEXT_SECONDS = 1.4;
const STALE_SECONDS = 60;
/** A frame that starts earlier than this before the end of the last is the same reception, found a second time. */
const OVERLAP_SECONDS = 0.5;

/**
 * Keeps the blocks of a frame that failed for its repeat. The type does not prove a repeat,
 * since the frame in between may have been missed. But different blocks have unrelated parity, so that is compared.
 */
export class MemoryArq {
  private last: { readonly type: number; readonly end: number; readonly blocks: readonly Held[] } | undefined;

  forget(): void {
    this.last = undefined;
  }

  /**
   * Fills in the words that a frame lacks, where earlier ones allow. `start` and `end` are in seconds. A frame that may
   * be only noise does not displace what is held.
   */
  complete(
    alone: Words,
    softs: readonly Soft[],
    layout: Layout,
    [start, end]: readonly number[],
    isSure: boolean,
  ): Words {
    const last = this.last;
    let words = alone;
    let held: Held[] = softs.map((soft, i) => ({ soft, bytes: words[i]?.bytes }));
    const gap = start - (last?.end ?? 0);
    if (!words.every(Boolean) && last?.type === layout.type && gap > -OVERLAP_SECONDS && gap < STALE_SECONDS) {
      const joined = held.map((now, i) => join(now, last.blocks[i], layout));
      const evidence = joined.map((block, i) => sameness(block.bytes, held[i], last.blocks[i], layout));
      const isRepeat = evidence.reduce((sum, bits) => sum + bits) > SAME || gap < NEXT_SECONDS;
      if (evidence.every((bits) => bits > DIFFERENT) && (isRepeat || joined.every(({ bytes }) => !bytes))) {
        held = joined;
        words = joined.map(
          ({ bytes }, i) => words[i] ?? (bytes && { bytes, heard: softs[i].bestReading().bytes, combined: true }),
        );
      }
    }
    if (words.every(Boolean)) this.forget();
    else if (isSure || !last || last.type === layout.type) this.last = { type: layout.type, end, blocks: held };
    return words;
  }
}

function join(now: Held, earlier: Held, layout: Layout): Held {
  if (now.bytes || earlier.bytes) return now.bytes ? now : earlier;
  const soft = now.soft.add(earlier.soft);
  return soft ? { soft, bytes: decodeWord(soft, layout)?.bytes } : now;
}

/** The evidence that both receptions of a block carried the check and the parity of a word. */
function sameness(word: Uint8Array | undefined, now: Held, earlier: Held, layout: Layout): number {
  if (!word) return 0;
  const from = word.length - parityOf(layout) - (layout.mode ? CHECK_BYTES : 0);
  const support = ({ soft, bytes }: Held): number => {
    if (bytes) return equalBytes(bytes, word) ? 8 * (word.length - from) : -Infinity;
    return soft.evidence(word, from);
  };
  const bits = Math.min(support(now), support(earlier));
  // All empty blocks are alike, whichever frame they belong to.
  return layout.mode && word[0] === 0 ? Math.min(bits, 0) : bits;
}
