import type { z } from 'zod';
import type { Bytes } from '../core/arrays.js';
import type { Random } from '../core/random.js';
import type { Result } from '../core/result.js';
import type { Trace } from './explain/trace.js';

/**
 * How to make one vector case. What is given decides its kind:
 *
 * | Given                         | The case                                       |
 * |-------------------------------|------------------------------------------------|
 * | `value`                       | holds in both directions                       |
 * | `value`, `check: 'encode'`    | encodes, but decodes to another spelling       |
 * | `value`, `damage`             | the damaged wire must still decode to `value`  |
 * | `value`, `rejected`           | the encoder must refuse `value`                |
 * | `value`, `damage`, `rejected` | the decoder must refuse the damaged wire       |
 */
export interface Recipe<Options, Value> {
  /** Why the case exists. */
  readonly note: string;
  readonly options?: Options;
  readonly value: Value;
  /** Turns the encoded value into the bytes to decode. It may change its argument. */
  readonly damage?: (wire: Uint8Array) => Uint8Array;
  readonly check?: 'encode';
  readonly rejected?: true;
}

/** An entry of the registry: all that the vector tools and the command line know of a codec. */
export interface Codec<Options = unknown, Value = unknown> {
  /** The name in vector files, such as `m17.address`. */
  readonly name: string;
  /** One line on what the value and the wire are. */
  readonly summary: string;
  /** The options, as a strict object. */
  readonly options: z.ZodType<Options>;
  /** The shape of a value. Ranges are left to the encoder, so that the cases to refuse test the library. */
  readonly value: z.ZodType<Value>;
  encode(value: NoInfer<Value>, options: NoInfer<Options>): Bytes;
  /** Absent where the wire does not determine the value. */
  decode?(wire: Uint8Array, options: NoInfer<Options>): Result<unknown>;
  /** Its stages and fields, for `explain`. */
  trace(...input: Parameters<Trace<NoInfer<Options>, NoInfer<Value>>>): ReturnType<Trace<Options, Value>>;
  /** One round of cases: typical values, limits, correctable damage and refusals. The first is the shown example. */
  recipes(random: Random): Recipe<NoInfer<Options>, NoInfer<Value>>[];
}

/** Checks an entry against its own schemas, and forgets their types so that entries fit one list. */
export function defineCodec<Options, Value>(codec: Codec<Options, Value>): Codec {
  return codec;
}
