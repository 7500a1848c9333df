// What session descriptions, in the capture or in a file, say of the streams.
import { decodeSdp } from '../../amr/rfc4867/sdp.js';
import { attempt, ok } from '../../core/result.js';
import { decodeText } from '../../core/text.js';
import type { Endpoint } from '../../formats/udp.js';
import { inputError } from '../io/exit.js';
import { nameOf, readWhole } from '../io/input.js';
import { type Reading, readingOfMedia } from './reading.js';

const MAX_SDP_BYTES = 1 << 20;

/** The reading of each payload type in an SDP file. */
export async function readSdpFile(path: string): Promise<Map<number, Reading>> {
  const bytes = await readWhole(path, MAX_SDP_BYTES);
  const media = attempt(() => decodeSdp(decodeText(bytes)));
  if (!media.ok) throw inputError(`${nameOf(path)}: ${media.error.message}`);
  if (media.value.length === 0) throw inputError(`${nameOf(path)} has no a=rtpmap line for AMR or AMR-WB`);
  return new Map(media.value.map((each) => [each.payloadType, readingOfMedia(each)]));
}

const MAX_ENTRIES = 100_000;

/** The session descriptions that SIP or MGCP messages carry over UDP. */
export class Signalling {
  /** By the port that is to receive, and the payload type. Addresses are left out, since NAT changes them. */
  private readonly readings = new Map<string, Reading>();

  add(payload: Uint8Array): void {
    const bytes = Buffer.from(payload.buffer, payload.byteOffset, payload.length);
    if (!bytes.includes('a=rtpmap') || this.readings.size >= MAX_ENTRIES) return;
    for (const section of bytes.toString('latin1').split(/^(?=m=)/m)) {
      const port = /^m=audio (\d+)/.exec(section)?.[1];
      const media = port === undefined ? ok([]) : decodeSdp(section);
      for (const each of media.ok ? media.value : [])
        this.readings.set(`${port} ${each.payloadType}`, readingOfMedia(each));
    }
  }

  readingAt({ port }: Endpoint, payloadType: number): Reading | undefined {
    return this.readings.get(`${port} ${payloadType}`);
  }
}
