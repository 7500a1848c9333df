// Section 2.8, Stream Mode: preamble, link setup, superframes of six frames, and the end marker.
import type { Bytes } from '../../core/arrays.js';
import { concatBytes, copyBytes } from '../../core/bytes.js';
import { checkBytes } from '../../core/check.js';
import { cutBytes } from '../cutter.js';
import type { Cipher } from '../scrambler.js';
import { DIGEST_BYTES, nextDigest, SIGNATURE_BYTES, SIGNATURE_FRAME_NUMBER, type Signer } from './digest.js';
import { encodeFrame, FRAME_NUMBERS, STREAM_PAYLOAD_BYTES } from './frame.js';
import { LICH_CHUNK_BYTES, SUPERFRAME_FRAMES } from './lich.js';
import { readSetup } from './link-setup.js';
import { endMarker, preamble } from './sync.js';

/** Writes one transmission. */
export class StreamWriter {
  private readonly cipher: Cipher;
  /** The 30-byte link setups that take turns, the next one first. */
  private setups: readonly Uint8Array[];
  private chunks: Uint8Array[] = [];
  private digest: Uint8Array = new Uint8Array(DIGEST_BYTES);
  private sent = 0;
  /** The newest payload, which may turn out to be the last. */
  private held?: Uint8Array;

  constructor(setups: readonly Uint8Array[], cipher: Cipher) {
    this.setups = setups;
    this.cipher = cipher;
  }

  useSetups(setups: readonly Uint8Array[]): void {
    this.setups = setups;
  }

  write(payloads: readonly Uint8Array[]): Bytes {
    return concatBytes(
      payloads.map((payload) => {
        const wire = this.held ? this.payloadFrame(this.held, false) : this.opening();
        this.held = payload;
        return wire;
      }),
    );
  }

  /** The rest of the transmission, which is nothing if it never began. */
  end(sign?: Signer): Bytes {
    if (!this.held) return new Uint8Array();
    const last = this.payloadFrame(this.held, sign === undefined);
    const signature = sign ? checkBytes('signature', sign(copyBytes(this.digest)), SIGNATURE_BYTES) : new Uint8Array();
    const parts = cutBytes(signature, STREAM_PAYLOAD_BYTES);
    const signed = parts.map((part, i) => this.frame(part, SIGNATURE_FRAME_NUMBER + i, i === parts.length - 1));
    return concatBytes([last, ...signed, endMarker()]);
  }

  private opening(): Bytes {
    return concatBytes([preamble('lsf'), encodeFrame({ kind: 'lsf', ...readSetup(this.setups[0], 0) })]);
  }

  private payloadFrame(clear: Uint8Array, last: boolean): Bytes {
    const frameNumber = this.sent % FRAME_NUMBERS;
    const payload = this.cipher(clear, frameNumber);
    this.digest = nextDigest(this.digest, payload);
    return this.frame(payload, frameNumber, last);
  }

  private frame(payload: Uint8Array, frameNumber: number, last: boolean): Bytes {
    const lichCounter = this.sent++ % SUPERFRAME_FRAMES;
    if (lichCounter === 0) {
      const [setup, ...others] = this.setups;
      this.chunks = cutBytes(setup, LICH_CHUNK_BYTES);
      this.setups = [...others, setup];
    }
    return encodeFrame({
      kind: 'stream',
      lichChunk: this.chunks[lichCounter],
      lichCounter,
      frameNumber,
      last,
      payload,
    });
  }
}
