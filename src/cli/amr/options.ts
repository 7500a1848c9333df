// The options that say how payloads are packed.
import { Option } from 'commander';
import { FORMATS, PACKINGS, type Reading, readingOfMedia } from '../../amr/capture/reading.js';
import { decodeSdp } from '../../amr/rfc4867/sdp.js';
import { attempt } from '../../core/result.js';
import { decodeText } from '../../core/text.js';
import { choice } from '../io/arguments.js';
import { inputError } from '../io/exit.js';
import { nameOf, readWhole } from '../io/input.js';

/** The `--format` option of both commands. */
export function formatOption(description: string): Option {
  return new Option('--format <name>', `${FORMATS.join(' or ')} ${description}`).argParser(choice(FORMATS));
}

/** The `--packing` option of both commands. */
export function packingOption(description: string): Option {
  return new Option('--packing <name>', `${PACKINGS.join(' or ')} ${description}`).argParser(choice(PACKINGS));
}

const MAX_SDP_BYTES = 1 << 20;

/** The reading of each payload type in an SDP file. */
export async function readSdpFile(path: string): Promise<Map<number, Reading>> {
  const bytes = await readWhole(path, MAX_SDP_BYTES);
  const media = attempt(() => decodeSdp(decodeText(bytes)));
  if (!media.ok) throw inputError(`${nameOf(path)}: ${media.error.message}`);
  if (media.value.length === 0) throw inputError(`${nameOf(path)} has no a=rtpmap line for AMR or AMR-WB`);
  return new Map(media.value.map((each) => [each.payloadType, readingOfMedia(each)]));
}
