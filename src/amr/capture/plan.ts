// Decides which files the streams of a capture give.
import { hexDigits } from '../../core/hex.js';
import { describeReading, matches, optionFor, type Reading } from './reading.js';
import type { Signalling } from './signalling.js';
import type { Stream } from './streams.js';
import type { Candidate, Survey } from './survey.js';

/** The packets of a stream that go to one file. */
export interface Track {
  readonly stream: Stream;
  readonly reading: Reading;
  readonly name: string;
  /** The reading of each payload type, which may differ from the track's own in its packing. */
  readonly readings: Map<number, Reading>;
  packets: number;
  mostFrames: number;
}

/** What is known beside the packets. */
export interface Knowledge {
  /** From the options, for all streams. */
  readonly wanted: Partial<Reading>;
  /** From an SDP file, by payload type. */
  readonly described: ReadonlyMap<number, Reading>;
  readonly signalling: Signalling;
}

/** What becomes of each stream. */
export interface Plan {
  readonly tracks: Track[];
  /** The streams that hold no AMR. */
  readonly others: Stream[];
  /** Why streams that do hold AMR give no file. */
  readonly problems: string[];
  /** Where the options have overruled a better reading. */
  readonly doubts: string[];
}

/** Gives each payload type of each stream its reading and its file. */
export function planTracks(all: readonly Stream[], knowledge: Knowledge): Plan {
  const plan: Plan = { tracks: [], others: [], problems: [], doubts: [] };
  const names = new Map<string, number>();
  // Among other traffic, one packet that looks like RTP is chance.
  for (const stream of all.filter(({ packets }) => packets > 1 || all.length === 1)) {
    const tracks: Track[] = [];
    const problems = plan.problems.length;
    for (const [payloadType, survey] of stream.surveys) {
      const { chosen, remark } = decide(stream, payloadType, survey, knowledge);
      if (remark) (chosen ? plan.doubts : plan.problems).push(`stream ${hexDigits(stream.ssrc, 8)} ${remark}`);
      if (!chosen) continue;
      const { reading, trial } = chosen;
      let track = tracks.find((each) => canShareFile(each.reading, reading));
      if (!track) {
        track = {
          stream,
          reading,
          name: nameFor(stream, reading, names),
          readings: new Map(),
          packets: 0,
          mostFrames: 0,
        };
        tracks.push(track);
      }
      track.readings.set(payloadType, reading);
      track.packets += survey.packets;
      track.mostFrames = Math.max(track.mostFrames, trial.mostFrames);
    }
    plan.tracks.push(...tracks);
    if (tracks.length === 0 && plan.problems.length === problems) plan.others.push(stream);
  }
  return plan;
}

/** A reading, or a remark on why there is none, or both if it is doubtful. Neither means that this is not AMR. */
function decide(
  stream: Stream,
  payloadType: number,
  survey: Survey,
  knowledge: Knowledge,
): { chosen?: Candidate; remark?: string } {
  const best = survey.best({ ...knowledge.described.get(payloadType), ...knowledge.wanted });
  const free = survey.best();
  if (best.length === 0) {
    return { remark: free[0] && `does not fit the options given, but reads as ${describeReading(free[0].reading)}` };
  }
  const signalled = knowledge.signalling.readingAt(stream.destination, payloadType);
  const chosen = best.length === 1 ? best[0] : signalled && best.find(({ reading }) => matches(reading, signalled));
  if (!chosen) {
    const [a, b] = best.map(({ reading }) => reading);
    const choice = `${optionFor(a, b)} or ${optionFor(b, a)}`;
    return { remark: `reads both as ${describeReading(a)} and as ${describeReading(b)}; choose with ${choice}` };
  }
  if (free.length === 0 || free.some(({ score }) => score <= chosen.score)) return { chosen };
  return { chosen, remark: `is read as the options say, but fits ${describeReading(free[0].reading)} better` };
}

/** A new offer in mid-call may change the packing, and payloads convert from one packing to another. */
function canShareFile(a: Reading, { format, band, redundancy, interleaved, channels }: Reading): boolean {
  return matches(a, { format, band, redundancy, interleaved, channels });
}

/** A second file for one SSRC and band gets a number. */
function nameFor({ ssrc }: Stream, { band }: Reading, used: Map<string, number>): string {
  const [stem, extension] = [hexDigits(ssrc, 8), band === 'wide' ? '.awb' : '.amr'];
  const count = (used.get(stem + extension) ?? 0) + 1;
  used.set(stem + extension, count);
  return `${stem}${count > 1 ? `-${count}` : ''}${extension}`;
}
