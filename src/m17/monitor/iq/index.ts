// From a span of IQ samples to the events of every M17 signal in it. blocks.ts cuts the span into blocks and takes out
// its DC offset, spectrum.ts finds the signals in each block, and tracker.ts follows them from block to block. Each
// track has a tuner.ts, which takes out carriers (carrier.ts) and gives baseband to a listener of its own. It is the
// listener that tells M17 from the rest.
import { refuse } from '../../../core/check.js';
import { renewing, type Stage } from '../../../core/stage.js';
import { checkIq } from '../../../dsp/samples.js';
import { checkIqOptions, type IqOptions } from '../../modem/iq-modulator.js';
import { BlockCutter } from './blocks.js';
import { SignalFinder, type Survey, WIDEST_BIN_HZ } from './spectrum.js';
import { offsetOf, type Track, Tracker } from './tracker.js';
import { STOP_HZ, Tuner } from './tuner.js';

/** The baseband that a listener will get. */
export interface IqChannel {
  /** In hertz, from 24,000 to 48,000. */
  readonly sampleRate: number;
  /** The time of its first sample, in seconds from the start of the IQ samples. */
  readonly start: number;
}

/** Options of {@link createIqListener}. `offsetHz` picks the one signal within 5 kHz of it. */
export interface IqListenerOptions<Event> extends IqOptions {
  /** Makes the stage that takes the baseband of one signal. It is flushed two seconds after the signal has gone. */
  readonly listen: (channel: IqChannel) => Stage<Float32Array, Event[]>;
  /** Whether a signal may itself be a bare tone, as one with no whitening may. Carriers are then left in its channel. */
  readonly tones?: boolean;
}

/** Where and when in a span an event was heard. */
export interface IqTag {
  /** From the middle of the span, to the nearest 10 Hz. */
  readonly offsetHz: number;
  /** Tells the listeners apart. They are counted from 1, in the order of their first events. */
  readonly channel: number;
  /** Seconds from the start of the IQ samples: the event's own `time` if it has one, or else when it was given. */
  readonly time: number;
}

const BLOCK_SECONDS = 0.08;
/** The tuners are this many blocks behind the search. */
const AHEAD = 2;

interface Block extends Survey {
  readonly iq: Float32Array;
}

interface Channel<Event> {
  readonly tuner: Tuner;
  readonly listener: Stage<Float32Array, Event[]>;
  readonly start: number;
  number?: number;
}

/** Finds every signal in IQ samples (I and Q by turns), and gives the events of a listener for each. */
export function createIqListener<Event extends object>(
  options: IqListenerOptions<Event>,
): Stage<Float32Array, (Event & IqTag)[]> {
  const { sampleRate, offsetHz } = checkIqOptions(options);
  const { listen, tones } = options;
  if (typeof listen !== 'function') refuse('listen', 'a function', listen);
  const size = Math.round(BLOCK_SECONDS * sampleRate);
  const finder = new SignalFinder(sampleRate, size);

  return renewing(() => {
    const cutter = new BlockCutter(size);
    const tracker = new Tracker(offsetHz);
    const channels = new Map<Track, Channel<Event>>();
    const waiting: Block[] = [];
    let carriers: number[] = [];
    let position = 0;
    let heard = 0;

    function tagged(track: Track, channel: Channel<Event>, events: Event[]): (Event & IqTag)[] {
      if (events.length === 0) return [];
      // A listener can hold a signal that is too weak to be seen.
      track.idle = 0;
      channel.number ??= ++heard;
      const place = { offsetHz: 10 * Math.round(offsetOf(track) / 10) + 0, channel: channel.number };
      return events.map((event) => {
        const own: unknown = Reflect.get(event, 'time');
        return { ...event, ...place, time: typeof own === 'number' ? channel.start + own : position / sampleRate };
      });
    }

    function open(track: Track): Channel<Event> {
      const [tuner, start] = [new Tuner(sampleRate), position / sampleRate];
      const channel = { tuner, start, listener: listen({ sampleRate: tuner.sampleRate, start }) };
      channels.set(track, channel);
      return channel;
    }

    function close([track, channel]: [Track, Channel<Event>]): (Event & IqTag)[] {
      channels.delete(track);
      return tagged(track, channel, [...channel.listener.push(channel.tuner.finish()), ...channel.listener.flush()]);
    }

    function tuneNext(): (Event & IqTag)[] {
      // What lies beyond the input counts as empty, lest an end marker alone move a track.
      tracker.advance(Array.from({ length: AHEAD + 1 }, (_, i) => waiting[i]?.peaks ?? []));
      const power = Math.max(...waiting.map((block) => block.power));
      // The last blocks of the input keep the carriers of those before them.
      if (!tones && waiting[AHEAD]?.iq.length === 2 * size) carriers = lastingLines(waiting);
      const [{ iq }] = waiting.splice(0, 1);
      const ended = [...channels].filter(([track]) => !tracker.tracks.includes(track)).flatMap(close);
      const current = tracker.tracks.map((track) => ({ track, channel: channels.get(track) ?? open(track) }));
      // The tuners' filters keep the offset out of all but the middle of the span.
      if (tracker.tracks.some(({ hz }) => Math.abs(hz) < 2 * STOP_HZ)) cutter.centre(iq);
      position += iq.length / 2;
      const events = current.flatMap(({ track, channel }) =>
        tagged(track, channel, channel.listener.push(channel.tuner.push(iq, track.hz, power, carriers))),
      );
      cutter.recycle(iq);
      return [...ended, ...events];
    }

    function search(iq: Float32Array): (Event & IqTag)[] {
      waiting.push({ iq, ...finder.find(iq, cutter.offset()) });
      return waiting.length > AHEAD ? tuneNext() : [];
    }

    return {
      push: (samples) => Array.from(cutter.push(checkIq(samples)), search).flat(),
      flush() {
        const events = search(cutter.take());
        while (waiting.length > 0) events.push(...tuneNext());
        return [...events, ...[...channels].flatMap(close)];
      },
    };
  });
}

/** The lines of the first block that last through the others too, as those of a preamble or of chance do not. */
function lastingLines([first, ...later]: readonly Survey[]): number[] {
  return first.lines.filter((hz) =>
    later.every(({ lines }) => lines.some((each) => Math.abs(each - hz) <= WIDEST_BIN_HZ)),
  );
}
