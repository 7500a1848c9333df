// Section 8.2: the media type parameters as lines of SDP.
import { checkBoolean, checkInteger, checkList, checkNumber, refuse, show } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { attempt, fail, ok, type Result } from '../../core/result.js';
import { MAX_CHANNELS, NARROWBAND, WIDEBAND } from '../frame-types.js';
import { formatOf, MAX_INTERLEAVING, modesOf, type SessionOptions } from './format.js';

/** One AMR payload type of a session. It serves as the options of a payload codec, packetizer or depacketizer. */
export interface MediaFormat extends SessionOptions {
  /** The number that RTP headers carry for it. */
  readonly payloadType: number;
  /** `mode-change-period`: modes may change at every frame, or only at every second. */
  readonly modeChangePeriod?: 1 | 2;
  /** `mode-change-capability`: 2 if the sender can keep to a period of 2. */
  readonly modeChangeCapability?: 1 | 2;
  /** `mode-change-neighbor`: whether a mode may change only to the next in the set. */
  readonly modeChangeNeighbor?: boolean;
  /** `max-red`: the most milliseconds between a frame and its last repeat. */
  readonly maxRed?: number;
  /** `a=ptime`: the preferred milliseconds of speech in a packet. */
  readonly ptime?: number;
  /** `a=maxptime`: the most milliseconds of speech in a packet. */
  readonly maxptime?: number;
  /** The flags that are written as `=0` while they are off, since an answer returns them unchanged (section 8.3.1). */
  readonly statedOff?: readonly ('octetAlign' | 'crc' | 'robustSorting' | 'modeChangeNeighbor')[];
}

/** The longest session description, in characters. */
const MAX_LENGTH = 1 << 20;
const MAX_MS = 65535;
/** SDP allows a packet time to have a fraction. */
const MIN_PACKET_MS = 0.001;
const DECIMAL = /^\d+(\.\d+)?$/;

/** Parameters of `a=fmtp` that are 0 or 1, and those that are numbers, with their ranges. */
const FLAGS = [
  ['octet-align', 'octetAlign'],
  ['crc', 'crc'],
  ['robust-sorting', 'robustSorting'],
  ['mode-change-neighbor', 'modeChangeNeighbor'],
] as const;
const NUMBERS = [
  ['interleaving', 'interleaving', 1, MAX_INTERLEAVING],
  ['mode-change-period', 'modeChangePeriod', 1, 2],
  ['mode-change-capability', 'modeChangeCapability', 1, 2],
  ['max-red', 'maxRed', 0, MAX_MS],
] as const;
const TIMES = ['ptime', 'maxptime'] as const;

/** Writes the `a=rtpmap` line of a payload type, and any `a=fmtp`, `a=ptime` and `a=maxptime`, each ended by CRLF. */
export function encodeSdp(media: MediaFormat): string {
  const { band, channels, octetAlign } = formatOf(media);
  const type = checkInteger('payloadType', media.payloadType, 0, 127);
  const statedOff = checkList('statedOff', media.statedOff ?? []);
  const parameters: string[] = [];
  for (const [name, key] of FLAGS) {
    if (key === 'octetAlign' ? octetAlign : checkBoolean(key, media[key] ?? false)) parameters.push(`${name}=1`);
    else if (statedOff.includes(key)) parameters.push(`${name}=0`);
  }
  for (const [name, key, min, max] of NUMBERS) {
    if (media[key] !== undefined) parameters.push(`${name}=${checkInteger(key, media[key], min, max)}`);
  }
  if (media.modeSet !== undefined) parameters.push(`mode-set=${modesOf(media)}`);
  const lines = [`a=rtpmap:${type} ${band.name}/${band.sampleRate}/${channels}`];
  if (parameters.length > 0) lines.push(`a=fmtp:${type} ${parameters.join('; ')}`);
  for (const key of TIMES)
    if (media[key] !== undefined) lines.push(`a=${key}:${checkNumber(key, media[key], MIN_PACKET_MS, MAX_MS)}`);
  return lines.map((line) => `${line}\r\n`).join('');
}

