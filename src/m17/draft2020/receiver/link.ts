// A state machine that sorts frames into streams. The draft has no end marker: a stream simply stops (section III).
import { type EndEvent, errorEvent } from '../../events.js';
import type { Keys } from '../sender.js';
import { setupOfPacket } from '../start-stream.js';
import type { ReceiverEvent } from './events.js';
import { StreamReader } from './stream-reader.js';
import type { Candidate, Detection, FoundPacket } from './synchronizer.js';

export class Link {
  private readonly keys: Keys;
  private stream?: StreamReader;

  constructor(keys: Keys) {
    this.keys = keys;
  }

  push(detection: Detection): ReceiverEvent[] {
    if (detection.kind === 'frame') return this.onFrame(detection);
    if (detection.kind === 'packet') return this.onPacket(detection);
    return detection.kind === 'lost' ? this.close('lost') : [{ event: 'error', error: detection.error }];
  }

  close(reason: EndEvent['reason']): ReceiverEvent[] {
    const { stream } = this;
    this.stream = undefined;
    return stream ? [...stream.finish(), { event: 'end', reason }] : [];
  }

  private onFrame(candidate: Candidate): ReceiverEvent[] {
    if (candidate.state === 'unconfirmed' && !this.stream?.confirms(candidate)) return [];
    const ended = this.stream?.accepts(candidate) ? [] : this.close('replaced');
    this.stream ??= new StreamReader(this.keys);
    return [...ended, ...this.stream.push(candidate)];
  }

  private onPacket({ packet, body }: FoundPacket): ReceiverEvent[] {
    const ended = this.close('replaced');
    const setup = setupOfPacket(packet);
    if (!setup.ok && this.keys.hmacKey) {
      return [
        ...ended,
        errorEvent('bad-key', `an HMAC key was given, but a packet, here from ${packet.source}, has no HMAC`),
      ];
    }
    const events: ReceiverEvent[] = [...ended, { event: 'packet', ...packet }];
    if (!setup.ok) return events;
    this.stream = new StreamReader(this.keys);
    return [...events, ...this.stream.begin(setup.value, body)];
  }
}
