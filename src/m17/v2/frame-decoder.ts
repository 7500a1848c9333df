// The way back from section 2.2, Forward Error Correction, for all four kinds of frame.
import type { Fresh } from '../../core/arrays.js';
import { unpackBits } from '../../core/bits.js';
import { readUint } from '../../core/bytes.js';
import { checkBytes } from '../../core/check.js';
import { hexDigits } from '../../core/hex.js';
import { type Failure, fail, type Result } from '../../core/result.js';
import { decodeGolay } from '../../fec/golay.js';
import type { Frame } from './frame.js';
import { interleave } from './interleaver.js';
import { counterIn, SUPERFRAME_FRAMES, WORD_BITS, WORD_STARTS } from './lich.js';
import { randomize } from './randomizer.js';
import { correctErrors } from './receiver/soft-decoder.js';
import { FRAME_BYTES, FRAME_KINDS, SYNC_BURSTS } from './sync.js';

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
  return (kind === 'stream' && lichFault(bits)) || correctErrors(kind, bits);
}

/** Hard bits cannot choose between the words that lie four bits away, so such a LICH is refused. */
function lichFault(bits: Uint8Array): Failure | undefined {
  const words = WORD_STARTS.map((start) =>
    decodeGolay(bits.subarray(start, start + WORD_BITS).reduce((word, bit) => (word << 1) | bit, 0)),
  );
  const broken = words.find((word) => !word.ok);
  if (broken) return fail('uncorrectable', `LICH: ${broken.error.message}`);
  const counter = words[3].ok ? counterIn(words[3].value << 12) : 0;
  return counter < SUPERFRAME_FRAMES ? undefined : fail('bad-format', `LICH counter must be 0 to 5, but is ${counter}`);
}
