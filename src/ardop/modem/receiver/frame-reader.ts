// Reads the frame that a header announces, and judges whether there is enough evidence to report it.
import type { Fresh } from '../../../core/arrays.js';
import { concatBytes } from '../../../core/bytes.js';
import { CodecError } from '../../../core/errors.js';
import { unwrap } from '../../../core/result.js';
import { counted } from '../../../core/text.js';
import { NOISE_BANDWIDTH_HZ } from '../../../dsp/channel.js';
import type { FrameDetail } from '../../../dsp/demodulation/detail.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import type { SoftFsk } from '../../../dsp/demodulation/soft-fsk.js';
import type { History } from '../../../dsp/history.js';
import { NO_SESSION, sessionIdOf } from '../../callsign.js';
import { decodeFrame } from '../../frame.js';
import { CENTRE_HZ, CONTROL_SIGNAL, HEADER_SYMBOLS, PSK_SYMBOL, SAMPLE_RATE, TRAILER_SYMBOLS } from '../../modes.js';
import type { Frame, Layout } from '../../types.js';
import { BlockDecoder, type Word } from './blocks.js';
import { AUDIO_RATE, type Body, bodyLength, hearBody } from './body.js';
import type { ModemEvent, Reception } from './events.js';
import { type HeaderValue, Sessions } from './header-code.js';
import type { Candidate } from './search.js';
import { BAND_RATE } from './tones.js';

/** A candidate, with what its header says and the symbols in its leader. */
export interface Announced extends Candidate, HeaderValue {
  readonly leaderSymbols: number;
}

/** A header alone needs this score. Noise reaches 30 about once an hour, and each 2.3 more is ten times as rare. */
const SURE_SCORE = 42;
const SURE_CHANCE = 0.99;
const SYMBOL = AUDIO_RATE / CONTROL_SIGNAL.baud;
const TRAILER_SECONDS = (TRAILER_SYMBOLS * PSK_SYMBOL) / SAMPLE_RATE;

/** Where the body of a candidate begins, in samples of the audio. */
export function bodyStart({ at }: Candidate): number {
  return (at * AUDIO_RATE) / BAND_RATE + HEADER_SYMBOLS * SYMBOL + 0.5;
}

/** Reads the frames of one stream, and holds what they tell of later ones. */
export class FrameReader {
  readonly sessions = new Sessions();
  private readonly blocks = new BlockDecoder();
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
    const isSure = mayTrust && header.isTypical && header.score > SURE_SCORE && header.typeChance > SURE_CHANCE;
    const hasCheck = layout.body === 'blocks' || layout.body === 'texts';
    if (!isSure && !hasCheck) return undefined;

    const from = bodyStart(header);
    const body = layout.body === 'none' ? undefined : hearBody(this.audio, from, layout, header.offsetHz);
    const start = (from - (HEADER_SYMBOLS + header.leaderSymbols) * SYMBOL) / AUDIO_RATE;
    const end = (body?.end ?? from) / AUDIO_RATE + TRAILER_SECONDS;
    const softs = body?.softs ?? [];
    const words = hasCheck ? this.blocks.decode(softs, layout, start, end, isSure) : softs.map(voteOnCopies);
    const isWhole = words.every(Boolean);
    if (!isSure && !words.some(Boolean)) return undefined;

    this.sessions.learn(header);
    const head = [layout.type, layout.type ^ session];
    const heard = (): Uint8Array[] => words.map((word, i) => word?.heard ?? softs[i].bestReading().bytes);
    const reception: Reception = {
      start: Math.round(start * this.sampleRate),
      end: Math.round(end * this.sampleRate),
      seconds: rounded(start, 1000),
      duration: rounded(end - start, 1000),
      offsetHz: rounded(header.offsetHz, 10),
      snrDb: rounded(snrOf(header, body), 10),
      ...(header.sessionChances[session] < SURE_CHANCE && { sessionInDoubt: true }),
      ...(this.detail && { detail: detailOf(layout, body, concatBytes([head, ...heard()])) }),
    };
    if (!isWhole) {
      const isCut = from + bodyLength(layout) > this.audio.end;
      return { event: 'error', ...announcement(header, words), error: lossOf(layout, words, isCut), ...reception };
    }

