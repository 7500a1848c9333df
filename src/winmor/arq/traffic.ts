// The figures of a transfer, from the frames that the two stations sent.
import { CONTROL_CODES } from '../control.js';
import type { Modulation } from '../modes.js';
import type { Transmission } from './events.js';

/** How much one mode was used. */
export interface ModeUse {
  readonly modulation: Modulation;
  readonly carriers: number;
  readonly frames: number;
  /** The blocks in those frames, not counting fillers. */
  readonly blocks: number;
  /** How many of those had been sent before, since the last speed shift. */
  readonly repeatedBlocks: number;
}

/** What a transfer took. */
export interface Traffic {
  /** In the order of their first use. */
  readonly modes: readonly ModeUse[];
  readonly shifts: number;
  /** The sender's frames of any kind that went out again because no answer came. */
  readonly repeatedFrames: number;
  /** From the start of the first data frame to the start of what follows the last: whole cycles, as in appendix A. */
  readonly dataSeconds: number;
}

/** Sums up the frames of the station that sent the data. */
export function summarize(sent: readonly Transmission[]): Traffic {
  const modes = new Map<string, ModeUse>();
  let previous = { name: '', psns: new Set<number>() };
  let shifts = 0;
  for (const { frame } of sent) {
    if (frame.kind === 'control' && frame.code === CONTROL_CODES.requestLastPsn) previous.psns.clear();
    if (frame.kind !== 'data') continue;
    const { modulation, blocks } = frame;
    const name = `${blocks.length} ${modulation}`;
    const psns = blocks.map(({ psn }) => psn).filter((psn) => psn !== 0);
    const fresh = new Set(psns.filter((psn) => !previous.psns.has(psn)));
    const use = modes.get(name) ?? { modulation, carriers: blocks.length, frames: 0, blocks: 0, repeatedBlocks: 0 };
    modes.set(name, {
      ...use,
      frames: use.frames + 1,
      blocks: use.blocks + psns.length,
      repeatedBlocks: use.repeatedBlocks + psns.length - fresh.size,
    });
    if (previous.name !== '' && previous.name !== name) shifts++;
    previous = { name, psns: new Set(psns) };
  }
  const first = sent.find(({ frame }) => frame.kind === 'data');
  const after = sent[sent.findLastIndex(({ frame }) => frame.kind === 'data') + 1];
  return {
    modes: [...modes.values()],
    shifts,
    repeatedFrames: sent.filter(({ repeat }) => repeat).length,
    dataSeconds: first && after ? after.start - first.start : 0,
  };
}
