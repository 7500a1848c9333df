import { InvalidArgumentError } from 'commander';
import { fromHex } from '../../core/hex.js';

type Parser<T> = (text: string) => T;

/** Parses an option as a whole number from `min` to `max`, in decimal or with `0x`. */
export function integer(min: number, max: number): Parser<number> {
  return (text) => {
    const value = /^([+-]?\d+|0x[\da-f]+)$/i.test(text.trim()) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

/** Parses an option as a number from `min` to `max`. A minus sign pasted from a document works too. */
export function decimal(min: number, max: number): Parser<number> {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text.replace('−', '-'));
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a number from ${min} to ${max}.`);
  };
}

/** Parses an option as one of a list of words or numbers, in any letter case. */
export function choice<const T extends string | number>(choices: readonly T[]): Parser<T> {
  return (text) => {
    const found = choices.find((each) => `${each}`.toLowerCase() === text.trim().toLowerCase());
    if (found !== undefined) return found;
    throw new InvalidArgumentError(`It must be one of ${choices.join(', ')}.`);
  };
}

/** Parses an option as bytes in hex. */
export const hexBytes: Parser<Uint8Array> = (text) => {
  try {
    return fromHex(text);
  } catch (error) {
    throw new InvalidArgumentError(`The ${(error as Error).message}.`);
  }
};
