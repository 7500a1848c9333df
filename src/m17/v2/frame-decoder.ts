// The way back from section 2.2, Forward Error Correction, for all four kinds of frame.

import type { Fresh } from '../../core/arrays.js';
import { packBits, unpackBits } from '../../core/bits.js';
import { copyBytes, readUint } from '../../core/bytes.js';
import { checkBytes } from '../../core/check.js';
import { hexDigits } from '../../core/hex.js';
import { lazy } from '../../core/lazy.js';
import { type Failure, fail, ok, type Result, type Success } from '../../core/result.js';
import { checkSamples } from '../../dsp/samples.js';
import { decodeGolay } from '../../fec/golay.js';
import { SOFT_SCALE } from '../receiver/likelihood.js';
import type { Frame, LinkSetupFrame, PacketFrame, StreamFrame } from './frame.js';
import { interleave } from './interleaver.js';
import { counterIn, decodeLich, SUPERFRAME_FRAMES, WORD_BITS, WORD_STARTS } from './lich.js';
import { isSetup, readSetup } from './link-setup.js';
import { codes } from './puncturing.js';
import { randomize } from './randomizer.js';
import { noiseOf, softBitsOf } from './receiver/soft-bits.js';
import {
  FRAME_BYTES,
  FRAME_KINDS,
  FRAME_SYMBOLS,
  type FrameKind,
  PAYLOAD_BITS,
  patterns,
  SYNC_BURSTS,
} from './sync.js';

/** How many readings a CRC chooses among. Each is another chance in 65,536 that a wrong one passes. */
export const LIST_SIZE = 8;

/** The soft value of a hard bit, which is taken to be wrong once in a hundred. */
const HARD = Math.round(SOFT_SCALE * 4.6);

const scratch = /* @__PURE__ */ lazy(() => new Int8Array(PAYLOAD_BITS));

/**
 * Reads the 48 bytes of a frame, and corrects what it can. Only a link setup frame has a CRC, so too much damage to
 * another kind can give a wrong value. `corrected` counts bits.
 */
export function decodeFrame(wire: Uint8Array): Result<Fresh<Frame>> {
  if (checkBytes('wire', wire).length !== FRAME_BYTES) {
    return fail('bad-length', `a frame is ${FRAME_BYTES} bytes long, but is ${wire.length}`);
  }
  const sync = readUint(wire, 0, 2);
  const kind = FRAME_KINDS.find((each) => SYNC_BURSTS[each] === sync);
  if (!kind)
    return fail('bad-format', `sync burst must be 0x55f7, 0xff5d, 0x75ff or 0xdf55, but is 0x${hexDigits(sync, 4)}`);
  const bits = interleave(randomize(unpackBits(wire.subarray(2))));
  const fault = kind === 'stream' ? lichFault(bits) : undefined;
  return (
    fault ??
    readFrame(
      kind,
      Int8Array.from(bits, (bit) => (bit ? HARD : -HARD)),
    )
  );
}

/**
 * Reads the 192 soft symbols of a frame, sync burst first, with levels of ±1 and ±3. It gives the most likely frame
 * whatever the symbols are, unless a link setup fails its CRC: it is `createReceiver` that tells frames from noise.
 */
export function decodeSoftFrame(symbols: Float32Array): Result<Fresh<Frame>> {
  if (checkSamples('symbols', symbols).length !== FRAME_SYMBOLS) {
    return fail('bad-length', `a frame has ${FRAME_SYMBOLS} symbols, but has ${symbols.length}`);
  }
  return readFrame(nearestKind(symbols), softBitsOf(symbols, 1, noiseOf(symbols), scratch()));
}

/** The frame in 368 soft type 3 bits. */
export function readFrame(kind: FrameKind, soft: Int8Array): Result<Fresh<Frame>> {
  if (kind === 'lsf') return readLinkSetupFrame(soft);
  if (kind === 'stream') return readStreamFrame(soft);
  const { value, corrected } = codes()[kind].decode(soft);
  return ok(kind === 'packet' ? packetFrameOf(value) : { kind, data: value }, corrected);
}

/** The packet frame in its 26 bytes of contents. */
export function packetFrameOf(contents: Uint8Array): Fresh<PacketFrame> {
  const metadata = contents[25];
  return { kind: 'packet', chunk: copyBytes(contents, 0, 25), last: metadata >= 0x80, counter: (metadata >> 2) & 0x1f };
}

function readStreamFrame(soft: Int8Array): Success<Fresh<StreamFrame>> {
  const lich = decodeLich(soft);
  const { value: contents, corrected } = codes().stream.decode(soft);
  const frame: Fresh<StreamFrame> = {
    kind: 'stream',
    lichChunk: lich.chunk,
    lichCounter: lich.counter,
    frameNumber: readUint(contents, 0, 2) & 0x7fff,
    last: contents[0] >= 0x80,
    payload: copyBytes(contents, 2),
  };
  return ok(frame, lich.corrected + corrected);
}

function readLinkSetupFrame(soft: Int8Array): Result<Fresh<LinkSetupFrame>> {
  const { value, corrected } = codes().lsf.decode(soft);
  if (isSetup(value)) return ok({ kind: 'lsf', ...readSetup(value, 0) }, corrected);
  const found = codes()
    .lsf.list(soft, LIST_SIZE)
    .find(({ bits }) => isSetup(packBits(bits)));
  if (found) return ok({ kind: 'lsf', ...readSetup(packBits(found.bits), 0) }, found.corrected);
  return fail('bad-checksum', `none of the ${LIST_SIZE} most likely readings of a link setup frame passes its CRC`);
}

function numberIn(bits: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let i = start; i < end; i++) value = (value << 1) | bits[i];
  return value;
}

/** Hard bits cannot choose between the words that lie four bits away, so such a LICH is refused. */
function lichFault(bits: Uint8Array): Failure | undefined {
  const words = WORD_STARTS.map((start) => decodeGolay(numberIn(bits, start, start + WORD_BITS)));
  const broken = words.find((word) => !word.ok);
  if (broken) return fail('uncorrectable', `LICH: ${broken.error.message}`);
  const counter = words[3].ok ? counterIn(words[3].value << 12) : 0;
  return counter < SUPERFRAME_FRAMES ? undefined : fail('bad-format', `LICH counter must be 0 to 5, but is ${counter}`);
}

function nearestKind(symbols: Float32Array): FrameKind {
  const { lsf, packet } = patterns();
  let [likeLsf, likePacket] = [0, 0];
  for (let i = 0; i < lsf.length; i++) {
    likeLsf += (symbols[i] || 0) * lsf[i];
    likePacket += (symbols[i] || 0) * packet[i];
  }
  // The stream and BERT bursts are these two turned over.
  if (Math.abs(likeLsf) >= Math.abs(likePacket)) return likeLsf > 0 ? 'lsf' : 'stream';
  return likePacket > 0 ? 'packet' : 'bert';
}
