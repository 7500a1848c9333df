// Short systematic block codes as stages: Golay and Hamming.
import { parityOf } from '../../../core/bits.js';
import { concatBytes } from '../../../core/bytes.js';
import type { Result } from '../../../core/result.js';
import { decodeGolay, encodeGolay } from '../../../fec/golay.js';
import { decodeHamming, encodeHamming } from '../../../fec/hamming.js';
import {
  type Bits,
  bitsOf,
  chunksOf,
  differences,
  filled,
  fit,
  inverted,
  lsbFirst,
  numberOf,
  onRange,
  reversed,
} from '../bit-strings.js';
import type { Mistake, Step } from '../trace.js';

/** A rate-1/2 code whose word is the data and then as many check bits, the last of which makes the parity even. */
interface BlockCode {
  readonly name: string;
  readonly title: string;
  readonly dataBits: number;
  encode(value: number): number;
  decode(word: number): Result<number>;
  /** The generators of the cyclic codes that go by the same name. */
  readonly generators: readonly number[];
}

export const GOLAY: BlockCode = {
  name: 'golay',
  title: 'Golay',
  dataBits: 12,
  encode: encodeGolay,
  decode: decodeGolay,
  generators: [0xc75, 0xae3],
};
export const HAMMING: BlockCode = {
  name: 'hamming',
  title: 'Hamming',
  dataBits: 4,
  encode: encodeHamming,
  decode: decodeHamming,
  generators: [0xb, 0xd],
};

/** The stage that turns the first bits into `words` words. The others pass by. */
export function blockCodeStep(section: string, code: BlockCode, words = 1): Step {
  const { name, title, dataBits } = code;
  const [inputBits, wordBits, outputBits] = [words * dataBits, 2 * dataBits, 2 * words * dataBits];
  const encode = (data: Bits): Bits => bitsOf(code.encode(numberOf(data)), wordBits);
  const checkOf = (data: Bits): Bits => encode(data).subarray(dataBits);
  const all = (change: (data: Bits[]) => Bits[]): ((input: Bits) => Bits) =>
    onRange((bits) => concatBytes(change(chunksOf(bits, dataBits))), 0, inputBits);
  const each = (words: string, wordOf: (data: Bits) => ArrayLike<number>[]): Mistake => ({
    cause: `the ${title} ${words}`,
    apply: all((data) => data.map((bits) => concatBytes(wordOf(bits)))),
  });
  const apply = all((data) => data.map(encode));
  const read = (word: Bits): Result<number> => code.decode(numberOf(fit(word, wordBits)));

  return {
    name,
    section,
    subject: `the ${title} code`,
    repairs: 1,
    takes: dataBits,
    apply,
    undo(output) {
      let problem: string | undefined;
      const data = chunksOf(output.subarray(0, outputBits), wordBits).map((word) => {
        const value = read(word);
        if (!value.ok) problem ??= value.error.message;
        return value.ok && word.length === wordBits ? bitsOf(value.value, dataBits) : word.subarray(0, dataBits);
      });
      return { bits: concatBytes([...data, output.subarray(outputBits)]), problem };
    },
    carry: (bit) => [bit + Math.min(words, Math.floor(bit / dataBits)) * dataBits],
    label(reader) {
      for (let i = 0; i < words; i++) {
        const value = read(reader.peek(wordBits));
        reader.number(words > 1 ? `words[${i}]` : 'word', wordBits, {
          meaning: `${dataBits} bits and their ${dataBits} check bits`,
          problem: () => !value.ok && value.error.message,
        });
      }
    },
    *mistakes() {
      yield each('check bits are sent before the data', (data) => [checkOf(data), data]);
      yield each('check bits are zeros', (data) => [data, filled(dataBits)]);
      yield each('check bits are backwards', (data) => [data, reversed(checkOf(data))]);
      yield each('check bits are inverted', (data) => [data, inverted(checkOf(data))]);
      yield each('word is sent least significant bit first', (data) => [reversed(encode(data))]);
      yield each('word is little-endian', (data) => [reversed(encode(data), 8)]);
      yield each("code's matrix has its rows in the opposite order", (data) => [data, checkOf(reversed(data))]);
      yield each("code's parity bit is odd", (data) => [
        encode(data).subarray(0, -1),
        inverted(encode(data).subarray(-1)),
      ]);
      yield each("code's parity bit is always 0", (data) => [encode(data).subarray(0, -1), [0]]);
      yield each("code's parity bit is sent first", (data) => [
        encode(data).subarray(-1),
        encode(data).subarray(0, -1),
      ]);
      yield each("code's parity bit is missing, and a zero comes first", (data) => [[0], encode(data).subarray(0, -1)]);
      for (const generator of code.generators) {
        yield each(`code uses the generator 0x${generator.toString(16)}`, (data) => {
          let rest = numberOf(data) << (dataBits - 1);
          for (let shift = dataBits - 1; shift >= 0; shift--)
            if (rest >> (shift + dataBits - 1)) rest ^= generator << shift;
          return [data, bitsOf(rest, dataBits - 1), [parityOf(rest) ^ parityOf(numberOf(data))]];
        });
      }
      if (words === 1) return;
      const whole = (words: string, change: (input: Bits) => Bits): Mistake => ({
        cause: `the ${title} ${words}`,
        apply: change,
      });
      yield whole(
        'code is left out, and zeros fill its place',
        onRange((bits) => fit(bits, outputBits), 0, inputBits),
      );
      yield whole(
        'words are in the opposite order',
        all((data) => data.map(encode).reverse()),
      );
      yield whole(
        'check bits all follow the data',
        all((data) => [...data, ...data.map(checkOf)]),
      );
      yield whole('code takes the least significant bit of each byte first', (input) =>
        apply(onRange(lsbFirst, 0, inputBits)(input)),
      );
      yield whole('words are sent with the least significant bit of each byte first', (input) =>
        onRange(lsbFirst, 0, outputBits)(apply(input)),
      );
    },
    // Damage would not keep to these words, when so many bits lie beside them.
    isAtFault(found, right) {
      const places = differences(found, right);
      return (
        right.length > 2 * outputBits && places.length >= outputBits / 6 && places.every((place) => place < outputBits)
      );
    },
  };
}
