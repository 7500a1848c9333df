// Streams of the 2000 draft that are hard for its solver.
import { createPacketizer, decodePayload, encodePayload } from '../../src/amr/draft2000/index.js';
import { changed, framesOf, headerOf, network } from './amr.js';

/** What a hard stream is made from. Each part is drawn by itself, so that a search can change one at a time. */
export const TRAITS = {
  seed: (random) => random.integer(0, 1e6),
  types: (random) => random.pick([[7], [0, 7], [0, 1, 2], [0, 1, 2, 3, 4, 5, 6, 7], [0, 3, 5, 7, 7, 7, 8, 15]]),
  depth: (random) => random.pick([2, 3, 6, 10, 14, 15, 'default', 'changing']),
  octets: (random) => random.pick([undefined, 12, 31, 61, 127]),
  framesPerPacket: (random) => random.pick([1, 1, 2, 4, 15]),
  loss: (random) => random.pick([0.05, 0.15, 0.3, 0.45]),
  burst: (random) => random.pick([1, 3, 10]),
  reorder: (random) => random.pick([0, 0, 5, 40]),
  maxFramesPerPacket: (random) => random.pick([undefined, 1]),
  fault: (random) => random.pick(['none', 'bits', 'quality', 'timestamps', 'sequence']),
};

const FAULTS = {
  none: (packet) => packet,
  bits: (packet, random) => packet.with(random.integer(0, 17) % packet.length, random.integer(0, 255)),
  quality: (packet) => {
    const { value } = decodePayload(headerOf(packet).payload, { redundancy: true });
    return changed(packet, () => ({ payload: encodePayload({ ...value, quality: false }, { redundancy: true }) }));
  },
  timestamps: (packet, random) =>
    changed(packet, ({ timestamp }) => ({ timestamp: timestamp + 160 * random.integer(1, 9) })),
  sequence: (packet, random) => changed(packet, ({ sequence }) => ({ sequence: sequence + random.integer(1, 9) })),
};

/** The packets of `slots` frames, as they arrive. */
export function hardStream(traits, random, slots: number) {
  const { types, depth, octets, framesPerPacket, fault } = traits;
  const parity = () =>
    depth === 'default' ? depth : { depth: depth === 'changing' ? random.integer(1, 15) : depth, octets };
  const packetizer = createPacketizer({ parity: parity(), framesPerPacket });
  const frames = framesOf(
    Array.from({ length: slots }, () => random.pick(types)),
    false,
    random,
  );
  const packets = frames.flatMap((frame) => {
    packetizer.setParity(parity());
    return packetizer.push(frame);
  });
  return network(random, packets, traits).map((packet) =>
    random.chance(0.1) ? FAULTS[fault](packet, random) : packet,
  );
}
