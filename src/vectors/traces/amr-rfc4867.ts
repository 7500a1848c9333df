import type { Band } from '../../amr/frame-types.js';
import { MAX_FRAMES } from '../../amr/frame-types.js';
import { allowedTypes, type Format, formatOf, isAllowed, type PayloadOptions } from '../../amr/rfc4867/format.js';
import { frameCrc } from '../../amr/rfc4867/frame-crc.js';
import { INTERLEAVE_BITS, inRobustOrder, NO_REQUEST, TYPE_BITS } from '../../amr/rfc4867/payload.js';
import { packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { type Bits, bitsOf, filled, inverted, lsbFirst, numberOf, reversed } from '../explain/bit-strings.js';
import { between, FieldReader, type Piece } from '../explain/field-reader.js';
import { readCrc } from '../explain/steps/crc.js';
import { padStep } from '../explain/steps/framing.js';
import { shareOut, sortStep } from '../explain/steps/sort.js';
import type { Part, Step } from '../explain/trace.js';
import { readMore, readQuality, typeInWords } from './amr.js';

/** A frame that has data. */
interface Entry {
  readonly group: string;
  readonly type: number;
  readonly bits: number;
}

const CRC_BITS = 8;

const isSpeechData = ({ name }: Piece): boolean => name === 'data' || name === 'padding';

/** Reads the payload header and the table of contents. */
function readContents(reader: FieldReader, { band, octetAlign, interleaving }: Format, section: string): Entry[] {
  const meaning = (type: number): string => typeInWords(type, band);
  const request = (mode: number): string =>
    mode < band.comfortNoise ? meaning(mode) : mode === NO_REQUEST ? 'none' : 'no speech mode, so ignored';
  reader.number('modeRequest', TYPE_BITS, { section: `${section}.1`, meaning: request });
  if (octetAlign) reader.zeros('reserved', 8 - TYPE_BITS, { section: `${section}.1` });
  if (interleaving !== undefined) {
    const last = reader.number('ill', INTERLEAVE_BITS, { section: '4.4.1', meaning: (ill) => `a group of ${ill + 1}` });
    reader.number('ilp', INTERLEAVE_BITS, {
      section: '4.4.1',
      meaning: 'which packet of it, from 0',
      problem: between(0, last),
    });
  }
  const entries: Entry[] = [];
  for (let i = 0, more = true; more && i < MAX_FRAMES; i++) {
    const group = `frames[${i}]`;
    const read = (): void => {
      more = readMore(reader);
      const type = reader.number('type', TYPE_BITS, {
        meaning,
        problem: (found) => !isAllowed(found, band) && `must be ${allowedTypes(band)}`,
      });
      readQuality(reader);
      if (octetAlign) reader.zeros('entryPadding', 6 - TYPE_BITS);
      const bits = band.bits[type];
      if (bits) entries.push({ group, type, bits });
    };
    reader.group(group, read, { section: `${section}.2` });
  }
  return entries;
}

/** Puts a CRC for each frame after the table of contents, which is `start` bits long. */
function frameCrcStep(entries: readonly Entry[], band: Band, start: number): Step {
  const size = CRC_BITS * entries.length;
  const crcOf = (data: Bits, type: number, classA = band.classA): Bits =>
    bitsOf(frameCrc({ type, data: packBits(data) }, { ...band, classA }), CRC_BITS);
  const using =
    (compute: (data: Bits, type: number) => Bits): Step['apply'] =>
    (input, fields) => {
      const speech = fields.filter(isSpeechData);
      const at = speech.reduce((rest, { bits }) => rest - bits.length, input.length);
      const data = new Map(speech.filter(({ name }) => name === 'data').map(({ group, bits }) => [group, bits]));
      const crcs = entries.map(({ group, type }) => compute(data.get(group) ?? filled(0), type));
      return concatBytes([input.subarray(0, at), ...crcs, input.subarray(at)]);
    };
  return {
    name: 'crc',
    section: '4.4.2.1',
    subject: 'the CRC',
    repairs: 0,
    apply: using(crcOf),
    undo: (output) => ({ bits: concatBytes([output.subarray(0, start), output.subarray(start + size)]) }),
    carry: (bit) => [bit < start ? bit : bit + size],
    label(reader, right) {
      reader.skip(start);
      for (const [i, { group }] of entries.entries()) {
        reader.group(group, () =>
          readCrc(reader, CRC_BITS, numberOf(right.subarray(start + CRC_BITS * i).subarray(0, CRC_BITS))),
        );
      }
    },
    mistakes: () => [
      {
        cause: 'the CRC covers the whole frame, not class A alone',
        apply: using((data, type) => crcOf(data, type, band.bits as number[])),
      },
      { cause: 'the CRC has its result backwards', apply: using((data, type) => reversed(crcOf(data, type))) },
      { cause: 'the CRC is inverted at the end', apply: using((data, type) => inverted(crcOf(data, type))) },
      {
        cause: 'the CRC takes the least significant bit of each byte first',
        apply: using((data, type) => crcOf(lsbFirst(data), type)),
      },
      {
        cause: 'the CRC starts at 0xff',
        apply: using((data, type) =>
          crcOf(
            data.map((bit, i) => bit ^ Number(i < CRC_BITS)),
            type,
          ),
        ),
      },
      { cause: 'the CRC is sent as zeros', apply: using(() => filled(CRC_BITS)) },
    ],
  };
}

function robustSort(frames: readonly Bits[]): Bits {
  const bytes: number[] = [];
  inRobustOrder(
    frames.map((bits) => ({ data: packBits(bits) })),
    (data, at) => bytes.push(data[at]),
  );
  return unpackBits(Uint8Array.from(bytes));
}

export function tracePayload(wire: Uint8Array, options: PayloadOptions): Part {
  const format = formatOf(options);
  const { band, octetAlign, crc, robustSorting } = format;
  const section = octetAlign ? '4.4' : '4.3';
  const header = new FieldReader(unpackBits(wire));
  const entries = readContents(header, format, section);
  const contentsBits = 8 * wire.length - header.remaining;
  const start = Math.min(8 * wire.length, contentsBits + (crc ? CRC_BITS * entries.length : 0));
  const whole = entries.map(({ bits }) => (octetAlign ? (bits + 7) & ~7 : bits));
  const lengths = robustSorting ? shareOut(8 * wire.length - start, whole, 8) : whole;
  return {
    section,
    fields(reader) {
      for (const [i, { group, bits }] of readContents(reader, format, section).entries()) {
        const read = (): void => {
          reader.data('data', bits);
          if (octetAlign) reader.zeros('padding', -bits & 7);
        };
        reader.group(group, read, { width: lengths[i], section: `${section}.3` });
      }
    },
    steps: [
      ...(crc ? [frameCrcStep(entries, band, contentsBits)] : []),
      ...(robustSorting
        ? [sortStep({ section: '4.4.4', unit: 8, sort: robustSort, start, lengths, isSorted: isSpeechData })]
        : []),
      ...(octetAlign
        ? []
        : [
            padStep(
              '4.3.4',
              lengths.reduce((a, b) => a + b, start),
            ),
          ]),
    ],
  };
}
