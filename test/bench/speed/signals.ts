// Valid inputs of any length for the streaming decoders, made with the built package.
import type * as amr from 'airwire/amr';
import * as draft2000 from 'airwire/amr/draft2000';
import * as m17 from 'airwire/m17';
import * as v2 from 'airwire/m17/v2';
import * as winmor from 'airwire/winmor';
import { concat, concatBytes } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';

const random = createRandom(1);
export const many = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, i) => make(i));

/** An input in the pieces that a sound card or a file would give. */
export const chunksOf = (input, size: number) =>
  many(Math.ceil(input.length / size), (i) => input.subarray(i * size, (i + 1) * size));

/** A version 2 voice stream, 25 frames a second, as baseband at 48 kHz. */
export function m17Baseband(seconds: number) {
  const sender = v2.createSender({ destination: '@ALL', source: 'N0CALL' });
  const wire = concatBytes([sender.push(random.bytes(400 * seconds)), sender.flush()]);
  const modulator = m17.createModulator({ sampleRate: 48_000 });
  return concat(Float32Array, [modulator.push(m17.bytesToSymbols(wire)), modulator.flush()]);
}

/** Frames of 15 × 16PSK at 8 kHz, with 0.3 s of silence before each. */
export function winmorAudio(frames: number) {
  const frame = (n: number) => {
    const blocks = many(15, (i) => ({ psn: ((15 * n + i) % 255) + 1, data: random.bytes(96) }));
    return winmor.modulate({ kind: 'data', modulation: '16psk', blocks }, { sessionId: 0x3dfa, bandwidth: 2000 });
  };
  return concat(Float32Array, many(frames, (n) => [new Float32Array(2400), frame(n)]).flat());
}

/** Frames of 12.2 kbit/s: 244 bits. */
export const amrFrames = (count: number): amr.Frame[] =>
  many(count, () => ({ type: 7, quality: true, data: random.bytes(31).fill(0, 30) }));

/** RTP packets of the 2000 draft, with parity of depth 3. */
export function draftPackets(count: number) {
  const packetizer = draft2000.createPacketizer({ parity: { depth: 3 } });
  return amrFrames(count).flatMap((frame) => packetizer.push(frame));
}
