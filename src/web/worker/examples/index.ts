// The examples, which the library makes when they are asked for. The same level always gives the same bytes.
import type { FrameText, View } from '../../address.js';
import type { Example } from '../display.js';
import type { Source } from '../source.js';
import { CAPTURES } from './captures.js';
import { FRAMES } from './frames.js';
import { RECORDINGS } from './recordings.js';

const EXAMPLES = { frame: FRAMES, recording: RECORDINGS, capture: CAPTURES };

export function listExamples(view: View): Omit<Example<never>, 'make'>[] {
  return EXAMPLES[view].map(({ name, slider }) => ({ name, slider }));
}

export function frameExample(name: string, level: number): FrameText {
  return make(FRAMES, name, level);
}

/** An example becomes a file, and is then read as any other. */
export function filesOf(source: Source): readonly File[] {
  return 'files' in source ? source.files : [make([...RECORDINGS, ...CAPTURES], source.example, source.level)];
}

function make<Made>(examples: readonly Example<Made>[], name: string, level: number): Made {
  return (examples.find((each) => each.name === name) as Example<Made>).make(level);
}
