import { z } from 'zod';
import { toHex } from '../../core/hex.js';
import { attempt, ok, type Result } from '../../core/result.js';
import { hex } from '../fields.js';
import { parseFile, parseWith } from '../parse.js';
import type { Conditions } from './air.js';

export const SIGNALS_FORMAT = 'airwire-signals/1';

/** One WAV file of a set of test signals. */
export interface SignalFile extends Conditions {
  /** Its name, beside the manifest. */
  readonly name: string;
  /** All that it holds, as hex, each with the time in seconds at which its frame starts. */
  readonly payloads: readonly { readonly time: number; readonly data: string }[];
}

/** What a set of test signals holds. */
export interface SignalManifest {
  readonly format: 'airwire-signals/1';
  readonly protocol: string;
  readonly mode: string;
  readonly seed: number;
  readonly sampleRate: number;
  /** In words: what `snrDb` means. */
  readonly snr: string;
  /** In words: what a payload is, and whatever else a receiver needs to be told. */
  readonly payload: string;
  readonly files: readonly SignalFile[];
}

const manifestSchema = z.object({
  format: z.literal(SIGNALS_FORMAT),
  protocol: z.string(),
  mode: z.string(),
  seed: z.number(),
  sampleRate: z.number(),
  snr: z.string(),
  payload: z.string(),
  files: z
    .object({
      name: z.string().regex(/^\w[\w.+-]*$/, 'must be a plain file name'),
      snrDb: z.number(),
      offsetHz: z.number(),
      clockPpm: z.number(),
      payloads: z
        .object({ time: z.number(), data: hex.transform(toHex) })
        .array()
        .min(1),
    })
    .array()
    .min(1),
});

/** Reads a manifest from its bytes (UTF-8 or UTF-16, with or without a byte-order mark) or its text. */
export function decodeSignalManifest(input: Uint8Array | string): Result<SignalManifest> {
  return attempt(() =>
    ok(parseWith(manifestSchema, 'manifest', parseFile('manifest of signals', [SIGNALS_FORMAT], input))),
  );
}
