// Section 6.2.3: how a run of bytes is shared among numbered blocks.
import type { Fresh } from '../core/arrays.js';
import { copyBytes } from '../core/bytes.js';
import { checkBytes, checkChoice, checkInteger, checkObject } from '../core/check.js';
import { psnOf } from './arq/psn.js';
import type { Block } from './block.js';
import { BLOCK_LAYOUTS, MODULATIONS, type Modulation } from './modes.js';

/** Options of {@link cutBlocks}. */
export interface CutOptions {
  /** Sets how many bytes a block holds. */
  readonly modulation: Modulation;
  /** How many blocks a frame holds, from 1 (the default) to 15. */
  readonly carriers?: number;
  /** The PSN of the first block, from 1 (the default) to 255. After 255 comes 1. */
  readonly firstPsn?: number;
}

/** Cuts bytes into the `blocks` of one data frame after another. Empty blocks of PSN 0 fill up the last frame. */
export function cutBlocks(data: Uint8Array, options: CutOptions): Fresh<Block>[][] {
  const { modulation, carriers = 1, firstPsn = 1 } = checkObject('options', options);
  const size = BLOCK_LAYOUTS[checkChoice('modulation', modulation, MODULATIONS)].data;
  checkInteger('carriers', carriers, 1, 15);
  checkInteger('firstPsn', firstPsn, 1, 255);
  const count = Math.ceil(checkBytes('data', data).length / size);
  const block = (index: number): Fresh<Block> => ({
    psn: index < count ? psnOf(firstPsn - 1 + index) : 0,
    data: copyBytes(data, index * size, (index + 1) * size),
  });
  return Array.from({ length: Math.ceil(count / carriers) }, (_, frame) =>
    Array.from({ length: carriers }, (_, carrier) => block(frame * carriers + carrier)),
  );
}