/**
 * Reads the AMR and AMR-WB payload types of a session description, or of just its attribute lines, in any letter case
 * and spacing. Other codecs and unknown parameters are passed over.
 */
export function decodeSdp(text: string): Result<MediaFormat[]> {
  if (typeof text !== 'string') refuse('text', 'a string', text);
  if (text.length > MAX_LENGTH) {
    return fail('over-limit', `a session description may have ${MAX_LENGTH} characters, but has ${text.length}`);
  }
  return attempt(() => ok(sectionsOf(text).flatMap(readSection)));
}

/** The attributes of one media section, by `ptime`, `rtpmap:97` and the like. Payload types are local to a section. */
type Section = Map<string, string>;

function sectionsOf(text: string): Section[] {
  const sections: Section[] = [new Map()];
  for (const line of text.toLowerCase().split(/[\r\n]+/)) {
    const plain = line.trim().replace(/\s+/g, ' ');
    if (/^m ?=/.test(plain)) sections.push(new Map());
    const match = /^a ?= ?(?:(rtpmap|fmtp) ?: ?(\d+)|(ptime|maxptime) ?:)(.*)/.exec(plain);
    if (!match) continue;
    const [, name, type, time, value] = match;
    const section = sections[sections.length - 1];
    const key = time ?? `${name}:${Number(type)}`;
    section.set(key, name === 'fmtp' ? `${section.get(key) ?? ''};${value}` : value.replaceAll(' ', ''));
  }
  return sections;
}

function readSection(section: Section): MediaFormat[] {
  return [...section].flatMap(([key, value]) => {
    const [attribute, type] = key.split(':');
    const [name, rate, channels = '1'] = value.split('/');
    const band = [NARROWBAND, WIDEBAND].find((each) => each.name.toLowerCase() === name);
    if (attribute !== 'rtpmap' || !band) return [];
    if (rate !== undefined) numberIn(`the clock rate of ${band.name}`, rate, band.sampleRate, band.sampleRate);
    const media: Record<string, unknown> = {
      payloadType: numberIn('the payload type', type, 0, 127),
      wideband: band === WIDEBAND,
      channels: numberIn('the number of channels', channels, 1, MAX_CHANNELS),
      octetAlign: false,
      ...readParameters(section.get(`fmtp:${type}`) ?? '', band.comfortNoise - 1),
    };
    for (const time of TIMES) {
      const given = section.get(time);
      if (given !== undefined) media[time] = numberIn(time, given, MIN_PACKET_MS, MAX_MS, DECIMAL);
    }
    return media as unknown as MediaFormat;
  });
}

function readParameters(text: string, highestMode: number): Record<string, unknown> {
  const given = new Map<string, string>();
  for (const pair of text.replace(/ ?([=,]) ?/g, '$1').split(/[; ]+/)) {
    // Early drafts wrote a flag with no value, and some gateways still do.
    const [name, value = '1'] = pair.split('=');
    given.set(name, value);
  }
  const found: Record<string, unknown> = {};
  for (const [name, key] of FLAGS) if (given.has(name)) found[key] = numberIn(name, given.get(name), 0, 1) === 1;
  for (const [name, key, min, max] of NUMBERS)
    if (given.has(name)) found[key] = numberIn(name, given.get(name), min, max);
  const modes = given.get('mode-set')?.split(',');
  if (modes) found.modeSet = [...new Set(modes.map((mode) => numberIn('each of mode-set', mode, 0, highestMode)))];
  // Section 8.1: each of these implies octet-aligned operation.
  if (found.crc || found.robustSorting || found.interleaving) found.octetAlign = true;
  const statedOff = FLAGS.map(([, key]) => key).filter((key) => found[key] === false);
  if (statedOff.length > 0) found.statedOff = statedOff;
  return found;
}

function numberIn(name: string, text: string | undefined, min: number, max: number, form = /^\d+$/): number {
  const value = form.test(text ?? '') ? Number(text) : Number.NaN;
  if (value >= min && value <= max) return value;
  throw new CodecError(
    'bad-format',
    `${name} must be ${min === max ? min : `from ${min} to ${max}`}, but is ${show(text)}`,
  );
}
