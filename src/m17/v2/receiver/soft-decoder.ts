// Soft-decision decoding of one frame: Viterbi for its contents and maximum likelihood for its Golay words. A link
// setup that fails its CRC gets CRC-aided list Viterbi decoding.
import type { Bytes, Fresh } from '../../../core/arrays.js';
import { packBits } from '../../../core/bits.js';
import { lazy } from '../../../core/lazy.js';
import { fail, ok, type Result } from '../../../core/result.js';
import { checkSamples } from '../../../dsp/samples.js';
import { SOFT_SCALE } from '../../receiver/likelihood.js';
import type { Frame } from '../frame.js';
import { packetFrameOf, streamFrameOf } from '../frame-contents.js';
import type { Lich } from '../lich.js';
import { isSetup, readSetup } from '../link-setup.js';
import { codes } from '../puncturing.js';
import { FRAME_SYMBOLS, type FrameKind, PAYLOAD_BITS, patterns } from '../sync.js';
import { decodeLich } from './lich-decoder.js';
import { noiseOf, softBitsOf } from './soft-bits.js';

/** How many readings a CRC chooses among. Each is another chance in 65,536 that a wrong one passes. */
export const LIST_SIZE = 8;

/** The soft value of a hard bit, which is taken to be wrong once in a hundred. */
const HARD = Math.round(SOFT_SCALE * 4.6);

const scratch = /* @__PURE__ */ lazy(() => new Int8Array(PAYLOAD_BITS));

/** The most likely code words of a frame. */
export interface Decoded {
  readonly kind: FrameKind;
  /** The 368 soft type 3 bits that they came from. */
  readonly soft: Int8Array;
  readonly contents: Bytes;
  /** Only a stream frame has one. */
  readonly lich?: Lich;
  readonly corrected: number;
}

/**
 * Reads the 192 soft symbols of a frame, sync burst first, with levels of ±1 and ±3. It gives the most likely frame
 * whatever the symbols are, unless a link setup fails its CRC: it is `createReceiver` that tells frames from noise.
 */
export function decodeSoftFrame(symbols: Float32Array): Result<Fresh<Frame>> {
  if (checkSamples('symbols', symbols).length !== FRAME_SYMBOLS) {
    return fail('bad-length', `a frame has ${FRAME_SYMBOLS} symbols, but has ${symbols.length}`);
  }
  return frameOf(decodeCodes(nearestKind(symbols), softBitsOf(symbols, 1, noiseOf(symbols), scratch())));
}

/** The most likely frame, given its 368 hard type 3 bits. */
export function correctErrors(kind: FrameKind, bits: Uint8Array): Result<Fresh<Frame>> {
  const soft = Int8Array.from(bits, (bit) => (bit ? HARD : -HARD));
  return frameOf(decodeCodes(kind, soft));
}

export function decodeCodes(kind: FrameKind, soft: Int8Array): Decoded {
  const lich = kind === 'stream' ? decodeLich(soft) : undefined;
  const { value: contents, corrected } = codes()[kind].decode(soft);
  return { kind, soft, contents, lich, corrected: corrected + (lich?.corrected ?? 0) };
}

export function frameOf({ kind, soft, contents, lich, corrected }: Decoded): Result<Fresh<Frame>> {
  if (lich) return ok(streamFrameOf(lich, contents), corrected);
  if (kind === 'packet') return ok(packetFrameOf(contents), corrected);
  if (kind === 'bert') return ok({ kind, data: contents }, corrected);
  if (isSetup(contents)) return ok({ kind: 'lsf', ...readSetup(contents, 0) }, corrected);
  const found = codes()
    .lsf.list(soft, LIST_SIZE)
    .find(({ bits }) => isSetup(packBits(bits)));
  if (found) return ok({ kind: 'lsf', ...readSetup(packBits(found.bits), 0) }, found.corrected);
  return fail('bad-checksum', `none of the ${LIST_SIZE} most likely readings of a link setup frame passes its CRC`);
}

function nearestKind(symbols: Float32Array): FrameKind {
  const { lsf, packet } = patterns();
  let likeLsf = 0;
  let likePacket = 0;
  for (let i = 0; i < lsf.length; i++) {
    likeLsf += (symbols[i] || 0) * lsf[i];
    likePacket += (symbols[i] || 0) * packet[i];
  }
  // The stream and BERT bursts are these two turned over.
  if (Math.abs(likeLsf) >= Math.abs(likePacket)) return likeLsf > 0 ? 'lsf' : 'stream';
  return likePacket > 0 ? 'packet' : 'bert';
}
