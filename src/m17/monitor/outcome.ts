import { CodecError } from '../../core/errors.js';
import { type AnyEvent, opensStream } from './narrator.js';

/** Decides whether `m17 decode` has succeeded. Lost frames are normal on the air; a wrong key or signature is not. */
export class Outcome {
  /** Whether there was any sign of M17. */
  heard = false;
  private readonly mustBeSigned: boolean;
  private delivered = false;
  /** Whether this transmission has given anything that no valid signature has vouched for. */
  private unsigned = false;
  private firstError?: CodecError;
  private refusal?: string;

  constructor(mustBeSigned: boolean) {
    this.mustBeSigned = mustBeSigned;
  }

  note(event: AnyEvent): void {
    this.heard = true;
    if (['voice', 'data', 'packet', 'bert'].includes(event.event) && !opensStream(event)) {
      this.delivered = true;
      this.unsigned = this.mustBeSigned;
    } else if (event.event === 'error') {
      this.firstError ??= event.error;
      if (event.error.code === 'bad-key') this.refusal ??= event.error.message;
    } else if (event.event === 'signature' && this.mustBeSigned) {
      this.unsigned = false;
      if (event.verdict !== 'valid') this.refusal ??= `a stream's signature is ${event.verdict}`;
    } else if (event.event === 'end' && this.unsigned) {
      this.refusal ??= '--public-key was given, but a transmission is not signed';
    }
  }

  /** Throws if the command has failed. */
  check(): void {
    if (this.refusal) throw new CodecError('bad-key', this.refusal);
    if (!this.delivered && this.firstError)
      throw new CodecError(this.firstError.code, `heard M17, but could not read it: ${this.firstError.message}`);
  }
}
