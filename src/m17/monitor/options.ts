import { checkChoice, checkInteger, checkNumber, checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { checkMeta, type SigmfMeta } from '../../formats/sigmf.js';
import { MAX_CHANNELS } from '../../formats/wav-header.js';
import { checkHmacKey } from '../draft2020/voice.js';
import { MAX_IQ_RATE } from '../modem/iq-modulator.js';
import { MIN_SAMPLE_RATE } from '../modem/shaping.js';
import { checkReceiverOptions, type ReceiverOptions } from '../v2/receiver/payload-reader.js';
import { FORMATS, type Format } from './formats.js';

/** The revisions of M17. */
export const REVISIONS = ['v2', 'draft2020'] as const;

/** Options of `createMonitor`. With `verify`, every transmission must be signed. */
export interface MonitorOptions extends ReceiverOptions {
  /** The file's name, for messages and as a hint of its format. */
  readonly name?: string;
  /** Default: by the contents and the name. */
  readonly format?: Format;
  /** Of raw baseband (default 48,000) or raw IQ, in hertz. */
  readonly sampleRate?: number;
  /** In IQ, hear only the signal within 5 kHz of this distance from the middle. Default: all. */
  readonly offsetHz?: number;
  /** The one channel of a WAV file to read, 1 being left. Default: mix them. */
  readonly audioChannel?: number;
  /** The metadata of a .sigmf-data file, from `decodeSigmfMeta` in `airwire/formats`. */
  readonly sigmf?: SigmfMeta;
  /** Default `v2`. */
  readonly revision?: (typeof REVISIONS)[number];
  /** In version 2, hear only transmissions with this channel access number. */
  readonly can?: number;
  /** In the draft, the key of the HMAC. */
  readonly hmacKey?: Uint8Array;
}

/** Options that have been checked. */
export type Settings = MonitorOptions & Required<Pick<MonitorOptions, 'name' | 'revision'>>;

export function settingsOf(options: MonitorOptions): Settings {
  const { name = 'the input', revision = 'v2', format, sampleRate, offsetHz } = checkObject('options', options);
  const { audioChannel, sigmf, can, hmacKey } = options;
  if (typeof name !== 'string') refuse('name', 'a string', name);
  checkChoice('revision', revision, REVISIONS);
  if (format !== undefined) checkChoice('format', format, FORMATS);
  if (sampleRate !== undefined) checkNumber('sampleRate', sampleRate, MIN_SAMPLE_RATE, MAX_IQ_RATE);
  if (offsetHz !== undefined) checkNumber('offsetHz', offsetHz, -MAX_IQ_RATE / 2, MAX_IQ_RATE / 2);
  if (audioChannel !== undefined) checkInteger('audioChannel', audioChannel, 1, MAX_CHANNELS);
  if (sigmf !== undefined) checkMeta(sigmf);
  if (can !== undefined) checkInteger('can', can, 0, 15);
  checkHmacKey(hmacKey);
  if (revision === 'v2') refuseGiven(options, ['hmacKey'], 'is for revision draft2020');
  else refuseGiven(options, ['aes', 'verify', 'can'], 'is not part of draft2020');
  return { ...options, ...checkReceiverOptions(options), name, revision };
}

/** Refuses the options among `names` that were given, as they would have no effect. */
export function refuseGiven(options: MonitorOptions, names: readonly (keyof MonitorOptions)[], reason: string): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw new CodecError('bad-value', `${given} ${reason}`);
}
