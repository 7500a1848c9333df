import { CodecError } from '../../core/errors.js';
import type { FailureEvent, MonitorEvent, TransmissionEvent } from './events.js';
import type { Settings } from './options.js';
import { opensStream } from './summary.js';

/** Decides whether an input was read well. Lost frames are normal on the air; a wrong key or signature is not. */
export class Outcome {
  private readonly settings: Settings;
  private format = '';
  private heard = false;
  private delivered = false;
  /** The transmissions under way that have given something, which a signature may have to vouch for. */
  private readonly delivering = new Set<number | undefined>();
  private firstError?: CodecError;
  private keyFault?: CodecError;
  private unsigned?: string;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  note(event: MonitorEvent): void {
    if (event.event === 'input') this.format = event.format;
    if (!('time' in event)) return;
    this.heard = true;
    if (event.event === 'transmission') this.checkSigned(event);
    else if (event.event === 'error') {
      this.firstError ??= event.error;
      if (event.error.code === 'bad-key') this.keyFault ??= event.error;
    } else if (['voice', 'data', 'packet', 'bert'].includes(event.event) && !opensStream(event)) {
      this.delivered = true;
      this.delivering.add(event.transmission);
    }
  }

  /** `passedOver` has the channel access numbers of the transmissions that were left out. */
  failure(passedOver: ReadonlySet<number | undefined>): FailureEvent | undefined {
    const { delivered, firstError, keyFault, unsigned } = this;
    if (!this.heard) return failure(new CodecError('bad-format', this.nothingFound(passedOver)));
    if (unsigned) return failure(new CodecError('bad-key', unsigned));
    if (keyFault) return failure(keyFault, delivered);
    if (delivered || !firstError) return undefined;
    return failure(new CodecError(firstError.code, `heard M17, but could not read it: ${firstError.message}`));
  }

  private checkSigned({ transmission, signature, error }: TransmissionEvent): void {
    const delivered = this.delivering.delete(transmission);
    if (!this.settings.verify || signature === 'valid') return;
    if (signature) this.unsigned ??= `a stream's signature is ${signature}`;
    else if (delivered || error?.code === 'bad-key')
      this.unsigned ??= 'a public key was given, but a transmission is not signed';
  }

  private nothingFound(passedOver: ReadonlySet<number | undefined>): string {
    const { name, revision, can, offsetHz } = this.settings;
    const where = offsetHz === undefined ? name : `${name} at an offset of ${offsetHz} Hz`;
    if (passedOver.size === 0) return `found no M17 of revision ${revision} in ${where}, read as ${this.format}`;
    const others = Array.from(passedOver, (each) => (each === undefined ? 'no known CAN' : `CAN ${each}`));
    return `found no M17 with CAN ${can} in ${where}, only with ${others.join(', ')}`;
  }
}

export function failure(error: CodecError, keep = false): FailureEvent {
  return { event: 'failure', error, keep };
}
