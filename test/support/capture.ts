// Calls, and what senders and networks do to them, for the tests of `airwire/amr/capture`.
import { extractCapture } from '../../src/amr/capture/index.js';
import * as draft from '../../src/amr/draft2000/index.js';
import { decodeRtp, decodeStorage, unwrap } from '../../src/amr/index.js';
import * as rfc from '../../src/amr/rfc4867/index.js';
import { concatBytes, uintBytes } from '../../src/core/bytes.js';
import { encodeDatagram, encodePcap } from '../../src/formats/index.js';

export const A = { address: '192.0.2.1', port: 40000 };
export const B = { address: '192.0.2.2', port: 50000 };
export const C = { address: '192.0.2.3', port: 60000 };
export const EPOCH = 1_700_000_000;

/** The packets of some frames as fields that a test can change, each with the time at which it is complete. */
export function call(frames, { format = 'rfc4867', source = A, destination = B, start = 0, ...options } = {}) {
  const packetizer = (format === 'rfc4867' ? rfc : draft).createPacketizer({ ssrc: 1, ...options });
  const timed = (wires, i: number) =>
    wires.map((wire) => {
      const time = EPOCH + start + 0.02 * Math.floor(i / (options.channels ?? 1));
      return { ...unwrap(decodeRtp(wire)), time, source, destination };
    });
  return [
    ...frames.flatMap((frame, i) => timed(packetizer.push(frame), i)),
    ...timed(packetizer.flush(), frames.length - 1),
  ];
}

/** Packets of another codec, 20 ms apart. */
export const stream = (payloads, { ticks = 160, ...fields } = {}) =>
  payloads.map((payload, i) => ({
    ...{ ssrc: 1, payloadType: 96, sequence: i, timestamp: ticks * i, payload },
    ...{ time: EPOCH + 0.02 * i, source: A, destination: B, ...fields },
  }));

/** Changes the packets from `from` up to `to`. */
export const edit = (packets, change, from = 0, to = Infinity) =>
  packets.map((packet, i) => (i >= from && i < to ? { ...packet, ...change(packet, i) } : packet));

export const byTime = (...lists) => lists.flat().sort((a, b) => a.time - b.time);

export const sdpText = (media: string, { address, port } = B) =>
  `SIP/2.0 200 OK\r\n\r\nv=0\r\nc=IN IP4 ${address}\r\nm=audio ${port} ${media.replaceAll('\n', '\r\n')}\r\n`;

/** A SIP message with the session description of an endpoint. `media` begins with the profile. */
export const sdp = (media: string, endpoint = B, time = EPOCH - 1) => ({
  wire: new TextEncoder().encode(sdpText(media, endpoint)),
  ...{ time, source: { ...endpoint, port: 5060 }, destination: { ...A, port: 5060 } },
});

/** Any number is taken modulo its field, and any payload type is allowed. */
export const wireOf = ({ wire, marker, payloadType, sequence, timestamp, ssrc, payload }) =>
  wire ??
  concatBytes([
    [0x80, (marker ? 0x80 : 0) | payloadType],
    ...[uintBytes(sequence & 0xffff, 2), uintBytes(timestamp >>> 0, 4), uintBytes(ssrc, 4), payload],
  ]);

export const frameOf = (item) => (item.data ? item : encodeDatagram({ ...item, payload: wireOf(item) }));
export const pcapOf = (items) => encodePcap(items.map(frameOf));

/** An Ethernet frame with an IPv4 packet of any protocol. */
export function ipFrame(protocol: number, body, time = EPOCH) {
  const header = [
    0x45,
    0,
    ...uintBytes(20 + body.length, 2),
    0,
    0,
    0,
    0,
    64,
    protocol,
    0,
    0,
    192,
    0,
    2,
    1,
    192,
    0,
    2,
    2,
  ];
  return { linkType: 1, time, data: concatBytes([new Uint8Array(12), [8, 0], header, body]) };
}

export const tcpFrame = (sequence: number, data, time = EPOCH) =>
  ipFrame(
    6,
    concatBytes([[2, 42, 156, 64], uintBytes(sequence, 4), [0, 0, 0, 1, 0x50, 0x18, 255, 255, 0, 0, 0, 0], data]),
    time,
  );

export const isBalanced = ({ packets, used, copies, leftOut }) =>
  packets === used + copies + Object.values<number>(leftOut).reduce((sum, count) => sum + count, 0);

/** Extracts, and requires that every packet is accounted for. `frames` has those of each storage file. */
export async function extract(items, options = {}) {
  const report = unwrap(await extractCapture(Array.isArray(items) ? pcapOf(items) : items, options));
  if (![report, ...report.streams].every(isBalanced)) throw new Error('the counts do not add up');
  const findings = [...report.streams.flatMap((each) => each.findings), ...report.findings];
  return {
    ...report,
    frames: report.files
      .filter(({ kind }) => kind === 'storage')
      .map(({ bytes }) => unwrap(decodeStorage(bytes)).frames),
    codes: [...new Set(findings.map(({ code }) => code))],
    words: findings.map(({ message }) => message).join('\n'),
  };
}
