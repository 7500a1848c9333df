import { z } from 'zod';
import { fromHex } from '../core/hex.js';
import { attempt, ok } from '../core/result.js';

/** Bytes: hex in a file, a `Uint8Array` in the library. */
export const hex = z
  .string()
  .transform((text, context): Uint8Array => {
    const bytes = attempt(() => ok(fromHex(text)));
    if (bytes.ok) return bytes.value;
    context.addIssue({ code: 'custom', message: bytes.error.message });
    return z.NEVER;
  })
  .describe('bytes as hex');

/** The options of a codec that has none. */
export const noOptions = z.strictObject({});
