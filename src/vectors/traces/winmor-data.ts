// WINMOR's data blocks, and the trellis code that carries them.
import { packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { CRC16_WINMOR } from '../../fec/crc.js';
import {
  type BlockOptions,
  codeWith,
  decodeBlock,
  encodeBlock,
  ID_BYTES,
  messageBytes,
  withParity,
} from '../../winmor/block.js';
import { BLOCK_LAYOUTS, type BlockLayout } from '../../winmor/modes.js';
import type { TrellisOptions } from '../../winmor/trellis.js';
import { CONSTRAINT, POLYNOMIALS, phasesOf, stepsOfSymbols } from '../../winmor/trellis-code.js';
import { decodeAdvances } from '../../winmor/trellis-plain.js';
import {
  type Bits,
  bitsOf,
  chunksOf,
  filled,
  hexNumber,
  inverted,
  lsbFirst,
  numberOf,
  onRange,
  reversed,
  reversedIn,
} from '../explain/bit-strings.js';
import { between, type FieldReader } from '../explain/field-reader.js';
import { convolutionalMistakes } from '../explain/steps/convolutional.js';
import { crcStep } from '../explain/steps/crc.js';
import { unpackStep } from '../explain/steps/framing.js';
import { reedSolomonStep } from '../explain/steps/reed-solomon.js';
import type { Mistake, Part, Step } from '../explain/trace.js';

const ID_BITS = 8 * ID_BYTES;

function readBlock(reader: FieldReader, layout: BlockLayout, sessionId: number): void {
  reader.number('sessionId', ID_BITS, {
    problem: (found) => found !== sessionId && `must be ${hexNumber(sessionId, ID_BITS)}`,
  });
  reader.number('psn', 8, { meaning: (psn) => (psn ? 'packet sequence number' : 'a carrier with nothing to send') });
  const count = reader.number('count', 8, {
    meaning: 'bytes of data',
    problem: between(0, layout.data),
    mistakes: {
      'the size of the block, not of its data': () => bitsOf(layout.data, 8),
      'counted in bits, not bytes': (bits) => bitsOf(8 * numberOf(bits), 8),
    },
  });
  const data = reader.data('data', 8 * Math.min(count, layout.data));
  reader.zeros('padding', 8 * layout.data - data.length);
}

export function traceBlock({ modulation, sessionId, parity = 'weak' }: BlockOptions): Part {
  const layout = BLOCK_LAYOUTS[modulation];
  const message = messageBytes(layout);
  const [blockBits, fillBits] = [8 * layout.bytes, 8 * layout.fill];
  const strongAt = parity === 'strong' ? 0 : blockBits;
  const sent = (input: Bits, sizes = layout): Bits => unpackBits(withParity(packBits(input), sizes, parity));
  const then = (cause: string, change: (wire: Bits) => Bits): Mistake => ({
    cause,
    apply: (input) => change(sent(input)),
  });
  const eachBlock =
    (change: (block: Bits) => Bits) =>
    (wire: Bits): Bits =>
      concatBytes(chunksOf(wire, blockBits).map(change));
  const mistakes = [
    then(
      'the fill after the parity is left out',
      eachBlock((block) => block.subarray(0, blockBits - fillBits)),
    ),
    then('the fill after the parity is ones', eachBlock(onRange(inverted, blockBits - fillBits))),
    then("the strong parity's session ID is not inverted", onRange(inverted, strongAt, strongAt + ID_BITS)),
    then(
      "the strong parity's session ID is little-endian",
      onRange((id) => reversed(id, 8), strongAt, strongAt + ID_BITS),
    ),
    {
      cause: 'the weak parity is the start of the strong parity, not a code of its own',
      apply: (input: Bits): Bits => {
        const strong = sent(input, { ...layout, weakParity: layout.strongParity }).subarray(0, blockBits - fillBits);
        return concatBytes([strong, sent(input).subarray(strong.length)]);
      },
    },
  ];
  const readStrong = (reader: FieldReader, problem?: string): void =>
    reader.group('strong', () => {
      reader.fixed('sessionId', inverted(bitsOf(sessionId, ID_BITS)), { meaning: 'inverted' });
      reader.data('parity', 8 * layout.strongParity, { problem: () => problem });
      reader.zeros('fill', fillBits);
    });
  const code = reedSolomonStep({
    section: '4.1.2',
    parity: layout.weakParity,
    message,
    codeWith,
    send: (bytes, encode) => withParity(bytes, layout, parity, encode),
    after(reader) {
      reader.zeros('fill', fillBits);
      if (parity === 'both') readStrong(reader);
    },
    mistakes,
  });
  // A repeat holds no bit of its message, which only the decoder can work out.
  const repeat: Step = {
    ...code,
    undo(output) {
      const block = decodeBlock(packBits(output), { modulation, sessionId, parity });
      if (!block.ok) return { bits: filled(0), problem: block.error.message };
      return { bits: unpackBits(encodeBlock(block.value, { modulation, sessionId }), 8 * message) };
    },
    carry: () => [],
    label: (reader, _, { problem }) => readStrong(reader, problem),
    isAtFault: undefined,
  };
  const crc = crcStep({ section: '4.1.1', code: CRC16_WINMOR, inputBits: 8 * message - CRC16_WINMOR.width });
  return {
    section: '6.2.3',
    fields: (reader) => readBlock(reader, layout, sessionId),
    steps: [crc, parity === 'strong' ? repeat : code],
  };
}

/** Its output has the phase advance of each symbol, in one bit more than the symbol. */
function trellisStep({ modulation }: TrellisOptions): Step {
  const { symbolBits } = BLOCK_LAYOUTS[modulation];
  const width = symbolBits + 1;
  const numbersOf = (bits: Bits, size: number): Uint8Array => Uint8Array.from(chunksOf(bits, size), numberOf);
  const joined = (numbers: Uint8Array, size: number): Bits =>
    concatBytes(Array.from(numbers, (number) => bitsOf(number, size)));
  const apply = (input: Bits): Bits => joined(stepsOfSymbols(numbersOf(input, symbolBits)), width);
  const changing = (cause: string, change: (step: number) => number): Mistake => ({
    cause,
    apply: (input) => joined(numbersOf(apply(input), width).map(change), width),
  });
  return {
    name: 'convolve',
    section: 'appendix B',
    subject: 'the trellis code',
    repairs: width,
    apply,
    undo: (output) => ({ bits: joined(decodeAdvances(numbersOf(output, width), phasesOf(modulation)), symbolBits) }),
    carry(bit) {
      const first = bit + Math.floor(bit / symbolBits);
      return bit % symbolBits === symbolBits - 1 ? [first, first + 1] : [first];
    },
    label: (reader) => reader.data('steps', reader.remaining, { meaning: `phase advances of ${width} bits each` }),
    *mistakes() {
      yield changing(
        'the coded bits choose the phase in binary order, not by the Gray code',
        (step) => step ^ ((step >> 1) & 1),
      );
      yield changing('the phase turns the wrong way', (step) => -step);
      yield {
        cause: 'the phases are sent, not their advances',
        apply: (input) => joined(runningSums(numbersOf(apply(input), width)), width),
      };
      yield {
        cause: 'the symbols take the least significant bit of each byte first',
        apply: (input) => apply(lsbFirst(input)),
      };
      yield {
        cause: "a symbol's first bit is the coded one, not its last",
        apply: (input) => apply(reversedIn(input, symbolBits)),
      };
      for (const [cause, encode] of convolutionalMistakes({
        constraint: CONSTRAINT,
        polynomials: POLYNOMIALS,
        tail: filled(0),
      })) {
        const wrong = (input: Bits): Bits => {
          const symbols = numbersOf(input, symbolBits);
          const pairs = numbersOf(encode(symbols.map((symbol) => symbol & 1)), 2);
          return joined(
            pairs.map((pair, i) => (pair ^ (pair >> 1)) + 4 * (symbols[i] >> 1)),
            width,
          );
        };
        yield { cause, apply: wrong };
      }
    },
  };
}

function runningSums(numbers: Uint8Array): Uint8Array {
  const sums = numbers.slice();
  for (let i = 1; i < sums.length; i++) sums[i] += sums[i - 1];
  return sums;
}

export function traceTrellis(_: Uint8Array, options: TrellisOptions): Part {
  const steps = [trellisStep(options), unpackStep(BLOCK_LAYOUTS[options.modulation].symbolBits + 1)];
  return { section: '4.1.3', fields: (reader) => reader.data('data'), steps };
}
