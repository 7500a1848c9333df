import { type CoveredFrame, parityOver } from '../../amr/draft2000/parity.js';
import {
  findFrames,
  headerBits,
  MODE_REQUEST_BITS,
  type PayloadOptions,
  redundancyOf,
} from '../../amr/draft2000/payload.js';
import { DEPTH_BITS, type FrameReader, LENGTH_BITS, MAX_DEPTH, TYPE_BITS } from '../../amr/draft2000/payload-frame.js';
import { sortFrames } from '../../amr/draft2000/sorting.js';
import { NARROWBAND } from '../../amr/frame-types.js';
import { BitWriter, packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { attempt, ok } from '../../core/result.js';
import { type Bits, bitsOf, filled, numberOf } from '../explain/bit-strings.js';
import { between, type FieldMistakes, type FieldReader } from '../explain/field-reader.js';
import { padStep } from '../explain/steps/framing.js';
import { shareOut, sortStep } from '../explain/steps/sort.js';
import { xor } from '../explain/steps/xor.js';
import type { Part, Step } from '../explain/trace.js';
import { readMore, readQuality, typeInWords } from './amr.js';

const LENGTH_MISTAKES: FieldMistakes = {
  'counted in bits, not bytes': (bits) => bitsOf(8 * numberOf(bits), bits.length),
};

const REQUEST_MISTAKES: FieldMistakes = {
  'followed by mode 15, where no request is due': (bits) => (bits[0] ? bits : bitsOf(15, 1 + MODE_REQUEST_BITS)),
};

const meaning = (type: number): string => typeInWords(type, NARROWBAND);

/** Gives the type. `speechType` is that of the frame before a redundancy frame. */
function readFrame(reader: FieldReader, lengthFlags: boolean, speechType?: number): number {
  readMore(reader);
  const hasLength =
    lengthFlags && reader.flag('hasLength', 'L: the length is that of the type', 'L: the length follows');
  const problem = (type: number): string | false =>
    !hasLength && NARROWBAND.bits[type] === undefined && 'is reserved, and no length is given';
  const type =
    speechType === undefined
      ? reader.number('type', TYPE_BITS, { meaning, problem })
      : reader.number('typeParity', TYPE_BITS, { meaning: 'R_FT: the XOR of the types that are covered' });
  let bits = NARROWBAND.bits[speechType ?? type];
  if (hasLength) {
    bits = 8 * reader.number('octets', LENGTH_BITS, { meaning: 'bytes of data', mistakes: LENGTH_MISTAKES });
    if (speechType !== undefined)
      reader.number('depth', DEPTH_BITS, { meaning: 'frames covered', problem: between(1, MAX_DEPTH) });
  }
  reader.data(
    'data',
    bits,
    speechType === undefined
      ? { section: '4.2.2', meaning: 'speech bits' }
      : { section: '4.3.2', meaning: 'parity bits' },
  );
  return type;
}

function sort(frames: readonly Bits[]): Bits {
  const out = new BitWriter();
  sortFrames(
    frames.map((bits) => ({ bytes: packBits(bits), length: bits.length })),
    out,
  );
  return unpackBits(out.finish(), out.position);
}

export function tracePayload(wire: Uint8Array, options: PayloadOptions): Part {
  const redundancy = redundancyOf(options);
  const readers: FrameReader[] = [];
  attempt(() => ok(findFrames(wire, redundancy, readers)));
  const start = Math.min(headerBits(wire), 8 * wire.length);
  const lengths = shareOut(
    8 * wire.length - start,
    readers.map(({ length }) => length),
    1,
  );
  return {
    section: '4.1',
    fields(reader) {
      readQuality(reader);
      const lengthFlags = reader.flag('lengthFlags', 'I: no frame has an L bit', 'I: each frame has an L bit');
      const requested = reader.flag('hasRequest', 'R: no mode request', 'R: a mode request follows', REQUEST_MISTAKES);
      if (requested) reader.number('modeRequest', MODE_REQUEST_BITS, { meaning });
      let type = 0;
      for (const [i, width] of lengths.entries()) {
        const speechType = redundancy && i % 2 ? type : undefined;
        const read = (): void => {
          type = readFrame(reader, lengthFlags, speechType);
        };
        reader.group(`frames[${i}]`, read, { width, section: speechType === undefined ? '4.2' : '4.3.1' });
      }
    },
    steps: [
      sortStep({ section: '4.4', unit: 1, sort, start, lengths }),
      padStep(
        '4.4',
        lengths.reduce((a, b) => a + b, start),
      ),
    ],
  };
}

/** The wire does not tell the window, so without the value it is shown as it stands. */
export function traceParity(
  _: Uint8Array,
  __: unknown,
  value?: { window: readonly CoveredFrame[]; bits: number },
): Part {
  const section = '4.3.3';
  const readParity = (reader: FieldReader): void => {
    reader.number('typeParity', 8, { meaning: 'R_FT: the XOR of the types' });
    reader.data('data', reader.remaining, { meaning: 'parity bits' });
  };
  if (!value) return { section, fields: readParity };
  const { window, bits } = value;
  const frames = window.map(({ type, data }) => unpackBits(data, NARROWBAND.bits[type]));
  const types = bitsOf(parityOver(window, 0).typeParity, 8);
  const over = (some: readonly CoveredFrame[]): Bits =>
    concatBytes([types, unpackBits(parityOver(some, bits).data, bits)]);
  const filledWith = (fill: (i: number) => Bits) => (): Bits =>
    concatBytes([types, frames.reduce<Bits>((sum, frame, i) => xor(sum, concatBytes([frame, fill(i)])), filled(bits))]);
  const step: Step = {
    name: 'parity',
    section,
    subject: 'the parity',
    apply: () => over(window),
    carry: () => [],
    label: readParity,
    mistakes: () => [
      {
        cause: 'the parity fills a short frame with zeros, not with the one before',
        apply: filledWith(() => filled(0)),
      },
      {
        cause: 'the parity fills a short frame with the one after, not the one before',
        apply: () => over(window.toReversed()),
      },
      {
        cause: 'the parity fills a short frame with itself, not with the one before',
        apply: filledWith((i) => frames[i]),
      },
      {
        cause: 'the parity fills a short frame from the next whole byte on',
        apply: filledWith((i) => concatBytes([filled(-frames[i].length & 7), frames[i - 1] ?? []])),
      },
      { cause: 'the parity leaves out the oldest frame', apply: () => over(window.slice(1)) },
      { cause: 'the parity leaves out the newest frame', apply: () => over(window.slice(0, -1)) },
    ],
  };
  return {
    section,
    input: concatBytes(window.flatMap(({ type }, i) => [bitsOf(type, TYPE_BITS), frames[i]])),
    fields(reader) {
      for (const [i, { length }] of frames.entries()) {
        reader.group(`window[${i}]`, () => {
          reader.number('type', TYPE_BITS, { meaning });
          reader.data('data', length);
        });
      }
    },
    steps: [step, padStep(section, 8 + bits)],
  };
}
