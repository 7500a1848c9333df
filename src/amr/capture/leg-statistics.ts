// Loss, jitter, reordering and copies on one leg, which merging would hide.
import { timestampDistance } from '../rtp.js';
import { endpointText, type Leg } from './legs.js';
import { Numbering, type Sink } from './numbering.js';
import { largestFirst, type Part } from './plan.js';
import { bandIn } from './reading.js';
import type { LegReport } from './report.js';
import type { Packet } from './traffic.js';

/** A step of the timestamp that is this many seconds off is a fault of the sender, and no jitter. */
const MAX_DEVIATION = 10;

/** The timestamp units in a second of a part, if they are known. */
export function clockRateOf({ choice, other }: Part): number | undefined {
  return choice ? bandIn(choice.reading).sampleRate : other?.clockRate;
}

/** The statistics of a leg in the second pass. */
export class LegStatistics {
  readonly numbering: Numbering;
  private readonly leg: Leg;
  /** The part with the most packets, whose payload type the jitter is measured on. */
  private readonly main: Part | undefined;
  private readonly rate: number | undefined;
  private previous: Packet | undefined;
  private jitter = 0;
  private readonly jitters = { count: 0, sum: 0, most: 0 };

  /** `sink` gets the packets too, for a leg that is a whole stream. */
  constructor(leg: Leg, parts: readonly Part[], sink?: Sink) {
    this.leg = leg;
    this.main = largestFirst(parts)[0];
    this.rate = this.main && clockRateOf(this.main);
    this.numbering = new Numbering(leg.packets, (packet, _, place) => {
      if (typeof place === 'number' && packet.payloadType === this.main?.payloadType) this.measure(packet);
      sink?.(packet, leg, place);
    });
  }

  report(): LegReport {
    const { source, destination, first, last, packets } = this.leg;
    const { copies, lost, reordered } = this.numbering;
    const { count, sum, most } = this.jitters;
    const ms = (seconds: number): number => Math.round(1e6 * seconds) / 1000;
    return {
      ...{ source: endpointText(source), destination: endpointText(destination) },
      ...{
        start: first.time,
        duration: ms(Math.max(0, last.time - first.time)) / 1000,
        packets,
        copies,
        lost,
        reordered,
      },
      ...(count > 0 && { jitterMs: ms(sum / count), maxJitterMs: ms(most) }),
    };
  }

  /** RFC 3550 appendix A.8. */
  private measure(packet: Packet): void {
    const { previous, rate, jitters } = this;
    this.previous = packet;
    if (!previous || !rate) return;
    const deviation = Math.abs(
      packet.time - previous.time - timestampDistance(packet.timestamp, previous.timestamp) / rate,
    );
    if (deviation > MAX_DEVIATION) return;
    this.jitter += (deviation - this.jitter) / 16;
    jitters.count++;
    jitters.sum += this.jitter;
    jitters.most = Math.max(jitters.most, this.jitter);
  }
}
