// The driver: it joins the link to the modem, and takes its time from the count of samples.
import type { Samples } from '../../core/arrays.js';
import { checkNumber, checkObject } from '../../core/check.js';
import type { Stage } from '../../core/stage.js';
import { createBusyDetector } from '../../dsp/busy.js';
import { keyMorse } from '../../dsp/morse.js';
import { createResampler, MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import { checkSamples } from '../../dsp/samples.js';
import { DEFAULT_LEVEL, modulate } from '../modem/modulator.js';
import { createDemodulator } from '../modem/receiver/index.js';
import { PILOT_HZ, SAMPLE_RATE } from '../modes.js';
import type { Identification, LinkAction, LinkCommand, LinkEvent, Transmission } from './events.js';
import type { LinkOptions } from './options.js';
import { initialLink, type LinkState, linkOf } from './state.js';
import { step } from './step.js';

/** Options of {@link createStation}. */
export interface StationOptions extends LinkOptions {
  /** Of the audio both ways, in hertz: 8000 (the default) to 768,000. */
  readonly sampleRate?: number;
  /** The pilot's peak amplitude, up to 1. Default 0.8. */
  readonly level?: number;
}

/** What a station gives for some audio. */
export interface StationOutput {
  /** As many samples for the transmitter as came from the receiver. */
  readonly audio: Samples;
  /** The link's reports, and all that it is about to send, whose times say when to key the transmitter. */
  readonly events: LinkAction[];
}

/** A half-duplex station that takes and gives audio, as a sound card does. */
export interface Station extends Stage<Float32Array, StationOutput> {
  /** Passes a command to the link. What comes of it appears in the next output. */
  command(command: LinkCommand): void;
  /** The link as it is now. */
  readonly link: LinkState;
}

/** The seconds between two ticks. */
export const TICK = 0.02;

/** A station that answers calls. `flush` drops any session without a word on the air, and reports how it stood. */
export function createStation(options: StationOptions): Station {
  const level = checkNumber('level', checkObject('options', options).level ?? DEFAULT_LEVEL, 0, 1);
  const sampleRate = checkNumber('sampleRate', options.sampleRate ?? SAMPLE_RATE, SAMPLE_RATE, MAX_SAMPLE_RATE);
  const first = initialLink(options);
  let driver = new Driver(first, level, sampleRate);
  return {
    get link() {
      return driver.link;
    },
    command: (command) => driver.feed(command),
    push: (samples) => driver.push(checkSamples('samples', samples)),
    flush() {
      driver.feed({ event: 'offline' });
      const last = driver.push(new Float32Array());
      driver = new Driver(first, level, sampleRate);
      return last;
    },
  };
}

/** The audio of a frame or a callsign, and the count of samples at which it starts. */
interface Burst {
  readonly start: number;
  readonly audio: Samples;
}

class Driver {
  link: LinkState;
  private readonly level: number;
  private readonly sampleRate: number;
  /** The input of one tick. */
  private readonly heard: Float32Array;
  private readonly resampler: Stage<Float32Array, Samples>;
  private readonly busyDetector: Stage<Float32Array, boolean[]>;
  private demodulator = createDemodulator();
  private bursts: Burst[] = [];
  private events: LinkAction[] = [];
  private position = 0;

  constructor(link: LinkState, level: number, sampleRate: number) {
    const { bandwidth } = linkOf(link).settings;
    this.link = link;
    this.level = level;
    this.sampleRate = sampleRate;
    this.heard = new Float32Array(Math.round(TICK * sampleRate));
    this.resampler = createResampler({ from: sampleRate, to: SAMPLE_RATE });
    this.busyDetector = createBusyDetector({ lowHz: PILOT_HZ - bandwidth / 2, highHz: PILOT_HZ + bandwidth / 2 });
  }

  push(samples: Float32Array): StationOutput {
    const audio = new Float32Array(samples.length);
    for (let at = 0; at < samples.length; ) {
      const filled = this.position % this.heard.length;
      const count = Math.min(this.heard.length - filled, samples.length - at);
      this.heard.set(samples.subarray(at, at + count), filled);
      this.transmit(audio.subarray(at, at + count), this.heard.subarray(filled, filled + count));
      at += count;
      this.position += count;
      if (filled + count === this.heard.length) this.tick();
    }
    return { audio, events: this.events.splice(0) };
  }

  feed(event: LinkEvent): void {
    const before = this.link.phase;
    const { state, actions } = step(this.link, event);
    this.link = state;
    this.events.push(...actions);
    if (state.phase === 'offline') this.bursts = [];
    for (const action of actions) {
      if (action.event === 'send' || action.event === 'identify') this.queue(action);
      // What it heard last was the peer.
      if (action.event === 'disconnected') this.busyDetector.flush();
    }
    const calls = state.phase === 'connecting' && before !== 'connecting';
    if (calls || actions.some((action) => action.event === 'connected')) {
      const { id, bandwidth } = linkOf(state).session;
      this.demodulator = createDemodulator({ sessionId: id, bandwidth });
    }
  }

  /** Plays what is due, and silences the receiver for as long. */
  private transmit(output: Float32Array, input: Float32Array): void {
    for (const { start, audio } of this.bursts) {
      const from = Math.max(0, start - this.position);
      const to = Math.min(output.length, start + audio.length - this.position);
      if (from >= to) continue;
      output.set(audio.subarray(this.position + from - start, this.position + to - start), from);
      input.fill(0, from, to);
    }
  }

  private tick(): void {
    const [playing] = this.bursts;
    if (playing && playing.start + playing.audio.length <= this.position) this.bursts.shift();
    this.feed({ event: 'tick', now: this.position / this.sampleRate });
    if (this.link.phase === 'offline') return;
    const samples = this.resampler.push(this.heard);
    const { waitForClear } = linkOf(this.link).settings;
    if (waitForClear && this.busyDetector.push(samples).includes(true)) this.feed({ event: 'busy' });
    for (const event of this.demodulator.push(samples)) this.feed(event);
  }

  private queue(action: Transmission | Identification): void {
    const { level, sampleRate } = this;
    const { leaderExtension } = linkOf(this.link).settings;
    const audio =
      action.event === 'send'
        ? modulate(action.frame, {
            sessionId: action.sessionId,
            bandwidth: action.bandwidth,
            leaderExtension,
            level,
            sampleRate,
          })
        : keyMorse(action.text, { wpm: action.wpm, hz: PILOT_HZ, level, sampleRate });
    this.bursts.push({ start: Math.max(this.position, Math.round(action.start * sampleRate)), audio });
  }
}
