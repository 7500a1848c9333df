// Reads the frame that a header announces, and judges whether there is enough evidence to report it.
import type { Bytes, Fresh, Samples } from '../../../core/arrays.js';
import { concatBytes } from '../../../core/bytes.js';
import { CodecError } from '../../../core/errors.js';
import { unwrap } from '../../../core/result.js';
import { counted } from '../../../core/text.js';
import { NOISE_BANDWIDTH_HZ } from '../../../dsp/channel.js';
import type { FrameDetail } from '../../../dsp/demodulation/detail.js';
import { tonesPlot } from '../../../dsp/demodulation/soft-fsk.js';
import type { History } from '../../../dsp/history.js';
import { NO_SESSION, sessionIdOf } from '../../callsign.js';
import { decodeFrame } from '../../frame.js';
import { CENTRE_HZ, CONTROL_SIGNAL, HEADER_SYMBOLS, PSK_SYMBOL, SAMPLE_RATE, TRAILER_SYMBOLS } from '../../modes.js';
import type { Frame, Layout } from '../../types.js';
import { hasCheck, MemoryArq, type Words } from './blocks.js';
import { type Body, readBody } from './body.js';
import type { ModemEvent, Reception } from './events.js';
import { AUDIO_RATE, bodyLength, type Effort, filterBody } from './filters.js';
import { isMirrored } from './header.js';
import { type HeaderValue, Sessions } from './header-code.js';
import type { Candidate } from './look.js';
import { FLAWLESS } from './search.js';
import { BAND_RATE, LEADER, ROW } from './tones.js';

/** A candidate, with what its header says and the symbols in its leader. */
export interface Announced extends Candidate, HeaderValue {
  readonly leaderSymbols: number;
}

/** A header alone needs this score. Noise stays far below it; it is other signals that set it. */
const SURE_SCORE = 52;
const SURE_CHANCE = 0.99;
/**
 * Only a data frame's check covers the type, so any other is verified only with less doubt of its type than this. Timing
 * and tuning are fitted to the likeliest header, which flatters it: wrong types have come with a doubt of 1e-7.
 */
const TYPE_DOUBT = 1e-8;
const SYMBOL = AUDIO_RATE / CONTROL_SIGNAL.baud;
const TRAILER_SECONDS = (TRAILER_SYMBOLS * PSK_SYMBOL) / SAMPLE_RATE;

/** Where the body of a candidate begins, in samples of the audio. */
function bodyStart({ at }: Candidate): number {
  return (at * AUDIO_RATE) / BAND_RATE + HEADER_SYMBOLS * SYMBOL + 0.5;
}

/** Where it ends, if the clocks agree. */
export const bodyEnd = (header: Announced): number => bodyStart(header) + bodyLength(header.layout);

/** When the leader starts and the trailer ends, in seconds. */
function timesOf(header: Announced, body?: Body): [start: number, end: number] {
  const from = bodyStart(header);
  const start = from - (HEADER_SYMBOLS + header.leaderSymbols) * SYMBOL;
  return [start / AUDIO_RATE, (body?.end ?? from) / AUDIO_RATE + TRAILER_SECONDS];
}

/** Reads the frames of one stream, and holds what they tell of later ones. */
export class FrameReader {
  readonly sessions = new Sessions();
  private readonly memory = new MemoryArq();
  private readonly audio: History;
  private readonly sampleRate: number;
  private readonly detail: boolean;

  constructor(audio: History, sampleRate: number, detail: boolean) {
    this.audio = audio;
    this.sampleRate = sampleRate;
    this.detail = detail;
  }

