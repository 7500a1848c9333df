// What the session descriptions in a capture say of its streams, whatever protocol carries them.
import type { Endpoint } from '../../formats/udp.js';
import { decodeSdp } from '../rfc4867/sdp.js';
import { type Reading, readingOfMedia } from './reading.js';

/** What a session description says of one payload type. */
export interface Agreement {
  /** The encoding's name, as it is written. Absent for a type that is listed with no `a=rtpmap`. */
  readonly name?: string;
  readonly clockRate?: number;
  /** The values of `a=rtpmap` and `a=fmtp`. */
  readonly text?: string;
  /** Whether the profile is SRTP's. */
  readonly secure: boolean;
  /** Whether it is AMR, also under RFC 2198. It then has a reading, unless its parameters are not valid. */
  readonly isAmr?: boolean;
  readonly reading?: Reading;
}

/** An `m=audio` section. */
interface Offer {
  /** The packet that it came in. */
  readonly number: number;
  readonly address: string | undefined;
  readonly types: ReadonlyMap<number, Agreement>;
}

const MEDIA_LINE = 'm=audio ';
const MAX_OFFERS = 100_000;
/** The latest offers of a port that are kept. */
const MAX_PER_PORT = 1000;
const MAX_CONNECTIONS = 1000;
/** How much of a TCP connection's text is kept, for a description that goes on in the next segment. */
const MAX_TEXT = 8192;

/** Whether the bytes hold the first line of an audio section. */
export function hasSdp(bytes: Uint8Array): boolean {
  for (let at = bytes.indexOf(0x3d, 1); at > 0; at = bytes.indexOf(0x3d, at + 1)) {
    if (bytes[at - 1] === 0x6d && String.fromCharCode(...bytes.subarray(at - 1, at + 7)) === MEDIA_LINE) return true;
  }
  return false;
}

/** The session descriptions so far. */
export class Signalling {
  /** It grows with each one. */
  count = 0;
  private readonly byPort = new Map<number, Offer[]>();
  private readonly connections = new Map<string, { next: number; text: string; number: number }>();
  private readonly decoder = new TextDecoder();

  addDatagram(bytes: Uint8Array, number: number): void {
    this.read(this.decoder.decode(bytes), number);
  }

  /** Takes a TCP segment. A description that goes on from earlier ones is read again, in place of its first part. */
  addSegment(connection: string, sequence: number, bytes: Uint8Array, number: number): void {
    const held = this.connections.get(connection);
    const behind = held ? (held.next - sequence) | 0 : -1;
    if (behind >= bytes.length && behind < MAX_TEXT) return;
    this.connections.delete(connection);
    const isText = bytes.subarray(-8).every((byte) => byte < 0x7f && byte >= 9);
    if (!isText && !hasSdp(bytes)) return;
    const before = held && behind >= 0 && behind < bytes.length ? held : undefined;
    const text = (before?.text ?? '') + this.decoder.decode(bytes.subarray(before ? behind : 0));
    const first = before?.text.includes(MEDIA_LINE) ? before.number : number;
    const [oldest, ...later] = text.split(/^(?=v=0)/m);
    this.read(oldest, first);
    for (const description of later) this.read(description, number);
    const rest = later.at(-1) ?? oldest;
    const kept = rest.length <= MAX_TEXT ? rest : rest.slice(-MEDIA_LINE.length);
    this.connections.set(connection, { next: sequence + bytes.length, text: kept, number: later[0] ? number : first });
    if (this.connections.size > MAX_CONNECTIONS)
      this.connections.delete(this.connections.keys().next().value as string);
  }

  /**
   * What was agreed for a payload type at packet `number`, or failing that, next after it. The receiver's description
   * counts before the sender's, and one with the right address before one with only the port, which NAT leaves.
   */
  agreementFor(source: Endpoint, destination: Endpoint, payloadType: number, number: number): Agreement | undefined {
    const offersAt = ({ address, port }: Endpoint, exact: boolean): Offer[] =>
      (this.byPort.get(port) ?? []).filter(
        (each) => each.types.has(payloadType) && (!exact || each.address === address),
      );
    const offers = [offersAt(destination, true), offersAt(source, true), offersAt(destination, false)].find(
      ({ length }) => length > 0,
    );
    return (offers?.findLast((each) => each.number <= number) ?? offers?.[0])?.types.get(payloadType);
  }

  private read(text: string, number: number): void {
    if (!text.includes(MEDIA_LINE)) return;
    const addressIn = (part: string): string | undefined => /^c=IN IP[46] ([^\s/]+)/m.exec(part)?.[1].toLowerCase();
    let sessionAddress: string | undefined;
    for (const section of text.split(/^(?=m=|v=0)/m)) {
      if (!section.startsWith('m=')) sessionAddress = addressIn(section);
      const [, port, profile, list] = /^m=audio (\d+)\S* (\S+)(.*)/.exec(section) ?? [];
      if (port === undefined || this.count >= MAX_OFFERS) continue;
      const offers = this.byPort.get(Number(port))?.filter((each) => each.number !== number) ?? [];
      const types = agreementsIn(section, list.match(/\d+/g) ?? [], profile.includes('SAVP'));
      offers.push({ number, address: addressIn(section) ?? sessionAddress, types });
      this.byPort.set(Number(port), offers.slice(-MAX_PER_PORT));
      this.count++;
    }
  }
}

function agreementsIn(section: string, listed: readonly string[], secure: boolean): Map<number, Agreement> {
  const values = new Map<string, string>();
  for (const [, name, type, value] of section.matchAll(/^a=(rtpmap|fmtp): ?(\d+) +(.{0,300})/gim))
    values.set(`${name.toLowerCase()} ${type}`, value.trim());
  const readingOf = (type: string): Reading | undefined => {
    const lines = ['rtpmap', 'fmtp'].map((name) => `a=${name}:${type} ${values.get(`${name} ${type}`) ?? ''}`);
    const media = decodeSdp(lines.join('\n'));
    return media.ok && media.value[0] ? readingOfMedia(media.value[0]) : undefined;
  };
  return new Map(
    listed.slice(0, 128).map((type): [number, Agreement] => {
      const [map, parameters] = [values.get(`rtpmap ${type}`), values.get(`fmtp ${type}`)];
      if (!map) return [Number(type), { secure }];
      const [name, rate] = map.split('/');
      const inner = name.toLowerCase() === 'red' ? readingOf(parameters?.split('/')[0] ?? '') : undefined;
      const reading: Reading | undefined = inner ? { ...inner, framing: 'rfc2198' } : readingOf(type);
      const isAmr = reading !== undefined || /^amr(-wb)?$/i.test(name);
      const text = parameters ? `${map} ${parameters}` : map;
      return [Number(type), { name, clockRate: Number(rate) || undefined, text, secure, isAmr, reading }];
    }),
  );
}
