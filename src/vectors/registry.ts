import { show } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import type { Codec } from './codec.js';
import { amrCodecs } from './codecs/amr.js';
import { ardopCodecs } from './codecs/ardop.js';
import { fecCodecs } from './codecs/fec.js';
import { m17Codecs } from './codecs/m17.js';
import { winmorCodecs } from './codecs/winmor.js';

/** Every codec that has vectors. */
export const registry: readonly Codec[] = [...fecCodecs, ...m17Codecs, ...amrCodecs, ...winmorCodecs, ...ardopCodecs];

/** The entry with this name. An unknown name throws `unsupported`. */
export function findCodec(name: string): Codec {
  const codec = registry.find((entry) => entry.name === name);
  if (codec) return codec;
  const names = registry.map((entry) => entry.name).join(', ');
  throw new CodecError('unsupported', `unknown codec ${show(name)}; the codecs are ${names}`);
}