  /** The event for a frame, if any. With `mayTrust` false, its header alone is never enough. */
  read(header: Announced, mayTrust: boolean): ModemEvent | undefined {
    const { layout, session } = header;
    const isClear = mayTrust && header.score > SURE_SCORE;
    const isSure = isClear && header.isTypical && header.typeChance > SURE_CHANCE;
    const isChecked = hasCheck(layout);
    const body = isChecked || (isSure && layout.body !== 'none') ? this.hear(header, isClear) : undefined;
    const alone = body?.words ?? [];
    if (isClear && !(isChecked && alone.some(Boolean)) && isMirrored(header)) {
      const error = new CodecError('bad-format', 'this frame is a mirror image, so the radio is on the wrong sideband');
      return { event: 'error', error, wrongSideband: true, ...this.receptionOf(header, timesOf(header)) };
    }

    const times = timesOf(header, body);
    const softs = body?.softs ?? [];
    const words = isChecked ? this.memory.complete(alone, softs, layout, times, isClear) : alone;
    if (!isSure && !words.some(Boolean)) return undefined;
    this.sessions.learn(header);
    const head = [layout.type, layout.type ^ session];
    const heard = (): Uint8Array[] => words.map((word, i) => word?.heard ?? softs[i].bestReading().bytes);
    const reception: Reception = {
      ...this.receptionOf(header, times, body),
      ...(header.sessionChances[session] < SURE_CHANCE && { sessionInDoubt: true }),
      ...(this.detail && { detail: detailOf(header, body, concatBytes([head, ...heard()])) }),
    };
    if (!words.every((word) => word !== undefined)) {
      const isCut = bodyEnd(header) > this.audio.end;
      return { event: 'error', ...announcement(header, words), error: lossOf(layout, words, isCut), ...reception };
    }

    const frame = unwrap(decodeFrame(concatBytes([head, ...words.map(({ bytes }) => bytes)])));
    const corrected = words.reduce(
      (sum, word) => sum + word.bytes.filter((byte, i) => byte !== word.heard[i]).length,
      0,
    );
    const isBodySure = isChecked || (layout.body === 'thrice' && corrected === 0);
    const verified = isBodySure && (layout.body === 'blocks' || header.typeChanceGivenBody > 1 - TYPE_DOUBT);
    this.note(frame);
    return {
      event: 'frame',
      ...frame,
      verified,
      corrected,
      combined: words.some((word) => word.combined),
      ...reception,
    };
  }

  private hear(header: Announced, isClear: boolean): Body {
    const { layout, offsetHz, score, isTypical } = header;
    const efforts: Effort[] = [];
    // A carrier or hum gives three equal bytes too, so a body without a check is read only once it is cleaned.
    if (hasCheck(layout)) {
      if (score > FLAWLESS && !this.detail) efforts.push('as announced');
      efforts.push('timed');
    }
    if (isClear || isTypical) efforts.push('cleaned');
    return readBody(layout, efforts, (effort) => filterBody(this.audio, bodyStart(header), layout, offsetHz, effort));
  }

  private receptionOf(header: Announced, [start, end]: readonly number[], body?: Body): Reception {
    return {
      start: Math.round(start * this.sampleRate) + 0,
      end: Math.round(end * this.sampleRate),
      seconds: rounded(start, 1000),
      duration: rounded(end - start, 1000),
      offsetHz: rounded(header.offsetHz, 10),
      snrDb: rounded(snrOf(header, body), 10),
    };
  }

  private note(frame: Fresh<Frame>): void {
    if (frame.kind === 'connect') this.sessions.expect(sessionIdOf(frame.caller, frame.target));
    if (frame.kind === 'id') this.sessions.expect(NO_SESSION);
    // After any other frame, what comes next is no repeat.
    if (frame.kind !== 'nak' && frame.kind !== 'ack') this.memory.forget();
  }
}

const rounded = (value: number, scale: number): number => Math.round(value * scale) / scale + 0;

function announcement({ layout, session }: Announced, words: Words) {
  const { kind, type, mode, hasSession } = layout;
  const data = mode && { mode: mode.name, odd: type !== mode.type, decoded: words.map(Boolean) };
  return { kind, ...(hasSession && { session }), ...data };
}

function lossOf({ kind, mode }: Layout, words: Words, isCut: boolean): CodecError {
  const name = `${mode?.name ?? kind} frame`;
  if (isCut) return new CodecError('bad-length', `the audio ends inside this ${name}`);
  const lost = words.filter((word) => !word).length;
  const what = words.length > 1 ? `${lost} of the ${counted(words.length, 'block')}` : 'the body';
  return new CodecError('uncorrectable', `${what} of this ${name} did not decode`);
}

/** A filter or an echo makes symbols overlap, which passes for noise. Where that is the greater part, it is left out. */
function snrOf(header: Announced, body: Body | undefined): number {
  const parts = body?.levels ?? [header];
  const mean = (field: 'signal' | 'noise'): number => parts.reduce((sum, part) => sum + part[field], 0) / parts.length;
  const quiet = header.quietNoise * (body ? (body.noiseGain ?? Infinity) : 1);
  const noise = mean('noise') > 2.5 * quiet ? quiet : mean('noise');
  const { baud, carriers } = body ? header.layout.signal : CONTROL_SIGNAL;
  return 10 * Math.log10(Math.max(1e-3, ((mean('signal') / noise) * baud * carriers) / NOISE_BANDWIDTH_HZ || 0));
}

function detailOf({ layout, tones }: Announced, body: Body | undefined, wire: Bytes): FrameDetail {
  const points = (): Samples => tonesPlot(Float32Array.from(tones.subarray(ROW * LEADER)));
  const carriers = body?.plots?.() ?? [{ hz: CENTRE_HZ, plot: 'tones', points: points() }];
  return { widthHz: layout.signal.bandwidth, carriers, wires: [{ codec: 'ardop.frame', wire, options: {} }] };
}
