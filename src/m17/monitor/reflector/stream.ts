// A reordering buffer for the datagrams of one stream ID. Their numbers set the order where they make sense, and their
// arrival does where they do not.
import type { Fresh } from '../../../core/arrays.js';
import { equalBytes } from '../../../core/bytes.js';
import { hexDigits } from '../../../core/hex.js';
import type { EndEvent } from '../../events.js';
import { MOST_DROPPED } from '../../receiver/receiving.js';
import { SYMBOL_RATE } from '../../symbols.js';
import { FRAME_NUMBERS } from '../../v2/frame.js';
import type { IpStream } from '../../v2/ip.js';
import type { ReceiverEvent } from '../../v2/receiver/events.js';
import {
  type Count,
  looksSwapped,
  oddStep,
  SWAPPED,
  startsSignature,
  stepBetween,
  unswap,
} from '../../v2/receiver/frame-numbers.js';
import { PayloadReader, type ReceiverOptions } from '../../v2/receiver/payload-reader.js';
import { SetupReader } from '../../v2/receiver/setup-reader.js';
import { FRAME_SYMBOLS } from '../../v2/sync.js';
import type { DatagramEvent, Found } from '../events.js';

export type Arrival = DatagramEvent & Fresh<IpStream> & { readonly time: number };

/** One transmission. A client may use its stream ID again for the next. */
interface Call {
  readonly first: Arrival;
  readonly payloads: PayloadReader;
  readonly warnings: Set<string>;
  /** The numbers that were given up for lost. */
  missed: number[];
  number?: number;
  time: number;
}

const FRAME_SECONDS = FRAME_SYMBOLS / SYMBOL_RATE;
/** Frames wait for any that they have overtaken until this many are waiting, or for this many seconds of quiet. */
const DEPTH = 12;
const WAIT_SECONDS = 0.5;
/** The first frame to come may have overtaken fewer than this many. */
const FIRST_DEPTH = 4;
const LOST_SECONDS = 10;
/** This many repeats of one payload with nothing new between them are frames of silence, and no copies. */
const SILENT_REPEATS = 3;

const WRONG_CRCS = {
  zero: 'its datagrams have zeros for a CRC, and were read unchecked',
  'link-setup': "its datagrams have the link setup's CRC for their own, and were read unchecked",
} as const;

export class ReflectorStream {
  readonly streamId: number;
  readonly source: string;
  /** The pairs of endpoints that it has been seen between. */
  readonly flows = new Set<string>();
  isOver = false;
  private readonly channel: number;
  private readonly options: ReceiverOptions;
  private readonly waiting: Arrival[] = [];
  /** The frame numbers of the latest arrivals, as they were sent. */
  private readonly numbers: number[] = [];
  private latest: Arrival;
  private swapped = false;
  /** Whether the sender's numbers stick or wrap early; and until that is known, the repeats that may show it. */
  private reusesNumbers = false;
  private repeats: Arrival[] = [];
  private call?: Call;

  constructor(channel: number, first: Arrival, options: ReceiverOptions) {
    [this.channel, this.streamId, this.source] = [channel, first.streamId, first.source];
    [this.latest, this.options] = [first, options];
  }

  /** Whether a frame that came by another way may be one of this stream's that has not come by its own. */
  lacks(frameNumber: number): boolean {
    const near = stepBetween(this.latest.frameNumber - DEPTH, frameNumber) <= DEPTH + MOST_DROPPED;
    return (near || this.swapped) && !this.numbers.includes(frameNumber);
  }

  /**
   * Takes a datagram that has come by the same way before, but not just now. It is a late copy, unless the sender uses
   * its numbers again: in silence, that makes whole frames alike.
   */
  pushRepeat(arrival: Arrival): Found[] {
    if (this.reusesNumbers) return this.push(arrival);
    if (arrival.last) return [];
    const alike = this.repeats.filter(({ payload }) => equalBytes(payload, arrival.payload));
    const repeats = [...alike, arrival].slice(-SILENT_REPEATS);
    this.repeats = repeats;
    if (repeats.length < SILENT_REPEATS || (this.latest.last && repeats[0].frameNumber !== 0)) return [];
    this.reusesNumbers = true;
    return repeats.flatMap((each) => this.push(each));
  }

  push(arrival: Arrival): Found[] {
    if (this.latest.last) this.numbers.length = 0;
    this.reusesNumbers = !arrival.last && (this.reusesNumbers || this.numbers.includes(arrival.frameNumber));
    this.repeats = [];
    if (stepBetween(this.latest.frameNumber, arrival.frameNumber) === 1) this.swapped = false;
    else this.swapped ||= looksSwapped(this.latest, arrival, 1);
    this.latest = arrival;
    if (this.numbers.push(arrival.frameNumber) > MOST_DROPPED) this.numbers.shift();
    return this.waiting.push(arrival) > DEPTH ? this.release() : [];
  }

