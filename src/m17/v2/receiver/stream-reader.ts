// Late entry: the frames of one stream wait in a queue until its link setup is known, from its own frame or the LICH.
import { copyBytes } from '../../../core/bytes.js';
import { Backlog } from '../../receiver/backlog.js';
import type { Setup } from '../link-setup.js';
import { Continuity } from './continuity.js';
import type { ReceiverEvent } from './events.js';
import { frameEvent, type Numbered } from './numbering.js';
import { type Payload, PayloadReader, type ReceiverOptions } from './payload-reader.js';
import type { SetupReader } from './setup-reader.js';
import { SuperframeCollector } from './superframe.js';

export class StreamReader {
  readonly kind = 'stream';
  readonly continuity: Continuity;
  private readonly link: SetupReader;
  private readonly payloads: PayloadReader;
  private readonly superframes = new SuperframeCollector();
  private readonly backlog = new Backlog<Payload>();

  constructor(link: SetupReader, options: ReceiverOptions) {
    this.link = link;
    this.continuity = new Continuity(link);
    this.payloads = new PayloadReader(link, options);
  }

  push(heard: Numbered): ReceiverEvent[] {
    const { frame, number, corrected, quality } = heard;
    const { index, gap, warning } = this.continuity.advance(heard);
    const events: ReceiverEvent[] = [frameEvent(heard, warning)];
    if (gap) {
      events.push(gap);
      this.payloads.miss();
    }
    const payload = { payload: copyBytes(frame.payload), number, corrected, quality };
    const rebuilt = this.superframes.add(index, heard, this.link.setup === undefined);
    if (rebuilt) events.push(...this.adopt(rebuilt));
    if (this.link.setup) events.push(...this.payloads.read(payload, this.link.setup));
    else this.backlog.hold(payload);
    return events;
  }

  finish(): ReceiverEvent[] {
    const salvaged = this.link.setup ? undefined : this.superframes.salvage();
    return [...(salvaged ? this.adopt(salvaged) : []), ...this.backlog.abandon(), ...this.payloads.verdict()];
  }

  private adopt(setup: Setup): ReceiverEvent[] {
    return [...this.payloads.adopt(setup, true), ...this.backlog.release((held) => this.payloads.read(held, setup))];
  }
}
