// ECDSA verification of a stream's digest, as section 3.2.5 has it, with a verdict for a stream that has holes.
import { concatBytes, copyBytes } from '../../../core/bytes.js';
import { DIGEST_BYTES, nextDigest, SIGNATURE_BYTES, SIGNATURE_FRAME_NUMBER, type Verifier } from '../digest.js';
import type { SignatureEvent } from './events.js';

/** Gathers the digest and the signature of one signed stream. */
export class SignatureReader {
  private digest = new Uint8Array(DIGEST_BYTES);
  private readonly parts: Uint8Array[] = [];
  private due = 0;
  private whole = true;

  /** Takes a payload as it was on the air. True if it is a part of the signature. */
  push(number: number, payload: Uint8Array): boolean {
    if (number >= SIGNATURE_FRAME_NUMBER) {
      this.parts[number - SIGNATURE_FRAME_NUMBER] = copyBytes(payload);
      return true;
    }
    this.whole &&= number === this.due++;
    this.digest = nextDigest(this.digest, payload);
    return false;
  }

  /** Notes that the digest lacks some of the stream. */
  miss(): void {
    this.whole = false;
  }

  verdict(source: string, verify?: Verifier): SignatureEvent {
    const { digest } = this;
    const signature = concatBytes(this.parts.filter(Boolean));
    if (signature.length < SIGNATURE_BYTES) return { event: 'signature', verdict: 'incomplete', digest };
    let verdict: SignatureEvent['verdict'] = this.whole && this.due > 0 ? 'unchecked' : 'incomplete';
    if (verify && verdict === 'unchecked') verdict = verify(digest, signature, source) ? 'valid' : 'invalid';
    return { event: 'signature', verdict, digest, signature };
  }
}
