// The driver: it joins the link to the modem, and takes its time from the count of samples.
import type { Samples } from '../../core/arrays.js';
import { checkNumber, checkObject } from '../../core/check.js';
import type { Stage } from '../../core/stage.js';
import { checkSamples } from '../../dsp/samples.js';
import { DEFAULT_LEVEL, modulate } from '../modem/modulator.js';
import { createDemodulator } from '../modem/receiver/index.js';
import { SAMPLE_RATE } from '../modes.js';
import type { LinkAction, LinkCommand, LinkEvent, Transmission } from './events.js';
import { initialLink, type LinkOptions, type LinkState, linkOf } from './state.js';
import { step } from './step.js';

/** Options of {@link createStation}. */
export interface StationOptions extends LinkOptions {
  /** The pilot's peak amplitude, up to 1. Default 0.8. */
  readonly level?: number;
}

/** What a station gives for some audio. */
export interface StationOutput {
  /** As many samples for the transmitter as came from the receiver. */
  readonly audio: Samples;
  /** The link's reports, and each frame that it is about to send, whose times say when to key the transmitter. */
  readonly events: LinkAction[];
}

/** A half-duplex station that takes and gives audio at 8000 Hz, as a sound card does. */
export interface Station extends Stage<Float32Array, StationOutput> {
  /** Passes a command to the link. What comes of it appears in the next output. */
  command(command: LinkCommand): void;
  /** The link as it is now. */
  readonly link: LinkState;
}

/** The samples between two ticks: 20 ms. */
export const TICK_SAMPLES = 160;

/** A station that answers calls. `flush` drops any session without a word on the air, and reports how it stood. */
export function createStation(options: StationOptions): Station {
  const level = checkNumber('level', checkObject('options', options).level ?? DEFAULT_LEVEL, 0, 1);
  const first = initialLink(options);
  let driver = new Driver(first, level);
  return {
    get link() {
      return driver.link;
    },
    command: (command) => driver.feed(command),
    push: (samples) => driver.push(checkSamples('samples', samples)),
    flush() {
      driver.feed({ event: 'offline' });
      const last = driver.push(new Float32Array());
      driver = new Driver(first, level);
      return last;
    },
  };
}

/** A frame's audio, and the count of samples at which it starts. */
interface Burst {
  readonly start: number;
  readonly audio: Samples;
}

class Driver {
  link: LinkState;
  private readonly level: number;
  private readonly heard = new Float32Array(TICK_SAMPLES);
  private demodulator = createDemodulator();
  private bursts: Burst[] = [];
  private events: LinkAction[] = [];
  private position = 0;

  constructor(link: LinkState, level: number) {
    this.link = link;
    this.level = level;
  }

  push(samples: Float32Array): StationOutput {
    const audio = new Float32Array(samples.length);
    for (let at = 0; at < samples.length; ) {
      const filled = this.position % TICK_SAMPLES;
      const count = Math.min(TICK_SAMPLES - filled, samples.length - at);
      this.heard.set(samples.subarray(at, at + count), filled);
      this.transmit(audio.subarray(at, at + count), this.heard.subarray(filled, filled + count));
      at += count;
      this.position += count;
      if (filled + count === TICK_SAMPLES) this.tick();
    }
    return { audio, events: this.events.splice(0) };
  }

  feed(event: LinkEvent): void {
    const before = linkOf(this.link).session;
    const { state, actions } = step(this.link, event);
    this.link = state;
    this.events.push(...actions);
    if (state.phase === 'offline') this.bursts = [];
    for (const action of actions) if (action.event === 'send') this.queue(action);
    const { id, bandwidth } = linkOf(state).session;
    if (id !== before.id || actions.some((action) => action.event === 'connected')) {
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
    this.feed({ event: 'tick', now: this.position / SAMPLE_RATE });
    if (this.link.phase === 'offline') return;
    for (const event of this.demodulator.push(this.heard)) this.feed(event);
  }

  private queue({ frame, sessionId, bandwidth, start }: Transmission): void {
    const { leaderExtension } = linkOf(this.link).settings;
    const audio = modulate(frame, { sessionId, bandwidth, leaderExtension, level: this.level });
    this.bursts.push({ start: Math.max(this.position, Math.round(start * SAMPLE_RATE)), audio });
  }
}
