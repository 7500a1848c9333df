// ARDOP's texts, session IDs and frames.
import { blockBytes, CHECK_BYTES } from '../../ardop/block.js';
import { decodeCallsign, decodeGrid, NO_SESSION, sessionText, TEXT_BYTES } from '../../ardop/callsign.js';
import { checkOf, codeWith, hashOf } from '../../ardop/codes.js';
import { decodeFrame, fromSteps, HEADER_BYTES, SCALES, vote } from '../../ardop/frame.js';
import type { Mode } from '../../ardop/modes.js';
import { type Layout, LAYOUTS, TEXTS_PARITY } from '../../ardop/types.js';
import { countOnes, packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import type { Result } from '../../core/result.js';
import { CRC16_WINMOR, crc } from '../../fec/crc.js';
import { type Bits, bitsOf, filled, hexNumber, numberOf } from '../explain/bit-strings.js';
import { asText, between, type FieldMistakes, type FieldReader } from '../explain/field-reader.js';
import { crcStep } from '../explain/steps/crc.js';
import { reedSolomonStep } from '../explain/steps/reed-solomon.js';
import type { Mistake, Part, Step } from '../explain/trace.js';
import { CALLSIGN_MISTAKES, readText } from './text.js';

const BLOCKS = 'appendix B';
const GRID_MISTAKES: FieldMistakes = {
  'sent as spaces, not as the mark for no grid': (bits) => filled(bits.length),
};

function readCallsign(reader: FieldReader, name: string): void {
  readText(reader, name, decodeCallsign, { section: '7.2.1', mistakes: CALLSIGN_MISTAKES });
}

function readGrid(reader: FieldReader): void {
  const decode = (wire: Uint8Array): Result<string> => {
    const grid = decodeGrid(wire);
    return grid.ok ? { ...grid, value: grid.value ?? 'no grid' } : grid;
  };
  readText(reader, 'grid', decode, { section: '7.2.3.13', mistakes: GRID_MISTAKES });
}

export const traceCallsign = (): Part => ({ section: '7.2.1', fields: (reader) => readCallsign(reader, 'callsign') });

export const traceGrid = (): Part => ({ section: '7.2.3.13', fields: readGrid });

/** The wire does not tell the callsigns, so without the value it is shown as it stands. */
export function traceSessionId(_: Uint8Array, __: unknown, value?: { caller: string; target: string }): Part {
  const section = '7.1.3';
  const readId = (reader: FieldReader): number => reader.number('session', 8);
  if (!value) return { section, fields: readId };
  const [caller, target] = [sessionText('caller', value.caller), sessionText('target', value.target)];
  const hash = (input: Bits): number => hashOf(packBits(input));
  const step: Step = {
    name: 'crc',
    section,
    subject: 'the hash',
    apply: (input) => bitsOf(hash(input) % NO_SESSION, 8),
    carry: () => [],
    label: readId,
    mistakes: () => [
      { cause: 'a hash of 0xff is not changed to 0', apply: (input) => bitsOf(hash(input), 8) },
      {
        cause: 'the hash appends zeros, as a usual CRC does',
        apply: (input) => bitsOf(hash(concatBytes([input, filled(8)])), 8),
      },
    ],
  };
  function fields(reader: FieldReader): void {
    reader.data('caller', 8 * caller.length, { meaning: asText });
    reader.data('target', reader.remaining, { meaning: asText });
  }
  return { section, input: unpackBits(concatBytes([caller, target])), fields, steps: [step] };
}

/** The type's frame in words, as far as the type alone says. */
function nameOf({ type, kind, mode, body }: Layout): string {
  if (mode) return `data, ${mode.name}, ${type === mode.type ? 'even' : 'odd'}`;
  // A body that decodes, so that the codec itself says what the type holds.
  const texts = codeWith(TEXTS_PARITY).encode(concatBytes([encodeCallsign('N0CALL'), encodeCallsign('N0CALL')]));
  const decoded = decodeFrame(concatBytes([[type, ~type], body === 'texts' ? texts : body === 'thrice' ? [0, 0, 0] : []]));
  const frame = decoded.ok ? decoded.value : undefined;
  if (frame?.kind === 'ack' || frame?.kind === 'nak') return `${kind}, quality ${frame.quality}`;
  if (frame?.kind === 'connect') return `${kind}, ${frame.forced ? 'only' : 'at most'} ${frame.bandwidth} Hz`;
  return frame?.kind === 'connect-ack' ? `${kind}, ${frame.bandwidth} Hz` : kind;
}

function headerPart(layout: Layout): Part {
  const section = '7.1.3';
  const mix = (bits: Bits): Bits => bits.map((bit, i) => (i >= 8 && i < 16 ? bit ^ bits[i - 8] : bit));
  function fields(reader: FieldReader): void {
    reader.number('type', 8, {
      meaning: (type) => (type === layout.type ? nameOf(layout) : undefined),
      problem: (type) => type !== layout.type && `is not ${hexNumber(layout.type, 8)} (${nameOf(layout)}), as which the rest is read`,
    });
    reader.number('session', 8, {
      meaning: (session) => (session === NO_SESSION ? 'no session' : undefined),
      problem: (session) => !layout.hasSession && session !== NO_SESSION && 'must be 0xff',
    });
  }
  const step: Step = { name: 'xor', section, subject: 'the XOR of the session with the type', apply: mix, undo: (output) => ({ bits: mix(output) }) };
  return { section, bytes: HEADER_BYTES, fields, steps: [step] };
}

function parityStep(parity: number, message: number): Step {
  return reedSolomonStep({ section: 'appendix C', parity, message, firstRoot: 255 - parity, codeWith });
}

function blockPart(mode: Mode, type: number, index: number): Part {
  const covered = 1 + mode.data;
  const width = 8 * CHECK_BYTES;
  const check = crcStep({ section: BLOCKS, code: { width, compute: (bytes) => checkOf(bytes) ^ type }, inputBits: 8 * covered });
  const sending = (cause: string, compute: (bytes: Uint8Array) => number): Mistake => ({
    cause: `the CRC ${cause}`,
    apply: (input) => concatBytes([input, bitsOf(compute(packBits(input)), width)]),
  });
  const ccitt = (bytes: Uint8Array): number => crc({ width: 16, polynomial: 0x1021, initial: 0xffff }).compute(bytes);
  const usual = (bytes: Uint8Array): number => checkOf(concatBytes([bytes, [0, 0]]));
  const mistakes = [
    sending('is not XORed with the frame type', checkOf),
    sending('has the frame type XORed into its high byte, not its low one', (bytes) => checkOf(bytes) ^ (type << 8)),
    sending('is XORed with the even type in an odd frame', (bytes) => checkOf(bytes) ^ mode.type),
    sending('is the CCITT one that the specification names', ccitt),
    sending('is the CCITT one that the specification names, XORed with the frame type', (bytes) => ccitt(bytes) ^ type),
    sending('appends zeros before it divides, as a usual CRC does', (bytes) => usual(bytes) ^ type),
    sending('does not cover the padding', (bytes) => checkOf(bytes.subarray(0, 1 + bytes[0])) ^ type),
  ];
  function fields(reader: FieldReader): void {
    const count = reader.number('count', 8, {
      meaning: 'bytes of data',
      problem: between(0, mode.data),
      mistakes: { 'the size of the block, not of its data': () => bitsOf(mode.data, 8) },
    });
    const data = reader.data('data', 8 * Math.min(count, mode.data));
    reader.zeros('padding', 8 * mode.data - data.length);
  }
  return {
    name: `blocks[${index}]`,
    section: BLOCKS,
    bytes: blockBytes(mode),
    fields,
    steps: [
      { ...check, mistakes: (pieces) => [...mistakes, ...(check.mistakes?.(pieces) ?? [])] },
      parityStep(mode.parity, covered + CHECK_BYTES),
    ],
  };
}

function thricePart({ kind }: Layout): Part {
  const section = kind === 'connect-ack' ? '7.2.3.6' : '7.2.3.10';
  function fields(reader: FieldReader): void {
    const read = (name: string, width: number, scale: keyof typeof SCALES, unit: string): number =>
      reader.number(name, width, { meaning: (steps) => `${fromSteps(steps, SCALES[scale])}${unit}` });
    if (kind === 'connect-ack') read('leaderMs', 8, 'leaderMs', ' ms');
    else {
      read('peerSnrDb', 5, 'pingSnr', ' dB');
      read('quality', 3, 'pingQuality', '');
    }
  }
  const step: Step = {
    name: 'repeat',
    section,
    subject: 'the repetition',
    repairs: 8,
    apply: (input) => concatBytes([input, input, input]),
    undo(output) {
      const byte = output.length < 24 ? undefined : vote(packBits(output, 0, 24));
      if (byte?.ok) return { bits: unpackBits(byte.value) };
      return { bits: output.subarray(0, 8), problem: byte?.error.message ?? 'the copies are cut short' };
    },
    carry: (bit) => [bit, bit + 8, bit + 16],
    label(reader, _, { problem }) {
      reader.skip(8);
      reader.data('copies', 16, { meaning: 'the same byte twice more', problem: () => problem });
    },
    mistakes: () => [{ cause: 'the byte is sent twice, not three times', apply: (input) => concatBytes([input, input]) }],
  };
  return { section, fields, steps: [step] };
}

function textsPart({ kind }: Layout): Part {
  function fields(reader: FieldReader): void {
    readCallsign(reader, 'caller');
    if (kind === 'id') readGrid(reader);
    else readCallsign(reader, 'target');
  }
  const step = parityStep(TEXTS_PARITY, 2 * TEXT_BYTES);
  const short: Mistake = {
    cause: 'the Reed-Solomon parity has the 2 bytes of appendix B, not the 4 of appendix C',
    apply: parityStep(2, 2 * TEXT_BYTES).apply,
  };
  return { section: '7.2.1', fields, steps: [{ ...step, mistakes: (pieces) => [short, ...(step.mistakes?.(pieces) ?? [])] }] };
}

/** A type that no frame has is read as the nearest one whose frame has the wire's length. */
export function traceFrame(wire: Uint8Array): Part[] {
  const cost = ({ type, bytes }: Layout): number =>
    type === wire[0] ? 0 : countOnes(type ^ wire[0]) + 8 * Number(wire.length !== HEADER_BYTES + bytes);
  const layout = LAYOUTS().reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const { mode, type, body } = layout;
  if (mode) return [headerPart(layout), ...Array.from({ length: mode.blocks }, (_, i) => blockPart(mode, type, i))];
  return body === 'none' ? [headerPart(layout)] : [headerPart(layout), body === 'texts' ? textsPart(layout) : thricePart(layout)];
}
