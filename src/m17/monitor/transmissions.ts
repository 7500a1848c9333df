// Sorts events into transmissions, of which several may be under way at once.
import type { Found, HeardEvent, MonitorEvent } from './events.js';
import { opensStream, Summary } from './summary.js';

/** The most events that wait for a channel access number: those of 30 s, as for a receiver's own setup. */
const MAX_HELD = 1500;

interface Open {
  readonly summary: Summary;
  readonly held: MonitorEvent[];
}

export class Transmissions {
  /** The channel access numbers of what was left out. */
  readonly passedOver = new Set<number | undefined>();
  private readonly can?: number;
  private readonly open = new Map<number, Open>();
  private count = 0;

  /** With `can`, only transmissions that are known to have it are given. */
  constructor(can?: number) {
    this.can = can;
  }

  push(found: Found): MonitorEvent[] {
    if (found.event === 'input' || found.event === 'warning') return [found];
    const { channel = 0, ...heard } = found;
    if (!this.open.has(channel) && !startsOne(heard)) return this.can === undefined ? [heard] : [];
    const open = this.open.get(channel) ?? { summary: new Summary(++this.count, heard), held: [] };
    const { summary, held } = open;
    // A packet of the draft has no `end`, and is a whole transmission unless it starts a stream.
    const over = heard.event === 'end' || (heard.event === 'packet' && 'type' in heard && !opensStream(heard));
    if (over) this.open.delete(channel);
    else this.open.set(channel, open);

    const warning = summary.oddityIn(heard);
    held.push(summary.add(heard));
    if (warning)
      held.push({ event: 'warning', message: (summary.source ? `call from ${summary.source}: ` : '') + warning });
    if (over) held.push(summary.finish());
    if (this.can === undefined || summary.can === this.can) return held.splice(0);
    if (over) this.passedOver.add(summary.can);
    held.splice(0, summary.can === undefined ? held.length - MAX_HELD : held.length);
    return [];
  }
}

function startsOne(heard: HeardEvent): boolean {
  if (heard.event === 'datagram') return heard.kind === 'stream' || heard.kind === 'packet';
  return heard.event !== 'error' || 'version' in heard;
}
