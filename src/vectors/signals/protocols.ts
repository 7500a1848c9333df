// The protocols that have test signals.
import { drain } from '../../core/chain.js';
import { checkChoice, checkObject } from '../../core/check.js';
import { toHex } from '../../core/hex.js';
import { createAudioReader } from '../../formats/audio.js';
import type { Air } from './air.js';
import { ardopAir } from './ardop.js';
import { m17Air } from './m17.js';
import type { SignalManifest } from './manifest.js';
import { winmorAir } from './winmor.js';

const AIRS: readonly Air[] = [m17Air, winmorAir, ardopAir];

/** The protocols that have test signals, with the modes of each. */
export function listSignals(): { protocol: string; modes: string[] }[] {
  return AIRS.map(({ name, modes }) => ({ protocol: name, modes: [...modes] }));
}

/** A protocol, which must have this mode. */
export function findAir(protocol: string, mode?: string): Air {
  const names = AIRS.map(({ name }) => name);
  const air = AIRS[names.indexOf(checkChoice('protocol', protocol, names))];
  if (mode !== undefined) checkChoice('mode', mode, air.modes);
  return air;
}

/** What airwire's own receiver finds in a file of a set, as the lines that `scoreSignal` takes. */
export function receiveSignal(manifest: Pick<SignalManifest, 'protocol' | 'mode'>, wav: Uint8Array): string {
  const { protocol, mode } = checkObject('manifest', manifest);
  const air = findAir(protocol, mode);
  const audio = drain(createAudioReader({ sampleRate: air.sampleRate }), wav);
  return air
    .receive(mode, audio)
    .map((payload) => `${toHex(payload)}\n`)
    .join('');
}
