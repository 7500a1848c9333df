// The bodies of ARDOP's frames: blocks, a byte three times, or two texts.
import { blockBytes, CHECK_BYTES } from '../../ardop/block.js';
import { decodeCallsign, decodeGrid, TEXT_BYTES } from '../../ardop/callsign.js';
import { checkOf, codeWith } from '../../ardop/codes.js';
import { fromSteps, LEADER_MS, PING_QUALITY, PING_SNR, type Scale, vote } from '../../ardop/frame.js';
import type { Mode } from '../../ardop/modes.js';
import { type Layout, TEXTS_PARITY } from '../../ardop/types.js';
import { packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import type { Result } from '../../core/result.js';
import { crc16Winmor } from '../../fec/crc.js';
import { bitsOf, filled } from '../explain/bit-strings.js';
import { between, type FieldMistakes, type FieldReader } from '../explain/field-reader.js';
import { crcStep } from '../explain/steps/crc.js';
import { reedSolomonStep } from '../explain/steps/reed-solomon.js';
import type { Mistake, Part, Step } from '../explain/trace.js';
import { CALLSIGN_MISTAKES, readText } from './text.js';

const BLOCKS = 'appendix B';
const GRID_MISTAKES: FieldMistakes = {
  'sent as spaces, not as the mark for no grid': (bits) => filled(bits.length),
};

export function readCallsign(reader: FieldReader, name: string): void {
  readText(reader, name, decodeCallsign, { section: '7.2.1', mistakes: CALLSIGN_MISTAKES });
}

export function readGrid(reader: FieldReader): void {
  const decode = (wire: Uint8Array): Result<string> => {
    const grid = decodeGrid(wire);
    return grid.ok ? { ...grid, value: grid.value ?? 'no grid' } : grid;
  };
  readText(reader, 'grid', decode, { section: '7.2.3.13', mistakes: GRID_MISTAKES });
}

function parityStep(parity: number, message: number): Step {
  return reedSolomonStep({ section: 'appendix C', parity, message, firstRoot: 255 - parity, codeWith });
}

export function blockPart(mode: Mode, type: number, index: number): Part {
  const covered = 1 + mode.data;
  const width = 8 * CHECK_BYTES;
  const check = crcStep({
    section: BLOCKS,
    code: { width, compute: (bytes) => checkOf(bytes) ^ type },
    inputBits: 8 * covered,
  });
  const sending = (cause: string, compute: (bytes: Uint8Array) => number): Mistake => ({
    cause: `the CRC ${cause}`,
    apply: (input) => concatBytes([input, bitsOf(compute(packBits(input)), width)]),
  });
  const ccitt = crc16Winmor.compute;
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

export function thricePart({ kind }: Layout): Part {
  const section = kind === 'connect-ack' ? '7.2.3.6' : '7.2.3.10';
  function fields(reader: FieldReader): void {
    const read = (name: string, width: number, scale: Scale, unit: string): number =>
      reader.number(name, width, { meaning: (steps) => `${fromSteps(steps, scale)}${unit}` });
    if (kind === 'connect-ack') read('leaderMs', 8, LEADER_MS, ' ms');
    else {
      read('peerSnrDb', 5, PING_SNR, ' dB');
      read('quality', 3, PING_QUALITY, '');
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
    mistakes: () => [
      { cause: 'the byte is sent twice, not three times', apply: (input) => concatBytes([input, input]) },
    ],
  };
  return { section, fields, steps: [step] };
}

export function textsPart({ kind }: Layout): Part {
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
  return {
    section: '7.2.1',
    fields,
    steps: [{ ...step, mistakes: (pieces) => [short, ...(step.mistakes?.(pieces) ?? [])] }],
  };
}
