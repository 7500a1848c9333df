// The depacketizer that both payload formats share: its options, and its face to the caller.
import { checkBytes, checkInteger, checkList, checkNumber, checkObject } from '../core/check.js';
import type { Stage } from '../core/stage.js';
import type { Contents } from './arrival.js';
import type { DepacketizerEvent } from './events.js';
import { type Band, FRAME_MS } from './frame-types.js';
import { type PayloadReader, Receiver } from './receiver.js';

/** Takes the RTP packets of one sender, in any order, and gives a frame for every 20 ms. */
export type Depacketizer = Stage<Uint8Array, DepacketizerEvent[]>;

/** A depacketizer that can be told the time, so that its slots keep coming when no packets do. */
export interface LiveDepacketizer extends Depacketizer {
  /**
   * Tells that `ms` milliseconds of real time have passed since the last call, and gives the slots whose delay has run
   * out. Push the packets that came in that time first. Empty slots keep coming until `flush` or `maxPauseMs`.
   */
  advance(ms: number): DepacketizerEvent[];
}

/** The options that both payload formats have. */
export interface CommonDepacketizerOptions {
  /** The payload types that carry this format. Others, such as DTMF, are passed over. Default: the first to decode. */
  readonly payloadTypes?: readonly number[];
  /**
   * How long a slot waits for a late packet or for recovery, from 0 to 60,000. Default 600,
   * which is enough for parity of any depth.
   */
  readonly delayMs?: number;
  /** The longest pause to fill with empty slots, up to an hour. A longer jump is a restart. Default 10 minutes. */
  readonly maxPauseMs?: number;
}

/** The limits of the two options, which bound what a depacketizer holds and what one packet can make it give. */
export const MAX_DELAY_MS = 60_000;
export const MAX_PAUSE_MS = 3_600_000;

/** Makes the depacketizer for a payload format. */
export function depacketizerOf<C extends Contents>(
  options: CommonDepacketizerOptions,
  { band, channels }: { readonly band: Band; readonly channels: number },
  createReader: () => PayloadReader<C>,
): LiveDepacketizer {
  const { payloadTypes, delayMs = 600, maxPauseMs = 600_000 } = checkObject('options', options);
  const limits = {
    ticks: band.ticks,
    channels,
    delay: Math.floor(checkInteger('delayMs', delayMs, 0, MAX_DELAY_MS) / FRAME_MS),
    maxPause: Math.floor(checkInteger('maxPauseMs', maxPauseMs, 0, MAX_PAUSE_MS) / FRAME_MS),
  };
  const types =
    payloadTypes === undefined
      ? undefined
      : checkList('payloadTypes', payloadTypes, 1).map((type, i) => checkInteger(`payloadTypes[${i}]`, type, 0, 127));
  let receiver = new Receiver(createReader(), limits, types);
  return {
    push: (wire) => receiver.push(checkBytes('packet', wire)),
    advance: (ms) => receiver.advance(checkNumber('ms', ms, 0, Number.MAX_SAFE_INTEGER)),
    flush() {
      const events = receiver.finish();
      receiver = new Receiver(createReader(), limits, types);
      return events;
    },
  };
}
