import speech from '../../../../vectors/samples/speech-all-modes.amr';
import { decodeStorage, unwrap } from '../../../amr/index.js';
import { encode, toHex } from '../../../vectors/index.js';
import { type FrameText, optionsText } from '../../address.js';
import type { Example } from '../display.js';
import { CALLER, scatter, TARGET, TEXT, utf8 } from './material.js';

interface Recipe {
  readonly name: string;
  readonly codec: string;
  readonly options?: object;
  value(): object;
  /** How many bits are wrong at first, and at most. */
  readonly errors: readonly [number, number];
  /** The bits at the start that no code protects, and that are left alone. */
  readonly spared?: number;
  /** What the sender is said to have meant. */
  readonly expect?: object;
}

const SETUP = { kind: 'lsf', destination: '@ALL', source: CALLER, type: 5, meta: `11${toHex(utf8('Hello, world!'))}` };

const RECIPES: readonly Recipe[] = [
  { name: 'M17 link setup', codec: 'm17.v2.frame', value: () => SETUP, errors: [3, 30], spared: 16 },
  {
    name: 'AMR payload',
    codec: 'amr.rfc4867.payload',
    value() {
      const frames = unwrap(decodeStorage(speech)).frames.slice(100, 102);
      return { modeRequest: 7, frames: frames.map((frame) => ({ ...frame, data: toHex(frame.data) })) };
    },
    errors: [0, 30],
  },
  {
    name: 'WINMOR block',
    codec: 'winmor.block',
    options: { modulation: '4fsk', sessionId: 0x3dfa },
    value: () => ({ psn: 1, data: toHex(utf8(TEXT.slice(0, 13))) }),
    errors: [4, 16],
  },
  {
    name: 'ARDOP connect',
    codec: 'ardop.frame',
    value: () => ({ kind: 'connect', caller: CALLER, target: TARGET, bandwidth: 500, forced: false }),
    errors: [1, 6],
    spared: 16,
  },
  {
    name: 'A faulty encoder',
    codec: 'm17.v2.frame',
    value: () => ({ ...SETUP, type: 0x0500 }),
    errors: [0, 30],
    spared: 16,
    expect: SETUP,
  },
];

/** Each step of the slider flips one more bit. */
export const FRAMES = RECIPES.map(
  ({ name, codec, options, value, errors: [start, max], spared = 0, expect }): Example<FrameText> => ({
    name,
    slider: { label: 'Noise', unit: 'wrong bits', min: 0, max, start },
    make(level) {
      const wire = encode(codec, value(), options);
      const places = Array.from({ length: 8 * wire.length - spared }, (_, i) => spared + i);
      for (const bit of places.sort((a, b) => scatter(a) - scatter(b)).slice(0, level))
        wire[bit >> 3] ^= 0x80 >> (bit & 7);
      return { codec, wire: toHex(wire), options: optionsText(options), expect: optionsText(expect) };
    },
  }),
);
