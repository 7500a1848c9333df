// What the files in targets/ are made of. Each exports `targets`, and is found by its place.
import { fromHex } from '../../src/core/hex.js';
import { CodecError, unwrap } from '../../src/core/index.js';
import type { Random } from '../../src/core/random.js';
import { decodeVectorFile } from '../../src/vectors/file.js';
import { readBytes, vectorFiles } from '../support/files.js';
import { cut } from '../support/stage.js';

export interface Target {
  name: string;
  /** Valid inputs, each with the options that it needs. */
  seeds: { input: unknown; options?: unknown }[];
  run(input, options, random: Random): void;
  /** Cases in one round. */
  weight: number;
}

const cases = vectorFiles()
  .map((name) => unwrap(decodeVectorFile(readBytes(name))))
  .flatMap(({ codec, cases }) => cases.map((each) => ({ codec, ...each })));

/** The valid wires of some codecs. */
export const wires = (...codecs: string[]) =>
  cases
    .filter(({ codec, rejected }) => codecs.includes(codec) && !rejected)
    .map(({ wire, options }) => ({ input: fromHex(wire), options }));
export const inputs = (...list) => list.map((input) => ({ input }));
export const converted = (seeds, convert) =>
  seeds.map(({ input, options }) => ({ input: convert(input, options), options }));

/** A decoder must give a result, and not throw. */
export function decoder(name: string, seeds, read, weight = 100): Target {
  const run = (input, options) => {
    const result = read(input, options);
    if (result.ok ? result.value === undefined : !(result.error instanceof CodecError)) throw new Error('not a result');
  };
  return { name, seeds, run, weight };
}

/** A stage gets packets one by one, and anything else in random chunks. */
export function stage(name: string, seeds, create, weight: number): Target {
  const run = (input, options, random) => {
    const instance = create(options);
    const chunks = Array.isArray(input) ? input : cut(input, random.integer(0, 0xffff), 2 + (input.length >> 3));
    for (const chunk of chunks) instance.push(chunk);
    instance.flush();
  };
  return { name, seeds, run, weight };
}