  /** Moves on to the time of the capture's next packet. */
  advance(time: number): Found[] {
    const quiet = Math.abs(time - this.latest.time);
    if (quiet > LOST_SECONDS) return this.close('lost');
    return quiet > WAIT_SECONDS ? this.drain() : [];
  }

  close(reason: EndEvent['reason']): Found[] {
    this.isOver = true;
    return [...this.drain(), ...this.end(reason)];
  }

  private drain(): Found[] {
    return Array.from({ length: this.waiting.length }, () => this.release()).flat();
  }

  /** Gives the waiting frame that is next by number, or else the one that has waited longest. */
  private release(): Found[] {
    const { waiting, call } = this;
    const counts = waiting.map((each) => (this.swapped ? unswap(each, call?.number) : each));
    const after = call?.number ?? counts[0].frameNumber - FIRST_DEPTH;
    const steps = counts.map(({ frameNumber }) => stepBetween(after, frameNumber) || Infinity);
    // What came after an end flag may be the next call, which must not be taken for the start of this one.
    const flagged = call ? -1 : counts.findIndex(({ last }) => last);
    const least = Math.min(...(flagged < 0 ? steps : steps.slice(0, flagged + 1)));
    const at = steps[0] <= MOST_DROPPED ? steps.indexOf(least) : 0;
    const [arrival] = waiting.splice(at, 1);
    const { frameNumber } = counts[at];
    if (call?.missed.includes(frameNumber)) return [];
    // Odd numbers are one call only while the timing is steady.
    const restarts = call && isOdd(call, frameNumber, arrival) && Math.abs(arrival.time - call.time) > WAIT_SECONDS;
    return [...(restarts ? this.end('replaced') : []), ...this.read(arrival, counts[at])];
  }

  private read(arrival: Arrival, { frameNumber: number, last }: Count): Found[] {
    const { time, payload, wrongCrc } = arrival;
    this.call ??= {
      first: arrival,
      payloads: new PayloadReader(new SetupReader(), this.options),
      warnings: new Set(),
      missed: [],
      time,
    };
    const { call } = this;
    // Copies from a reflector fill holes, and each may be addressed to another client.
    const setup = { ...arrival, destination: call.first.destination };
    const told = [
      ...this.placed([{ ...arrival, duration: FRAME_SECONDS }], time),
      ...(wrongCrc ? this.warnOnce(call, 'crc', WRONG_CRCS[wrongCrc]) : []),
      ...(this.swapped ? this.warnOnce(call, 'numbers', SWAPPED) : []),
      ...this.placed(call.payloads.adopt(setup, number > 0), time),
      ...this.step(call, number, arrival),
      ...this.placed(call.payloads.read({ payload, number, corrected: 0, quality: 1 }, setup), time),
    ];
    [call.number, call.time] = [number, time];
    return last ? [...told, ...this.end('sender')] : told;
  }

  /** Tells what lies between the frame before and this one. */
  private step(call: Call, number: number, arrival: Arrival): Found[] {
    if (call.number === undefined || startsSignature(call.number, number, arrival)) return [];
    const step = stepBetween(call.number, number);
    if (isOdd(call, number, arrival)) {
      call.missed = [];
      return this.warnOnce(call, 'numbers', oddStep(call.number, number));
    }
    call.missed = call.missed.filter((each) => stepBetween(each, number) <= MOST_DROPPED);
    if (step === 1) return [];
    for (let back = 1; back < Math.min(step, MOST_DROPPED); back++) call.missed.push(stepBetween(back, number));
    call.payloads.miss();
    return this.placed([{ event: 'gap', number: (call.number + 1) % FRAME_NUMBERS, missing: step - 1 }], arrival.time);
  }

  private end(reason: EndEvent['reason']): Found[] {
    const { call } = this;
    this.call = undefined;
    return call ? this.placed([...call.payloads.verdict(), { event: 'end', reason }], call.time) : [];
  }

  private warnOnce({ warnings }: Call, topic: string, what: string): Found[] {
    if (warnings.has(topic)) return [];
    warnings.add(topic);
    return [{ event: 'warning', message: `stream 0x${hexDigits(this.streamId, 4)} from ${this.source}: ${what}` }];
  }

  private placed(events: readonly (ReceiverEvent | (Arrival & { duration: number }))[], time: number): Found[] {
    return events.map((event) => ({ ...event, time, streamId: this.streamId, channel: this.channel }));
  }
}

/** Whether a frame's number stands still, or goes further than the time allows. */
function isOdd({ number: before, time }: Call, number: number, arrival: Arrival): boolean {
  if (before === undefined || startsSignature(before, number, arrival)) return false;
  const step = stepBetween(before, number);
  return step === 0 || step > Math.abs(arrival.time - time) / FRAME_SECONDS + MOST_DROPPED;
}
