import { createDepacketizer, createPacketizer } from '../../amr/draft2000/index.js';
import { decodeStorage, encodeStorage, unwrap } from '../../amr/index.js';
import type { Conditions, Trip } from './trip.js';

const DEPTH = 3;

/** Sends an `.amr` file as RTP packets with parity, and loses bursts of them. */
export function amrTrip(speech: Uint8Array, { random, damage }: Conditions): Trip {
  const file = unwrap(decodeStorage(speech));
  const packetizer = createPacketizer({ parity: { depth: DEPTH } });
  const packets = [...file.frames.flatMap((frame) => packetizer.push(frame)), ...packetizer.flush()];

  // A burst can be recovered once DEPTH packets have followed it, so the bursts keep that far apart.
  const longest = Math.ceil(DEPTH * damage);
  const lost = new Set<number>();
  for (let at = DEPTH; at + longest + DEPTH < packets.length; at += random.integer(DEPTH, 20)) {
    for (let left = random.integer(1, longest); left > 0; left--) lost.add(at++);
  }

  const depacketizer = createDepacketizer({ redundancy: true });
  const events = packets.flatMap((packet, i) => (lost.has(i) ? [] : depacketizer.push(packet)));
  const frames = [...events, ...depacketizer.flush()].filter((found) => found.event === 'frame');
  const recovered = frames.filter(({ status }) => status === 'recovered');
  const share = ((100 * lost.size) / packets.length).toFixed(0);
  return {
    title: 'AMR over RTP, 2000 draft: speech through packet loss',
    lines: [
      ['sent', `${file.frames.length / 50} s of speech in ${packets.length} packets, with parity of depth ${DEPTH}`],
      ['damaged', `${lost.size} packets lost (${share}%), in bursts of up to ${longest}`],
      ['repaired', `${recovered.length} frames recovered from parity, their modes included`],
    ],
    sent: speech,
    received: encodeStorage({ ...file, frames }),
  };
}
