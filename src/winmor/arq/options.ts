import { checkBoolean, checkChoice, checkInteger, checkNumber, checkObject } from '../../core/check.js';
import { canonicalCallsign } from '../callsign.js';
import { BANDWIDTHS, type Bandwidth, MAX_LEADER_EXTENSION } from '../modes.js';
import { SPEEDS, type Speed } from './speed.js';

/** A station's settings. Times are in seconds. */
export interface LinkOptions {
  /** This station's own. */
  readonly callsign: string;
  /** The bandwidth of the sessions that this station answers. Default 2000. */
  readonly bandwidth?: Bandwidth;
  /** One mode for all data that this station sends, or by default `auto`. */
  readonly speed?: Speed;
  /** How long a session lasts with no data getting through, 10 to 86,400. Default 180. */
  readonly timeout?: number;
  /** How long to call, 1 to 86,400. Default 60. */
  readonly callTimeout?: number;
  /** The pause before each frame, in which both radios switch (section 5), 0 to 1. Default 0.1. */
  readonly turnaround?: number;
  /** How late an answer may start on a path with no delay, 0.5 to 3. Default 1. The measured delay is added. */
  readonly answerDelay?: number;
  /** Tuning symbols to add for a slow transmitter, 0 to 16. Default 0. */
  readonly leaderExtension?: number;
  /** Whether to send the callsign in Morse after each session and unanswered call (rule 1.4). Default false. */
  readonly morseId?: boolean;
  /** Whether a call waits until the channel is clear. Default false. */
  readonly waitForClear?: boolean;
  /** How long it waits before it gives up, 10 to 86,400. Default 300. */
  readonly busyTimeout?: number;
}

/** Checks the options, and fills in the defaults. */
export function settingsOf(options: LinkOptions): Required<LinkOptions> {
  const {
    callsign,
    bandwidth = 2000,
    speed = 'auto',
    timeout = 180,
    callTimeout = 60,
  } = checkObject('options', options);
  const { turnaround = 0.1, answerDelay = 1, leaderExtension = 0 } = options;
  const { morseId = false, waitForClear = false, busyTimeout = 300 } = options;
  return {
    callsign: canonicalCallsign('callsign', callsign),
    bandwidth: checkChoice('bandwidth', bandwidth, BANDWIDTHS),
    speed: checkChoice('speed', speed, SPEEDS),
    timeout: checkNumber('timeout', timeout, 10, 86_400),
    callTimeout: checkNumber('callTimeout', callTimeout, 1, 86_400),
    turnaround: checkNumber('turnaround', turnaround, 0, 1),
    answerDelay: checkNumber('answerDelay', answerDelay, 0.5, 3),
    leaderExtension: checkInteger('leaderExtension', leaderExtension, 0, MAX_LEADER_EXTENSION),
    morseId: checkBoolean('morseId', morseId),
    waitForClear: checkBoolean('waitForClear', waitForClear),
    busyTimeout: checkNumber('busyTimeout', busyTimeout, 10, 86_400),
  };
}
