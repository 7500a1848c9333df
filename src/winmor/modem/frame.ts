import type { Block } from '../block.js';
import type { Frame } from '../frame.js';
import type { Modulation } from '../modes.js';

/** Which of a block's two forms is sent: its data with the weak parity, or the strong parity alone (section 6.2.3). */
export type BlockForm = 'weak' | 'strong';

/** A block to send on one carrier. */
export interface CarrierBlock extends Block {
  /** `weak` by default. Repeats alternate, on each carrier by itself. */
  readonly parity?: BlockForm;
}

/** A data frame to send (section 6.2.3). */
export interface DataFrame {
  readonly kind: 'data';
  readonly modulation: Modulation;
  /** One block for each of 1, 3, 7 or 15 carriers, lowest first. PSN 0 fills a carrier that has nothing to send. */
  readonly blocks: readonly CarrierBlock[];
}

/** Any frame that the modulator can send. */
export type ModemFrame = Frame | DataFrame;
