// The M17 monitor's events as frames and transmissions to show.
import {
  createMonitor,
  createNarrator,
  dataOf,
  encodeCodec2Header,
  type HeardEvent,
  type InputEvent,
  type MonitorEvent,
  type MonitorOptions,
  type TransmissionEvent,
} from '../../../m17/monitor/index.js';
import { amount, hertz, listed } from '../../text.js';
import type { Saved, Tone } from '../display.js';
import type { HeardFrame, Listener, Protocol, Transmission } from './listener.js';

/** Half of the band that a signal in IQ fills. */
const HALF_BAND_HZ = 4500;

interface Gathered {
  readonly log: string[];
  readonly frames: HeardFrame[];
  readonly voice: Extract<HeardEvent, { event: 'voice' }>[];
  readonly data: BlobPart[];
  summary?: TransmissionEvent;
}

export class M17Listener implements Listener<Uint8Array> {
  readonly protocol: Protocol;
  readonly frames: HeardFrame[] = [];
  readonly warnings: string[] = [];
  input?: InputEvent;
  failure?: string;
  private readonly monitor: ReturnType<typeof createMonitor>;
  private readonly narrator = createNarrator();
  /** By the number of the transmission. What is part of none, such as a control datagram, is under undefined. */
  private readonly gathered = new Map<number | undefined, Gathered>();

  constructor(options: MonitorOptions) {
    this.protocol = options.revision === 'draft2020' ? 'M17 2020 draft' : 'M17';
    this.monitor = createMonitor({ ...options, withSymbols: true });
  }

  push(piece: Uint8Array): void {
    for (const event of this.monitor.push(piece)) this.take(event);
  }

  finish(): Transmission[] {
    for (const event of this.monitor.flush()) this.take(event);
    return [...this.gathered.values()].map(transmissionOf);
  }

  private take(event: MonitorEvent): void {
    if (event.event === 'input') this.input = event;
    else if (event.event === 'warning') this.warnings.push(event.message);
    else if (event.event === 'failure') this.failure = event.error.message;
    else {
      const own = this.gathered.get(event.transmission) ?? { log: [], frames: [], voice: [], data: [] };
      this.gathered.set(event.transmission, own);
      own.log.push(...this.narrator.push(event));
      const data = dataOf(event);
      if (data) own.data.push(data as BlobPart);
      if (event.event === 'voice') own.voice.push(event);
      if (event.event === 'transmission') own.summary = event;
      else if (event.wire) for (const list of [own.frames, this.frames]) list.push(this.frameOf(event, event.wire));
    }
  }

  private frameOf(event: HeardEvent, wire: Uint8Array): HeardFrame {
    const { time, duration = 0, offsetHz } = event;
    const codec = `m17.${this.protocol === 'M17' ? 'v2' : 'draft2020'}.${event.event}`;
    const points = 'symbols' in event && event.symbols;
    return {
      time,
      duration,
      band: offsetHz === undefined ? undefined : [offsetHz - HALF_BAND_HZ, offsetHz + HALF_BAND_HZ],
      tone: toneOf(event),
      lines: [lineOf(event)],
      plots: points ? [{ hz: 0, plot: 'levels', points }] : [],
      wires: [{ codec, wire }],
    };
  }
}

function toneOf(event: HeardEvent): Tone {
  if (('damaged' in event && event.damaged) || ('quality' in event && event.quality === 0)) return 'bad';
  return 'corrected' in event && event.corrected > 0 ? 'repaired' : 'good';
}

function lineOf(event: HeardEvent): string {
  const kind = 'kind' in event ? event.kind.replace('lsf', 'link setup') : event.event;
  const number = 'frameNumber' in event ? event.frameNumber : 'sequence' in event ? event.sequence : undefined;
  return listed([
    `${kind}${number === undefined ? '' : ` ${number}`}`,
    'last' in event && event.last && 'last',
    'counter' in event && `counter ${event.counter}`,
    'quality' in event && `quality ${event.quality?.toFixed(2)}`,
    'corrected' in event && event.corrected > 0 && `${amount(event.corrected, 'bit')} corrected`,
    'damaged' in event && event.damaged && 'CRC failed',
  ]);
}

function transmissionOf({ log, frames, voice, data, summary }: Gathered): Transmission {
  if (!summary) return { title: 'outside any call', contents: log[0] ?? '', tone: 'quiet', log, frames, saves: {} };
  const { source, destination, contents, encryption, offsetHz, text, lost, damaged, error } = summary;
  const isWhole = lost + damaged === 0 && frames.every(({ tone }) => tone !== 'bad');
  return {
    title: source ? `${source} to ${destination}` : 'link setup not heard',
    contents: listed([offsetHz !== undefined && hertz(Math.round(offsetHz / 100) * 100), contents, encryption, text]),
    tone: error ? 'bad' : isWhole ? 'good' : 'repaired',
    log,
    frames,
    saves: {
      ...(voice.length > 0 && { 'Save Codec 2 frames': () => voiceFile(voice) }),
      ...(data.length > 0 && {
        'Save data': () => ({
          name: '.bin',
          blob: new Blob(data),
          warnings: [
            ...(lost > 0 ? [`the data lacks ${amount(lost, 'frame')}`] : []),
            ...(encryption && contents === 'packet' ? ['the data is still encrypted'] : []),
          ],
        }),
      }),
    },
  };
}

/** A .c2 file has one mode. */
function voiceFile(voice: Gathered['voice']): Saved {
  const [{ mode }] = voice;
  const kept = voice.filter((each) => each.mode === mode);
  const guessed = kept.filter(({ quality }) => quality === 0).length;
  const warnings = [
    ...(guessed > 0 ? [`the voice has ${amount(guessed, 'frame')} of quality 0, which may sound like noise`] : []),
    ...(kept.length < voice.length ? [`only the frames of mode ${mode} were saved`] : []),
  ];
  return { name: '.c2', blob: new Blob([encodeCodec2Header(mode), ...kept.flatMap(({ frames }) => frames)]), warnings };
}
