// What session descriptions, in the capture or in a file, say of the streams.

import { ok } from '../../core/result.js';
import type { Endpoint } from '../../formats/udp.js';
import { decodeSdp } from '../rfc4867/sdp.js';
import { type Reading, readingOfMedia } from './reading.js';

const MAX_ENTRIES = 100_000;

/** The session descriptions that SIP or MGCP messages carry over UDP. */
export class Signalling {
  /** By the port that is to receive, and the payload type. Addresses are left out, since NAT changes them. */
  private readonly readings = new Map<string, Reading>();

  add(payload: Uint8Array): void {
    const text = new TextDecoder('latin1').decode(payload);
    if (!text.includes('a=rtpmap') || this.readings.size >= MAX_ENTRIES) return;
    for (const section of text.split(/^(?=m=)/m)) {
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
