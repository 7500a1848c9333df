import { z } from 'zod';
import { refuse } from '../../core/check.js';
import { type BlockOptions, decodeBlock, encodeBlock } from '../../winmor/block.js';
import { BLOCK_LAYOUTS, MODULATIONS, PSK_MODULATIONS } from '../../winmor/modes.js';
import { decodeTrellis, encodeTrellis } from '../../winmor/trellis.js';
import { phasesOf } from '../../winmor/trellis-code.js';
import { defineCodec } from '../codec.js';
import { changeBytes, cutShort } from '../damage.js';
import { hex } from '../fields.js';
import { traceBlock, traceTrellis } from '../traces/winmor-data.js';

function blockOptions({ withParity, ...options }: BlockOptions & { withParity?: boolean }): BlockOptions {
  if (withParity === undefined) return options;
  if (options.parity !== undefined) refuse('parity', 'left out when there is withParity', options.parity);
  return { ...options, parity: withParity ? 'both' : 'weak' };
}

export const blockCodec = defineCodec({
  name: 'winmor.block',
  summary: 'A PSN with its data, and the bytes of one carrier of a data frame',
  options: z.strictObject({
    modulation: z.enum(MODULATIONS),
    sessionId: z.number(),
    withParity: z.boolean().optional().describe('whether the strong-parity block follows; default false'),
    parity: z.enum(['weak', 'strong', 'both']).optional().describe('in place of withParity; strong is a repeat alone'),
  }),
  value: z.strictObject({ psn: z.number(), data: hex }),
  encode: (value, options) => encodeBlock(value, blockOptions(options)),
  decode: (wire, options) => decodeBlock(wire, blockOptions(options)),
  trace: (_, options) => traceBlock(blockOptions(options)),
  recipes: (random) =>
    MODULATIONS.flatMap((modulation) => {
      const { data, weakParity, strongParity, fill, bytes } = BLOCK_LAYOUTS[modulation];
      const options = { modulation, sessionId: random.integer(0, 0xffff) };
      const both = { ...options, withParity: true };
      const value = { psn: random.integer(1, 254), data: random.bytes(data) };
      const short = { psn: 255, data: random.bytes(random.integer(1, 15)) };
      const weak = (count: number): ReturnType<typeof changeBytes> => changeBytes(random, count, { end: bytes - fill });
      const strong = changeBytes(random, strongParity / 2, { end: bytes - fill - weakParity });
      const foreign = (): Uint8Array => encodeBlock(value, { ...options, sessionId: options.sessionId ^ 0x100 });
      return [
        { note: 'a padded block with the highest PSN', options, value: short },
        { note: 'a full block and its strong parity', options: both, value },
        { note: 'the strong parity alone', options: { ...options, parity: 'strong' as const }, value: short },
        { note: 'the filler of an unused carrier', options, value: { psn: 0, data: new Uint8Array() } },
        { note: "the weak code's limit", options, value, damage: weak(weakParity / 2) },
        { note: "the strong code's limit", options: both, value, damage: strong },
        { note: "past the weak code's limit", options, value, damage: weak(weakParity / 2 + 1), rejected: true },
        { note: "another session's block", options, value, damage: foreign, rejected: true },
        { note: 'cut short', options, value, damage: cutShort, rejected: true },
        { note: 'too much data', options, value: { psn: 1, data: random.bytes(data + 1) }, rejected: true },
        { note: 'a PSN of 9 bits', options, value: { ...short, psn: 256 }, rejected: true },
      ];
    }),
});

export const trellisCodec = defineCodec({
  name: 'winmor.tcm',
  summary: 'Bytes, and the phase advance of each symbol in steps of 360° / M, one in each byte',
  options: z.strictObject({ modulation: z.enum(PSK_MODULATIONS) }),
  value: hex,
  encode: (value, options) => encodeTrellis(value, options),
  decode: (wire, options) => decodeTrellis(wire, options),
  trace: traceTrellis,
  recipes: (random) => [
    ...PSK_MODULATIONS.flatMap((modulation) => {
      const options = { modulation };
      const phases = phasesOf(modulation);
      const value = random.bytes(BLOCK_LAYOUTS[modulation].bytes);
      // No tail protects the last symbols, and errors close together can outweigh the code.
      const nudge = (wire: Uint8Array): Uint8Array => {
        for (let at = random.integer(0, 39); at < wire.length - 40; at += 40) {
          wire[at] = (wire[at] + random.pick([1, phases - 1])) % phases;
        }
        return wire;
      };
      const overflow = (wire: Uint8Array): Uint8Array => wire.fill(phases, 0, 1);
      return [
        { note: 'a few bytes', options, value: random.bytes(3) },
        { note: 'a whole block', options, value },
        { note: 'ones', options, value: new Uint8Array(6).fill(0xff) },
        { note: 'every 40th phase is one step off', options, value, damage: nudge },
        { note: 'a step of a whole turn', options, value, damage: overflow, rejected: true as const },
        { note: 'not whole bytes', options, value, damage: cutShort, rejected: true as const },
      ];
    }),
    { note: 'not whole symbols', options: { modulation: '16psk' as const }, value: random.bytes(4), rejected: true },
  ],
});
