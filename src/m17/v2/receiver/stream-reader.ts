// Section 3.2, Stream Mode: from the frames of one stream to its speech and data.
import { copyBytes } from '../../../core/bytes.js';
import type { Result } from '../../../core/result.js';
import { Backlog } from '../../receiver/backlog.js';
import { MOST_DROPPED } from '../../receiver/receiving.js';
import type { Cipher } from '../../scrambler.js';
import { SIGNATURE_FRAME_NUMBER, type Verifier } from '../digest.js';
import { cipherFor, type Keys } from '../encryption.js';
import { FRAME_NUMBERS } from '../frame.js';
import type { Setup } from '../link-setup.js';
import { unpackType } from '../type.js';
import { payloadEvents } from '../voice.js';
import type { ReceiverEvent } from './events.js';
import type { Numbered } from './numbering.js';
import { hasSameAddresses, type SetupReader } from './setup-reader.js';
import { SignatureReader } from './signature-reader.js';
import { SuperframeCollector } from './superframe.js';
import { framesBetween } from './synchronizer.js';

/** Options of `createReceiver`. */
export interface ReceiverOptions extends Keys {
  /** Checks the signatures of signed streams. */
  readonly verify?: Verifier;
}

/** A payload as it was on the air, with what is known of its frame. */
interface Held {
  readonly payload: Uint8Array;
  readonly number: number;
  readonly corrected: number;
  readonly quality: number;
}

export class StreamReader {
  readonly kind = 'stream';
  private readonly options: ReceiverOptions;
  private readonly link: SetupReader;
  private readonly superframes = new SuperframeCollector();
  private readonly backlog = new Backlog<Held>();
  private signature = new SignatureReader();
  private cipher?: Result<Cipher>;
  /** The frame before, and its place in the stream. */
  private previous?: Numbered;
  private index = 0;
  /** Whether any number so far was sure, which makes the inferred ones after it count too. */
  private counting = false;
  private heardAll = true;

  constructor(link: SetupReader, options: ReceiverOptions) {
    this.link = link;
    this.options = options;
  }

  /** Whether a frame belongs to this stream. */
  accepts(heard: Numbered): boolean {
    if (!this.previous || !this.counting || !heard.sure) return true;
    const elapsed = framesBetween(this.previous.position, heard.position);
    return this.startsSignature(heard) || stepBetween(this.previous, heard) <= elapsed + MOST_DROPPED;
  }

  push(heard: Numbered): ReceiverEvent[] {
    const { frame, number, corrected, quality } = heard;
    const events = this.advance(heard);
    const held = { payload: copyBytes(frame.payload), number, corrected, quality };
    const rebuilt = this.superframes.add(this.index, heard.soft, this.link.setup === undefined);
    if (rebuilt) events.push(...this.adopt(rebuilt));
    if (this.link.setup) events.push(...this.read(held, this.link.setup));
    else this.backlog.hold(held);
    return events;
  }

  finish(): ReceiverEvent[] {
    const salvaged = this.link.setup ? undefined : this.superframes.salvage();
    return [...(salvaged ? this.adopt(salvaged) : []), ...this.backlog.abandon(), ...this.verdict()];
  }

  /** Moves on to a frame, and tells of those that were missed before it. */
  private advance(heard: Numbered): ReceiverEvent[] {
    const { previous, counting } = this;
    this.previous = heard;
    this.counting ||= heard.sure;
    if (!previous) {
      const missedFirst = this.link.setup && heard.sure && heard.number > 0 && heard.number <= MOST_DROPPED;
      return missedFirst ? [{ event: 'gap', number: 0, missing: heard.number }] : [];
    }
    const byTime = !counting || !heard.sure || this.startsSignature(heard, previous);
    const step = byTime ? framesBetween(previous.position, heard.position) : stepBetween(previous, heard);
    this.index += Math.max(1, step);
    if (step <= 1) return [];
    this.heardAll = false;
    return [{ event: 'gap', ...(counting && { number: (previous.number + 1) % FRAME_NUMBERS }), missing: step - 1 }];
  }

  private startsSignature({ number }: Numbered, previous = this.previous): boolean {
    const { setup } = this.link;
    const jumps = number >= SIGNATURE_FRAME_NUMBER && (previous?.number ?? 0) < SIGNATURE_FRAME_NUMBER - 1;
    return jumps && (!setup || unpackType(setup.type).signed);
  }

  /** Takes a link setup from the LICH. Other addresses mean that another station began with no sign of it. */
  private adopt(setup: Setup): ReceiverEvent[] {
    const before = this.link.setup;
    const events: ReceiverEvent[] = [];
    if (before && !hasSameAddresses(before, setup)) {
      events.push(...this.verdict(), { event: 'end', reason: 'replaced' });
      this.signature = new SignatureReader();
    }
    const news = this.link.push(setup, true);
    // A missing key is told once for each link, but a new nonce needs a new cipher.
    if (news.some(({ event }) => event === 'setup') || this.cipher?.ok) this.cipher = undefined;
    return [...events, ...news, ...this.backlog.release((held) => this.read(held, setup))];
  }

  private read(held: Held, setup: Setup): ReceiverEvent[] {
    const { dataType, signed } = unpackType(setup.type);
    if (signed && this.signature.push(held.number, held.payload)) return [];
    const told = this.cipher !== undefined;
    this.cipher ??= cipherFor(setup, this.options);
    if (!this.cipher.ok) return told ? [] : [{ event: 'error', error: this.cipher.error }];
    return payloadEvents(this.cipher.value(held.payload, held.number), dataType, held);
  }

  private verdict(): ReceiverEvent[] {
    const { setup } = this.link;
    if (!setup || !unpackType(setup.type).signed) return [];
    return [this.signature.verdict(setup.source, this.heardAll, this.options.verify)];
  }
}

function stepBetween(earlier: Numbered, later: Numbered): number {
  return (later.number - earlier.number + FRAME_NUMBERS) % FRAME_NUMBERS;
}
