import { packBits } from '../../core/bits.js';
import { show } from '../../core/check.js';
import { type Bits, bitsOf, filled, hexNumber, hexOf, numberOf } from './bit-strings.js';

/** Wrong ways to write a field, each under the end of its cause, such as "written in ASCII". */
export type FieldMistakes = Readonly<Record<string, (bits: Bits) => Bits>>;

/** What is said of a field whose value is a `T`. */
export interface Label<T> {
  readonly meaning?: string | ((value: T) => string | undefined);
  /** The check that a value fails, if any. */
  problem?(value: T): string | false | undefined;
  /** Default: that of its group, or of its stage. */
  readonly section?: string;
  /** Its mistakes beyond those of any field. Fields that share this object also make each mistake together. */
  readonly mistakes?: FieldMistakes;
}

/** A field that has been read. */
export interface Piece {
  readonly name: string;
  /** The frame or other group that it is in, or ''. */
  readonly group: string;
  /** A number, a string of bits that only the user understands, or bits that the format fixes. */
  readonly kind: 'number' | 'data' | 'fixed';
  readonly offset: number;
  readonly bits: Bits;
  readonly label: Label<never>;
  readonly section: string | undefined;
  /** How many of its bits lie beyond the end. */
  readonly missing: number;
}

/** The widest field that is shown as a number. */
const NUMBER_BITS = 48;

/**
 * Names the bits of a stage from first to last. It never throws: a field that is cut short says so, and those after
 * it read as zeros and are not listed.
 */
export class FieldReader {
  readonly pieces: Piece[] = [];
  private readonly bits: Bits;
  private at = 0;
  private end: number;
  private prefix = '';
  private section: string | undefined;
  private ended = false;

  constructor(bits: Bits) {
    this.bits = bits;
    this.end = bits.length;
  }

  /** The bits not yet read. */
  get remaining(): number {
    return this.end - this.at;
  }

  /** The next bits, left unread. */
  peek(width: number): Bits {
    return this.bits.subarray(this.at, Math.min(this.end, this.at + width));
  }

  skip(width: number): void {
    this.at += Math.min(width, this.remaining);
  }

  /** An unsigned number of up to 48 bits. */
  number(name: string, width: number, label: Label<number> = {}): number {
    const bits = this.take(name, 'number', width, label);
    return bits.length < width ? 0 : numberOf(bits);
  }

  /** One bit, with what 0 and 1 mean. */
  flag(name: string, clear: string, set: string, mistakes?: FieldMistakes): boolean {
    return this.number(name, 1, { meaning: (bit) => (bit ? set : clear), mistakes }) === 1;
  }

  /** A string of bits: by default, all that are left. */
  data(name: string, width = this.remaining, label: Label<Bits> = {}): Bits {
    return this.take(name, 'data', Math.max(0, width), label);
  }

  /** Bits that must have one value. */
  fixed(name: string, right: Bits, label: Label<Bits> = {}): void {
    const problem = (bits: Bits): string | false =>
      bits.some((bit, i) => bit !== right[i]) && `must be ${right.includes(1) ? wordsFor(right) : 'zeros'}`;
    this.take(name, 'fixed', right.length, { problem, ...label });
  }

  /** The same for a number. */
  constant(name: string, width: number, value: number, label?: Label<Bits>): void {
    this.fixed(name, bitsOf(value, width), label);
  }

  /** Padding, or reserved bits. */
  zeros(name: string, width: number, label?: Label<Bits>): void {
    this.fixed(name, filled(width), label);
  }

  /** Reads fields whose names start with `name`. With a `width`, they have that many bits to themselves. */
  group(
    name: string,
    read: () => void,
    { width, section = this.section }: { width?: number; section?: string } = {},
  ): void {
    const outer = [this.prefix, this.end, this.section] as const;
    const [prefix, end] = outer;
    this.section = section;
    this.prefix = pathOf(prefix, name);
    if (width !== undefined) this.end = Math.min(end, this.at + width);
    read();
    if (width !== undefined) {
      this.finish();
      this.ended = false;
    }
    [this.prefix, this.end, this.section] = outer;
  }

  /** Names whatever no field has taken. */
  finish(): void {
    this.data('unread', this.remaining, { problem: () => 'no field accounts for these bits' });
  }

  private take(name: string, kind: Piece['kind'], width: number, label: Label<never>): Bits {
    const bits = this.peek(width);
    const missing = width - bits.length;
    if (width > 0 && !this.ended) {
      const section = label.section ?? this.section;
      this.pieces.push({ name, group: this.prefix, section, kind, offset: this.at, bits, label, missing });
    }
    this.ended ||= missing > 0;
    this.at += bits.length;
    return bits;
  }
}

/** Reads the numbers of a table of widths, such as `packFields` writes. */
export function readTable<Name extends string>(
  reader: FieldReader,
  widths: Readonly<Record<Name, number>>,
  labels: Partial<Record<NoInfer<Name>, Label<number>>>,
): void {
  for (const name in widths) reader.number(name, widths[name], labels[name]);
}

/** Names joined by dots. */
export function pathOf(...names: (string | undefined)[]): string {
  return names.filter(Boolean).join('.');
}

/** The value, meaning and problem of a field. */
export function describePiece(piece: Piece): { value: number | string; meaning?: string; problem?: string } {
  const { kind, bits, missing } = piece;
  if (missing)
    return { value: hexOf(bits), problem: `cut short: ${missing} of its ${bits.length + missing} bits are missing` };
  const label = piece.label as Label<number | Bits>;
  const read = kind === 'number' ? numberOf(bits) : bits;
  const meaning = typeof label.meaning === 'function' ? label.meaning(read) : label.meaning;
  const problem = label.problem?.(read);
  return {
    value: kind === 'data' || bits.length > NUMBER_BITS ? hexOf(bits) : numberOf(bits),
    ...(meaning && { meaning }),
    ...(problem && { problem }),
  };
}

/** The check of a number's range. */
export function between(least: number, most: number): (value: number) => string | false {
  return (value) => (value < least || value > most) && `must be from ${least} to ${most}`;
}

/** The meaning of a number that a table names. */
export function namedIn(table: Readonly<Record<string, number>>): (value: number) => string | undefined {
  return (value) => Object.keys(table).find((name) => table[name] === value);
}

/** The meaning of bytes that are text. */
export function asText(bits: Bits): string {
  return show(new TextDecoder().decode(packBits(bits)));
}

function wordsFor(bits: Bits): string {
  return bits.length > NUMBER_BITS ? hexOf(bits) : hexNumber(numberOf(bits), bits.length);
}