    const whole = words as Word[];
    const frame = unwrap(decodeFrame(concatBytes([head, ...whole.map(({ bytes }) => bytes)])));
    const corrected = whole.reduce(
      (sum, { bytes, heard }) => sum + bytes.filter((byte, i) => byte !== heard[i]).length,
      0,
    );
    this.note(frame);
    const verified = hasCheck || (layout.body === 'thrice' && corrected === 0);
    return {
      event: 'frame',
      ...frame,
      verified,
      corrected,
      combined: whole.some((word) => word.combined),
      ...reception,
    };
  }

  private note(frame: Fresh<Frame>): void {
    if (frame.kind === 'connect') this.sessions.expect(sessionIdOf(frame.caller, frame.target));
    if (frame.kind === 'id') this.sessions.expect(NO_SESSION);
    // After any other frame, what comes next is no repeat.
    if (frame.kind !== 'nak' && frame.kind !== 'ack') this.blocks.forget();
  }
}

const rounded = (value: number, scale: number): number => Math.round(value * scale) / scale + 0;

/** The byte that three copies favour together, if it is at least 100 times as likely as the next. */
function voteOnCopies(soft: Soft): Word | undefined {
  const heard = soft.bestReading().bytes;
  const copies = [0, 1, 2].map((copy) => (soft as SoftFsk).byteEvidence(copy));
  const sums = copies[0].map((bits, byte) => bits + copies[1][byte] + copies[2][byte]);
  const [second, first] = sums.slice().sort().subarray(-2);
  const byte = sums.indexOf(first);
  const isClear = first - second > 6.6 && (first > 8 || heard.filter((each) => each === byte).length > 1);
  return isClear ? { bytes: Uint8Array.of(byte, byte, byte), heard, combined: false } : undefined;
}

function announcement({ layout, session }: Announced, words: readonly (Word | undefined)[]) {
  const { kind, type, mode, hasSession } = layout;
  const data = mode && { mode: mode.name, odd: type !== mode.type, decoded: words.map(Boolean) };
  return { kind, ...(hasSession && { session }), ...data };
}

function lossOf({ kind, mode }: Layout, words: readonly (Word | undefined)[], isCut: boolean): CodecError {
  const name = `${mode?.name ?? kind} frame`;
  if (isCut) return new CodecError('bad-length', `the audio ends inside this ${name}`);
  const lost = words.filter((word) => !word).length;
  const what = words.length > 1 ? `${lost} of the ${counted(words.length, 'block')}` : 'the body';
  return new CodecError('uncorrectable', `${what} of this ${name} did not decode`);
}

/** A filter or an echo makes symbols overlap, which passes for noise. Where that is the greater part, it is left out. */
function snrOf(header: Announced, body: Body | undefined): number {
  const parts = body?.softs ?? [header];
  const mean = (field: 'signal' | 'noise'): number => parts.reduce((sum, part) => sum + part[field], 0) / parts.length;
  const quiet = header.quietNoise * (body?.noiseGain ?? 1);
  const noise = mean('noise') > 2.5 * quiet ? quiet : mean('noise');
  const { baud, carriers } = header.layout.signal;
  return 10 * Math.log10(Math.max(1e-3, ((mean('signal') / noise) * baud * carriers) / NOISE_BANDWIDTH_HZ || 0));
}

function detailOf({ signal }: Layout, body: Body | undefined, wire: Uint8Array): FrameDetail {
  const carriers = body?.plots() ?? [{ hz: CENTRE_HZ, plot: 'tones', points: new Float32Array() }];
  return { widthHz: signal.bandwidth, carriers, wires: [{ codec: 'ardop.frame', wire: wire.slice(), options: {} }] };
}
