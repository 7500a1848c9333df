// From a capture of the traffic between clients and reflectors to a receiver's events. A reflector sends each frame on to
// every client, so a capture holds many copies: this file drops those and tells streams apart, and stream.ts puts each in order.
import type { Fresh } from '../../../core/arrays.js';
import { chain } from '../../../core/chain.js';
import { CodecError } from '../../../core/errors.js';
import { toHex } from '../../../core/hex.js';
import type { Stage } from '../../../core/stage.js';
import { createCaptureReader } from '../../../formats/capture.js';
import type { CaptureEvent } from '../../../formats/capture-source.js';
import { createDatagramReader, type Datagram, type Endpoint } from '../../../formats/udp.js';
import { errorEvent } from '../../events.js';
import { decodeDatagram, type IpPacket } from '../../v2/ip.js';
import { packetEvents } from '../../v2/receiver/packet-reader.js';
import { SetupReader } from '../../v2/receiver/setup-reader.js';
import type { DatagramEvent, Found } from '../events.js';
import type { Settings } from '../options.js';
import { type Arrival, ReflectorStream } from './stream.js';

/** A datagram is a copy if the same one came within this many seconds. */
const COPY_SECONDS = 2;
/** Half a frame. By the same way and later than this, it may be a frame of its own. */
const AT_ONCE_SECONDS = 0.02;
const MAX_REMEMBERED = 20_000;
const MAX_STREAMS = 256;

/** The first of some copies. A flow is a pair of endpoints. */
interface Remembered {
  readonly time: number;
  readonly flow: string;
  readonly destination?: string;
  readonly stream?: ReflectorStream;
}

export function createReflectorReader(settings: Settings): Stage<Uint8Array, Found[]> {
  return chain(createCaptureReader(), new Traffic(settings));
}

class Traffic implements Stage<CaptureEvent, Found[]> {
  private readonly settings: Settings;
  private readonly datagrams = createDatagramReader();
  /** The frames and packets of the last moments, by their contents. */
  private readonly recent = new Map<string, Remembered>();
  private readonly streams = new Set<ReflectorStream>();
  private readonly unreadLinks = new Set<number>();
  private startTime?: number;
  private channels = 0;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  push(captured: CaptureEvent): Found[] {
    const { name } = this.settings;
    if (captured.event === 'error') {
      const { code, message } = captured.error;
      if (this.startTime === undefined) throw new CodecError(code, `${name}: ${message}`);
      return [{ event: 'warning', message: `${name}: ${message}; what came before was read` }];
    }
    if (captured.event !== 'packet') return [];
    const found: Found[] =
      this.startTime === undefined ? [{ event: 'input', format: 'pcap', startTime: captured.time }] : [];
    this.startTime ??= captured.time;
    const time = Math.round(1e6 * (captured.time - this.startTime)) / 1e6;
    for (const stream of this.streams) {
      found.push(...stream.advance(time));
      if (stream.isOver) this.streams.delete(stream);
    }
    for (const each of this.datagrams.push(captured)) {
      if (each.event === 'datagram' || each.event === 'truncated') found.push(...this.read(each, time, each.event));
      else if (each.event === 'unsupported' && !this.unreadLinks.has(each.linkType)) {
        this.unreadLinks.add(each.linkType);
        found.push({ event: 'warning', message: `${name}: packets of link type ${each.linkType} cannot be read` });
      }
    }
    return found;
  }

  flush(): Found[] {
    if (this.startTime === undefined) return [{ event: 'input', format: 'pcap' }];
    return [...this.streams].flatMap((stream) => stream.close('flush'));
  }

  private read(
    { source, destination, payload }: Fresh<Datagram>,
    time: number,
    state: 'datagram' | 'truncated',
  ): Found[] {
    const result = decodeDatagram(payload, { lenientCrc: true });
    const isM17 = /^M17[ P]/.test(String.fromCharCode(...payload.subarray(0, 4)));
    const [from, to] = [textOf(source), textOf(destination)];
    if (state === 'truncated' || !result.ok) {
      const fault = state === 'truncated' || result.ok ? undefined : result.error;
      const message = `a datagram from ${from}: ${fault?.message ?? "the capture's snap length has cut it short"}`;
      return isM17 ? [{ ...errorEvent(fault?.code ?? 'bad-length', message), time }] : [];
    }
    const heard = {
      event: 'datagram',
      ...result.value,
      from,
      to,
      time,
      ...(this.settings.withSymbols && { wire: payload }),
    } as const;
    if (heard.kind === 'stream') return this.onFrame(heard);
    return heard.kind === 'packet' ? this.onPacket(heard) : [heard];
  }

  private onFrame(heard: Arrival): Found[] {
    const { streamId, source, frameNumber, last, payload, from, to, time } = heard;
    const flow = `${from} ${to}`;
    // Some reflectors put each client's own address in the destination, so that cannot be a part of this.
    const contents = `${streamId} ${source} ${frameNumber} ${last} ${toHex(payload)}`;
    const first = this.copyOf(contents, time);
    if (first && (first.flow !== flow || time - first.time < AT_ONCE_SECONDS)) {
      first.stream?.flows.add(flow);
      return [];
    }
    const alike = [...this.streams].filter((each) => each.streamId === streamId && each.source === source);
    const known = alike.find(({ flows }) => flows.has(flow)) ?? alike.find((each) => each.lacks(frameNumber));
    const stream = known ?? new ReflectorStream(++this.channels, heard, this.settings);
    stream.flows.add(flow);
    // The oldest must stay first.
    this.recent.delete(contents);
    this.recent.set(contents, { time, flow, stream });
    this.streams.add(stream);
    const [oldest] = this.streams;
    const ended = this.streams.size > MAX_STREAMS && this.streams.delete(oldest) ? oldest.close('lost') : [];
    return [...ended, ...(first ? stream.pushRepeat(heard) : stream.push(heard))];
  }

  private onPacket(heard: DatagramEvent & Fresh<IpPacket> & { time: number }): Found[] {
    const { source, destination, protocol, payload, from, to, time } = heard;
    const flow = `${from} ${to}`;
    const contents = `${source} ${protocol} ${toHex(payload)}`;
    const first = this.copyOf(contents, time);
    // By the same way, the same words to someone else are another message.
    if (first && (first.flow !== flow || first.destination === destination)) return [];
    this.recent.set(contents, { time, flow, destination });
    const channel = ++this.channels;
    const events = [heard, ...new SetupReader().push(heard, false), ...packetEvents(heard, heard)];
    return [...events, { event: 'end', reason: 'sender' } as const].map((event) => ({ ...event, time, channel }));
  }

  private copyOf(contents: string, time: number): Remembered | undefined {
    for (const [key, earlier] of this.recent) {
      if (Math.abs(time - earlier.time) <= COPY_SECONDS && this.recent.size < MAX_REMEMBERED) break;
      this.recent.delete(key);
    }
    return this.recent.get(contents);
  }
}

function textOf({ address, port }: Endpoint): string {
  return `${address.includes(':') ? `[${address}]` : address}:${port}`;
}
