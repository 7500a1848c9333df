import type { Fresh } from '../../../core/arrays.js';
import { copyBytes } from '../../../core/bytes.js';
import { checkObject } from '../../../core/check.js';
import type { Stage } from '../../../core/stage.js';
import type { EndEvent } from '../../events.js';
import { receiverOf } from '../../receiver/receiving.js';
import { checkSeed } from '../../scrambler.js';
import type { Packet } from '../packet.js';
import type { Keys } from '../sender.js';
import { setupOfPacket } from '../start-stream.js';
import { checkHmacKey } from '../voice.js';
import type { ReceiverEvent } from './events.js';
import { StreamReader } from './stream-reader.js';
import { type Finding, type Sighting, Synchronizer } from './synchronizer.js';

/** Options of {@link createReceiver}. With an `hmacKey`, it passes on only speech that has a matching HMAC. */
export type ReceiverOptions = Keys;

/**
 * Receives any number of transmissions. It takes packed bytes or soft symbols in any chunks, starting anywhere and
 * either way up, and gives events. After a late start, a stream's speech and data come once nine slots have been heard.
 */
export function createReceiver(options: ReceiverOptions = {}): Stage<Uint8Array | Float32Array, ReceiverEvent[]> {
  const { scramblerSeed, hmacKey } = checkObject('options', options);
  checkSeed(scramblerSeed);
  checkHmacKey(hmacKey);
  const keys = { scramblerSeed, hmacKey: hmacKey && copyBytes(hmacKey) };
  return receiverOf(() => ({ synchronizer: new Synchronizer(), link: new Link(keys) }));
}

/** Sorts frames into streams. The draft has no end marker: a stream simply stops (section III). */
class Link {
  private readonly keys: Keys;
  private stream?: StreamReader;

  constructor(keys: Keys) {
    this.keys = keys;
  }

  push(finding: Finding): ReceiverEvent[] {
    if (finding.kind === 'frame') return this.onFrame(finding);
    if (finding.kind === 'packet') return this.onPacket(finding.packet, finding.body);
    return finding.kind === 'lost' ? this.close('lost') : [{ event: 'error', error: finding.error }];
  }

  close(reason: EndEvent['reason']): ReceiverEvent[] {
    const { stream } = this;
    this.stream = undefined;
    return stream ? [...stream.finish(), { event: 'end', reason }] : [];
  }

  private onFrame(sighting: Sighting): ReceiverEvent[] {
    if (sighting.state === 'faint' && !this.stream?.vouchesFor(sighting)) return [];
    const ended = this.stream?.accepts(sighting) ? [] : this.close('replaced');
    this.stream ??= new StreamReader(this.keys);
    return [...ended, ...this.stream.push(sighting)];
  }

  private onPacket(packet: Fresh<Packet>, body: Uint8Array): ReceiverEvent[] {
    const events: ReceiverEvent[] = [...this.close('replaced'), { event: 'packet', ...packet }];
    const setup = setupOfPacket(packet);
    if (!setup.ok) return events;
    this.stream = new StreamReader(this.keys);
    return [...events, ...this.stream.begin(setup.value, body)];
  }
}
