import { z } from 'zod';
import type { Random } from '../../core/random.js';
import type { Setup } from '../../m17/v2/link-setup.js';
import { packType } from '../../m17/v2/type.js';
import { hex } from '../fields.js';

export const address = z.string().describe('a callsign, @ALL, #NAME, or 0x and 12 hex digits');

/** The two addresses that every packet and link setup starts with. */
export const addresses = { destination: address, source: address };

export function randomCallsign(random: Random): string {
  const letters = (count: number): string =>
    Array.from({ length: count }, () => random.pick('ABCDEFGHIJKLMNOPQRSTUVWXYZ')).join('');
  const base = `${letters(random.integer(1, 2))}${random.integer(0, 9)}${letters(random.integer(1, 3))}`;
  return base + random.pick(['', '', '-1', '-15', '/M']);
}

export function randomAddresses(random: Random): { destination: string; source: string } {
  return { destination: random.chance(0.3) ? '@ALL' : randomCallsign(random), source: randomCallsign(random) };
}

/** The link setup data of version 2. */
export const setupFields = { ...addresses, type: z.number().describe('the 16 bits of TYPE'), meta: hex };

export function randomSetup(random: Random, mode: 'packet' | 'stream'): Setup {
  const type = packType({ mode, dataType: mode === 'stream' ? 'voice' : 'reserved', can: random.integer(0, 15) });
  return { ...randomAddresses(random), type, meta: random.bytes(14) };
}
