// The jobs of the Capture view.
import {
  type CaptureReport,
  describeReading,
  type ExtractedFile,
  type ExtractOptions,
  extractCapture,
  type FileSink,
  type MediaFormat,
  type StreamReport,
  type TrackPacket,
  type TrackReport,
} from '../../amr/capture/index.js';
import { decodeSdp } from '../../amr/rfc4867/index.js';
import { toHex } from '../../vectors/index.js';
import { addressOf, optionsText } from '../address.js';
import { clock, modeName } from '../text.js';
import { type Row, type Saved, STATUSES } from './display.js';
import { filesOf } from './examples/index.js';
import { partsOf, type Source, stemOf, tellProgress } from './source.js';

export interface Capture extends Omit<CaptureReport, 'streams'> {
  readonly streams: number;
  /** The rows of the list of streams: one for each track, and one for a stream with none. */
  readonly rows: number;
  readonly firstAmr: number;
}

export interface StreamDetail {
  readonly stream: StreamReport;
  readonly track?: TrackReport;
  /** For each slot, the index of its status in `STATUSES`, and its frame type. Of several channels, the worst counts. */
  readonly statuses: Uint8Array;
  readonly types: Uint8Array;
  /** For each packet, its first slot. */
  readonly slots: Uint32Array;
  /** The WAV file to play: that of the whole call, if the other side is there. `lead` is the seconds before this track. */
  readonly sound?: { readonly name: string; readonly isCall: boolean; readonly lead: number };
}

interface Gathered {
  readonly statuses: number[];
  readonly types: number[];
  readonly packets: TrackPacket[];
}

let stem = '';
let entries: readonly Pick<StreamDetail, 'stream' | 'track'>[] = [];
const gathered = new Map<string | undefined, Gathered>();
const sounds: ExtractedFile[] = [];
let stored = new Map<string, Blob>();

function gatheredFor(track?: string): Gathered {
  const own = gathered.get(track) ?? { statuses: [], types: [], packets: [] };
  gathered.set(track, own);
  return own;
}

/** Runs the library on a capture, and keeps the files that it writes. */
async function extract(source: Source, options: ExtractOptions): Promise<CaptureReport> {
  const { file, companion } = partsOf(filesOf(source));
  const sdp = companion && (await readSdp(companion));
  stem = stemOf(file);
  stored = new Map();
  const result = await extractCapture(file, { ...options, sdp, open, onProgress: tellProgress });
  if (!result.ok) throw new Error(`${file.name}: ${result.error.message}`);
  return result.value;
}

/** The lines that matter are ASCII, so with zero bytes and byte-order marks left out any encoding reads alike. */
async function readSdp(file: File): Promise<MediaFormat[]> {
  const media = decodeSdp((await file.text()).replace(/[\0\ufffd]/g, ''));
  if (!media.ok) throw new Error(`${file.name}: ${media.error.message}`);
  if (media.value.length === 0) throw new Error(`${file.name} has no a=rtpmap line for AMR or AMR-WB`);
  return media.value;
}

function open({ name, kind }: ExtractedFile): FileSink {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  return {
    write: (bytes) => pieces.push(bytes),
    rewriteStart: (header) => pieces[0].set(header),
    commit: () => stored.set(name, new Blob(pieces.splice(0), { type: kind === 'storage' ? '' : 'audio/wav' })),
  };
}

export async function openCapture(source: Source): Promise<Capture> {
  const { packets, used, copies, leftOut, findings, streams } = await extract(source, {
    wav(file) {
      sounds.push(file);
      return false;
    },
    onPacket: (packet) => gatheredFor(packet.track).packets.push(packet),
    onFrame({ track, slot, channel, status, type }) {
      const { statuses, types } = gatheredFor(track);
      statuses[slot] = Math.max(statuses[slot] ?? 0, STATUSES.indexOf(status));
      if (channel === 0) types[slot] = type;
    },
  });
  entries = streams.flatMap((stream) =>
    stream.tracks.length > 0 ? stream.tracks.map((track) => ({ stream, track })) : { stream },
  );
  const firstAmr = Math.max(
    0,
    entries.findIndex(({ track }) => track),
  );
  return { packets, used, copies, leftOut, findings, streams: streams.length, rows: entries.length, firstAmr };
}

export function streamRows(from: number, to: number): Row[] {
  return entries.slice(from, to).map(({ stream, track }) => ({
    cells: [
      stream.ssrc,
      `${stream.source} to ${stream.destination}`,
      track ? describeReading(track) : stream.codec,
      clock((track ?? stream).start - entries[0].stream.start),
      `${(track ? track.frames / track.channels / 50 : stream.duration).toFixed(2)} s`,
      `${(track ?? stream).packets}`,
      `${track?.lost ?? ''}`,
      `${stream.findings.length || ''}`,
    ],
    tone: !track
      ? 'quiet'
      : track.lost > 0
        ? 'bad'
        : track.recovered + stream.findings.length > 0
          ? 'repaired'
          : 'good',
  }));
}

export function streamDetail(index: number): StreamDetail {
  const { stream, track } = entries[index];
  const { statuses, types, packets } = gatheredFor(track?.name);
  const own = sounds.filter(({ tracks }) => track && tracks.includes(track.name));
  const file = own.find(({ kind }) => kind === 'call') ?? own.at(0);
  const first = entries.find((each) => each.track?.name === file?.tracks[0])?.track;
  return {
    stream,
    track,
    statuses: Uint8Array.from(statuses),
    types: Uint8Array.from(types),
    slots: Uint32Array.from(packets, ({ slot }) => slot),
    sound: file && track && first && { name: file.name, isCall: file.kind === 'call', lead: track.start - first.start },
  };
}

export function packetRows(index: number, from: number, to: number): Row[] {
  const { track } = entries[index];
  const { packets, types } = gatheredFor(track?.name);
  return packets.slice(from, to).map((packet, i) => {
    const { number, time, sequence, timestamp, marker, slot, slots, stride, payload, codec, options } = packet;
    const missing = (sequence - (packets[from + i - 1]?.sequence ?? sequence - 1) - 1) & 0xffff;
    const isGap = missing > 0 && missing < 0x8000;
    const modes = Array.from({ length: slots }, (_, n) =>
      track?.modes.find(({ type }) => type === types[slot + n * stride]),
    );
    const notes = [
      ...new Set(modes.map((mode) => mode && modeName(mode.name))),
      marker && 'marker',
      isGap && `after a gap of ${missing}`,
    ];
    return {
      cells: [
        number,
        clock(time - (track?.start ?? 0)),
        sequence,
        timestamp,
        payload.length,
        notes.filter(Boolean).join(', '),
      ].map(String),
      tone: isGap ? 'repaired' : 'good',
      link: addressOf({ codec, wire: toHex(payload), options: optionsText(options) }),
    };
  });
}

/** A file that this worker has made. */
export function savedFile(name: string): Saved {
  return { name: `${stem}-${name}`, blob: stored.get(name) as Blob };
}

/** Reads the capture again, to decode the speech of one WAV file. */
export async function makeSound(source: Source, name: string): Promise<Saved> {
  await extract(source, { wav: (file) => file.name === name });
  return savedFile(name);
}
