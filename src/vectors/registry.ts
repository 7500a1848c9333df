import { show } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import type { Codec } from './codec.js';
import { amrCodecs } from './codecs/amr.js';
import { ardopCodecs } from './codecs/ardop.js';
import { fecCodecs } from './codecs/fec.js';
import { m17Codecs } from './codecs/m17.js';
import { winmorCodecs } from './codecs/winmor.js';
import type { Machine } from './machine.js';
import { amrMachines } from './machines/amr.js';
import { winmorMachines } from './machines/winmor.js';

/** Every codec that has vectors. */
export const registry: readonly Codec[] = [...fecCodecs, ...m17Codecs, ...amrCodecs, ...winmorCodecs, ...ardopCodecs];

/** Everything with memory that has vectors. */
export const machines: readonly Machine[] = [...amrMachines, ...winmorMachines];

/** What a vector file can be for. */
export type Subject = Codec | Machine;

/** The codec with this name. An unknown name throws `unsupported`. */
export function findCodec(name: string): Codec {
  const subject = findSubject(name);
  if ('encode' in subject) return subject;
  throw new CodecError('unsupported', `${name} has memory and no wire of its own; only the vector commands take it`);
}

/** The codec or machine with this name. An unknown name throws `unsupported`. */
export function findSubject(name: string): Subject {
  const subject = [...registry, ...machines].find((entry) => entry.name === name);
  if (subject) return subject;
  const [codecs, sequences] = [registry, machines].map((list) => list.map((entry) => entry.name).join(', '));
  const known = `the codecs are ${codecs}; and with memory, ${sequences}`;
  throw new CodecError('unsupported', `unknown codec ${show(name)}; ${known}`);
}
