// Frames, streams and networks for the AMR tests and benchmarks.
import fc from 'fast-check';
import { decodeRtp, decodeStorage, encodeRtp, unwrap } from '../../src/amr/index.js';
import { createRandom } from '../../src/core/random.js';
import { encodeDatagram, encodePcap } from '../../src/formats/index.js';
import { randomFrame } from '../../src/vectors/codecs/amr-frames.js';
import { readBytes } from './files.js';

export { randomFrame };

export const ALL_MODES = 'vectors/samples/speech-all-modes.amr';
export const DTX = 'vectors/samples/speech-dtx.amr';
export const framesIn = (path: string) => unwrap(decodeStorage(readBytes(path))).frames;

export const seeded = fc.nat().map(createRandom);

export const framesOf = (types: number[], wideband = false, random = createRandom(1)) =>
  types.map((type) => randomFrame(random, type, wideband));
export const steady = (count: number, type = 7) => framesOf(new Array(count).fill(type));

/** Speech that changes mode, with pauses and stray no-data frames where asked for. It starts and ends with speech. */
export function randomSpeech(random, count: number, { wideband = false, pauses = false } = {}) {
  const noise = wideband ? 9 : 8;
  const types = [];
  for (let mode = random.integer(0, noise - 1); types.length < count || types.at(-1) >= noise; ) {
    if (random.chance(0.2)) mode = random.integer(0, noise - 1);
    if (pauses && types.length > 0 && random.chance(0.1)) {
      const length = random.integer(1, 22);
      const isDtx = random.chance(0.7);
      for (let i = 0; i < length; i++) types.push(isDtx && (i === 0 || i % 8 === 3) ? noise : 15);
    }
    types.push(mode);
  }
  return framesOf(types, wideband, random);
}

/** Loses, copies and delays packets. None is overtaken by more than `reorder` others. */
export function network(random, packets, { loss = 0, burst = 1, copies = 0, reorder = 0 }) {
  const timed = [];
  let losing = false;
  for (const [i, packet] of packets.entries()) {
    // Two states, so that `loss` of the packets go in bursts whose mean length is `burst`.
    losing = burst === 1 ? random.chance(loss) : random.chance(losing ? 1 - 1 / burst : loss / burst / (1 - loss));
    for (let n = losing ? 0 : random.chance(copies) ? 2 : 1; n > 0; n--)
      timed.push([i + reorder * random.float(), packet]);
  }
  return timed.sort((a, b) => a[0] - b[0]).map(([, packet]) => packet);
}

export const without = (packets, ...lost: number[]) => packets.filter((_, i) => !lost.includes(i));
export const range = (start: number, count: number) => Array.from({ length: count }, (_, i) => start + i);

export const headerOf = (packet: Uint8Array) => unwrap(decodeRtp(packet));
export const changed = (packet: Uint8Array, change) => encodeRtp({ ...headerOf(packet), ...change(headerOf(packet)) });

export const slotsIn = (events) => events.filter(({ event }) => event === 'frame');
export const bare = (events) => slotsIn(events).map(({ type, data, quality }) => ({ type, data, quality }));

const LETTERS = {
  received: 'r',
  recovered: 'R',
  partial: 'p',
  silent: '.',
  lost: 'x',
  restart: '|',
  error: '!',
  late: 'L',
};
/** One letter for each event: r received, R recovered, p partial, . silent, x lost, | restart, ! error, L late. */
export const picture = (events) => events.map(({ event, status }) => LETTERS[status ?? event] ?? '').join('');

/** The slots that claim something untrue of the frames that were sent from timestamp `origin` on. */
export function untrueSlots(events, sent, { origin = 0, ticks = 160, channels = 1 } = {}) {
  return slotsIn(events).filter(({ status, timestamp, channel, type, data, quality, known }) => {
    const frame = sent[(((timestamp - origin) >>> 0) / ticks) * channels + channel];
    if (!frame) return true;
    if (status === 'lost') return data.length > 0;
    if (type !== frame.type || data.length !== frame.data.length) return true;
    if (status === 'partial') return quality || data.some((byte, i) => byte !== (frame.data[i] & known[i]));
    return quality !== frame.quality || data.some((byte, i) => byte !== frame.data[i]);
  });
}

export const datagramOf = (payload: Uint8Array, from = 5004, to = 6000) => ({
  time: 0,
  source: { address: '192.0.2.1', port: from },
  destination: { address: '192.0.2.1', port: to },
  payload,
});

/** A capture of datagrams, or of bare payloads on the default ports. */
export const captureOf = (items) =>
  encodePcap(items.map((item) => encodeDatagram(item.payload ? item : datagramOf(item))));
