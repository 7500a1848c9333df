// The second pass of `amr extract`: from the packets that were kept to storage files.
import { join } from 'node:path';
import type { Track } from '../../amr/capture/plan.js';
import { depacketizerFor, matches, type Reading, rfcOptionsOf } from '../../amr/capture/reading.js';
import { endpointText } from '../../amr/capture/streams.js';
import type { DepacketizerEvent, SlotStatus } from '../../amr/events.js';
import { convertPayload } from '../../amr/rfc4867/payload.js';
import { decodeRtp, encodeRtp } from '../../amr/rtp.js';
import { hexDigits } from '../../core/hex.js';
import { unwrap } from '../../core/result.js';
import { showProgress } from '../io/terminal.js';
import { Recording } from './recording.js';
import type { Spool } from './spool.js';

/** The options of `amr extract` that this pass needs. */
export interface RecordOptions {
  readonly outDir: string;
  readonly delay: number;
  readonly maxPause: number;
}

/** What a file was made from, and what it holds. */
export interface Summary extends Reading, Record<SlotStatus, number> {
  readonly event: 'stream';
  readonly ssrc: string;
  readonly source: string;
  readonly destination: string;
  readonly payloadTypes: readonly number[];
  readonly packets: number;
  readonly frames: number;
  readonly file: string;
}

/** With this many packets, the longest of them is taken as the longest that the sender makes. */
const ENOUGH_PACKETS = 20;

/** A file is open only from the first packet of its stream to the last. */
export async function recordTracks(tracks: readonly Track[], spool: Spool, options: RecordOptions): Promise<Summary[]> {
  const jobs = new Map<number, { left: number; tracks: Track[]; recordings?: Recording[] }>();
  for (const track of tracks) {
    const { id, packets } = track.stream;
    jobs.set(id, { left: packets, tracks: [...(jobs.get(id)?.tracks ?? []), track] });
  }
  const total = [...jobs.values()].reduce((sum, { left }) => sum + left, 0);
  const summaries = new Map<Track, Summary>();
  let done = 0;
  for (const [id, packet] of spool.drain()) {
    const job = jobs.get(id);
    if (!job) continue;
    job.recordings ??= job.tracks.map((track) => beginRecording(track, options));
    for (const recording of job.recordings) recording.push(packet);
    if (++done % 1024 === 0) await showProgress(done / total, 'writing');
    if (--job.left > 0) continue;
    for (const [i, recording] of job.recordings.entries()) {
      recording.commit();
      summaries.set(job.tracks[i], summaryOf(job.tracks[i], recording));
    }
    jobs.delete(id);
  }
  return tracks.flatMap((track) => summaries.get(track) ?? []);
}

function beginRecording(track: Track, options: RecordOptions): Recording {
  const depacketizer = depacketizerFor(track.reading, {
    payloadTypes: [...track.readings.keys()],
    delayMs: options.delay,
    maxPauseMs: options.maxPause,
    maxFramesPerPacket: track.packets >= ENOUGH_PACKETS ? track.mostFrames : undefined,
  });
  const push = (wire: Uint8Array): DepacketizerEvent[] => depacketizer.push(repacked(wire, track));
  return new Recording(join(options.outDir, track.name), track.reading, { ...depacketizer, push });
}

/** A packet in the packing of its track. One that cannot be converted is left for the depacketizer to report. */
function repacked(wire: Uint8Array, { reading, readings }: Track): Uint8Array {
  if (readings.size === 1) return wire;
  const packet = unwrap(decodeRtp(wire));
  const own = readings.get(packet.payloadType);
  if (!own || matches(own, reading)) return wire;
  const payload = convertPayload(packet.payload, rfcOptionsOf(own), rfcOptionsOf(reading));
  return payload.ok ? encodeRtp({ ...packet, payload: payload.value }) : wire;
}

function summaryOf({ stream, reading, readings, packets }: Track, { counts, path }: Recording): Summary {
  return {
    event: 'stream',
    ssrc: hexDigits(stream.ssrc, 8),
    source: endpointText(stream.source),
    destination: endpointText(stream.destination),
    payloadTypes: [...readings.keys()],
    ...reading,
    packets,
    frames: Object.values(counts).reduce((sum, count) => sum + count),
    ...counts,
    file: path,
  };
}
