// Change detection on the link setup, which the LICH repeats every six frames.
import { copyBytes, equalBytes } from '../../../core/bytes.js';
import { hexDigits } from '../../../core/hex.js';
import { errorEvent } from '../../events.js';
import type { Setup } from '../link-setup.js';
import { decodeMeta, TextCollector } from '../meta.js';
import { isVersion3, unpackType } from '../type.js';
import type { ReceiverEvent } from './events.js';

/** Follows the link setup of one transmission, and reports what is new in it. */
export class SetupReader {
  setup?: Setup;
  private readonly text = new TextCollector();

  push(setup: Setup, late: boolean): ReceiverEvent[] {
    const before = this.setup;
    if (before && isSameSetup(before, setup)) return [];
    const { destination, source, type, meta } = setup;
    this.setup = { destination, source, type, meta: copyBytes(meta) };
    if (isVersion3(type)) {
      if (before && isVersion3(before.type) && hasSameAddresses(before, setup)) return [];
      const message = `TYPE 0x${hexDigits(type, 4)} is of the version 3 draft, of which only the addresses are read`;
      return [{ ...errorEvent('unsupported', message), version: 3, destination, source, type }];
    }
    if (before && isSameLink(before, setup)) return this.metaEvents(setup);
    const fields = unpackType(type);
    return [
      { event: 'setup', destination, source, type, meta: copyBytes(meta), ...fields, late },
      ...this.metaEvents(setup),
    ];
  }

  private metaEvents(setup: Setup): ReceiverEvent[] {
    const meta = copyBytes(setup.meta);
    if (meta.every((byte) => byte === 0)) return [];
    const { encryption, subtype } = unpackType(setup.type);
    const contents = encryption === 'none' ? decodeMeta(meta, { subtype }) : undefined;
    if (!contents?.ok || contents.value.kind === 'none') return [{ event: 'meta', kind: 'other', meta }];
    const event: ReceiverEvent = { event: 'meta', ...contents.value, meta };
    const text = contents.value.kind === 'text' ? this.text.add(contents.value) : undefined;
    return text === undefined ? [event] : [event, { event: 'text', from: 'meta', text }];
  }
}

export function isSameSetup(a: Setup, b: Setup): boolean {
  return isSameLink(a, b) && a.type === b.type && equalBytes(a.meta, b.meta);
}

export function hasSameAddresses(a: Setup, b: Setup): boolean {
  return a.destination === b.destination && a.source === b.source;
}

/** Whether two setups differ at most in META and in the subtype that says what it holds. */
function isSameLink(a: Setup, b: Setup): boolean {
  const subtypeBits = unpackType(a.type).encryption === 'none' ? 0b110_0000 : 0;
  return hasSameAddresses(a, b) && (a.type | subtypeBits) === (b.type | subtypeBits);
}
