// From the payloads of one stream to its speech and data (section 3.2): signature check, then decryption by a stream
// cipher whose place is the frame number, so that lost frames cost no others.
import { checkBoolean, refuse } from '../../../core/check.js';
import type { Result } from '../../../core/result.js';
import type { SymbolOptions } from '../../events.js';
import type { Cipher } from '../../scrambler.js';
import type { Verifier } from '../digest.js';
import { cipherFor, type Keys, keysOf } from '../encryption.js';
import type { Setup } from '../link-setup.js';
import { isVersion3, unpackType } from '../type.js';
import { payloadEvents } from '../voice.js';
import type { ReceiverEvent } from './events.js';
import { hasSameAddresses, type SetupReader } from './setup-reader.js';
import { SignatureReader } from './signature-reader.js';

/** Options of `createReceiver`. */
export interface ReceiverOptions extends Keys, SymbolOptions {
  /** Checks the signatures of signed streams. */
  readonly verify?: Verifier;
}

/** A payload as it was on the air, with what is known of its frame. */
export interface Payload {
  readonly payload: Uint8Array;
  readonly number: number;
  readonly corrected: number;
  readonly quality: number;
}

export function checkReceiverOptions(options: ReceiverOptions): ReceiverOptions {
  const keys = keysOf(options);
  const { verify, withSymbols = false } = options;
  if (verify !== undefined && typeof verify !== 'function') refuse('verify', 'a function', verify);
  return { ...keys, verify, withSymbols: checkBoolean('withSymbols', withSymbols) };
}

export class PayloadReader {
  private readonly link: SetupReader;
  private readonly options: ReceiverOptions;
  private signature = new SignatureReader();
  private cipher?: Result<Cipher>;

  constructor(link: SetupReader, options: ReceiverOptions) {
    this.link = link;
    this.options = options;
  }

  /** Takes a link setup from within the stream. Other addresses mean that another station began with no sign of it. */
  adopt(setup: Setup, late: boolean): ReceiverEvent[] {
    const before = this.link.setup;
    const events: ReceiverEvent[] = [];
    if (before && !hasSameAddresses(before, setup)) {
      events.push(...this.verdict(), { event: 'end', reason: 'replaced' });
      this.signature = new SignatureReader();
    }
    const news = this.link.push(setup, late);
    // A missing key is told once for each link, but a new nonce needs a new cipher.
    if (news.some(({ event }) => event === 'setup') || this.cipher?.ok) this.cipher = undefined;
    return [...events, ...news];
  }

  /** Frames have gone by unheard, which just before a signature their numbers cannot show. */
  miss(): void {
    this.signature.miss();
  }

  read(heard: Payload, setup: Setup): ReceiverEvent[] {
    if (isVersion3(setup.type)) return [];
    const { dataType, signed } = unpackType(setup.type);
    // TYPE may change within a stream, and a signature cannot vouch for what was sent outside it.
    if (!signed) this.miss();
    else if (this.signature.push(heard.number, heard.payload)) return [];
    const told = this.cipher !== undefined;
    this.cipher ??= cipherFor(setup, this.options);
    if (!this.cipher.ok) return told ? [] : [{ event: 'error', error: this.cipher.error }];
    return payloadEvents(this.cipher.value(heard.payload, heard.number), dataType, heard);
  }

  verdict(): ReceiverEvent[] {
    const { setup } = this.link;
    if (!setup || isVersion3(setup.type) || !unpackType(setup.type).signed) return [];
    return [this.signature.verdict(setup.source, this.options.verify)];
  }
}
