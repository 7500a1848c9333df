// The jobs of the Recording view. `listen` finds the frames, and `spectrogram` reads the file again to draw it.
import { FORMATS } from '../../../m17/monitor/index.js';
import { toHex } from '../../../vectors/index.js';
import { addressOf, optionsText } from '../../address.js';
import { amount, clock, hertz, messageOf } from '../../text.js';
import { type Row, type Saved, TONES } from '../display.js';
import { filesOf } from '../examples/index.js';
import { bytesOf, partsOf, type Source, stemOf } from '../source.js';
import { type Hints, listen } from './listen.js';
import { type HeardFrame, type Plot, PROTOCOLS, type Protocol, type Transmission } from './listener.js';
import { type Spectrogram, spectrogramOf } from './spectrogram.js';

/** For each frame, in order of time: its place in the spectrogram, its index in `TONES`, and its transmission. */
export type Marks = Readonly<Record<'start' | 'end' | 'low' | 'high' | 'tone' | 'transmission', Float64Array>>;

export interface Recording {
  readonly protocol?: Protocol;
  readonly facts: readonly string[];
  readonly warnings: readonly string[];
  readonly error?: string;
  readonly duration: number;
  readonly spectrogram?: Spectrogram;
  readonly marks: Marks;
  readonly transmissions: number;
}

/** The most warnings, and lines of a log, that are shown. */
const MAX_LINES = 200;
const PREVIEW_BYTES = 512;

let stem = '';
let transmissions: readonly Transmission[] = [];
let frames: readonly { readonly frame: HeardFrame; readonly transmission: number }[] = [];

/** What `Hints` may name. */
export function recordingChoices(): Record<'protocol' | 'format', readonly string[]> {
  return { protocol: PROTOCOLS, format: FORMATS };
}

export async function openRecording(source: Source, hints: Hints): Promise<Recording> {
  const { file, companion } = partsOf(filesOf(source));
  const heard = await listen(file, companion, hints);
  const { protocol, input, error } = heard;
  // A fault part of the way through the file has been told already, by the reading for frames.
  const spectrogram = await spectrogramOf(file, heard).catch((fault) => (error ? undefined : Promise.reject(fault)));
  stem = stemOf(file);
  transmissions = heard.transmissions;
  frames = transmissions
    .flatMap((each, transmission) => each.frames.map((frame) => ({ frame, transmission })))
    .sort((a, b) => a.frame.time - b.frame.time);

  const column = (of: (frame: HeardFrame) => number): Float64Array =>
    Float64Array.from(frames, ({ frame }) => of(frame));
  const marks = {
    start: column(({ time }) => time),
    end: column(({ time, duration }) => time + duration),
    low: column(({ band }) => band?.[0] ?? -Infinity),
    high: column(({ band }) => band?.[1] ?? Infinity),
    tone: column(({ tone }) => TONES.indexOf(tone)),
    transmission: Float64Array.from(frames, ({ transmission }) => transmission),
  };
  const duration = spectrogram?.duration ?? marks.end.at(-1) ?? 0;
  const counts = TONES.map((_, tone) => marks.tone.filter((each) => each === tone).length);
  const facts = [
    input && (protocol || spectrogram) && `${input.format}${input.sampleRate ? ` at ${hertz(input.sampleRate)}` : ''}`,
    input?.frequency && `tuned to ${hertz(input.frequency)}`,
    duration > 0 && clock(duration),
    protocol && `${amount(frames.length, 'frame')}: ${counts[1]} repaired, ${counts[2]} damaged`,
  ].filter((each) => typeof each === 'string');
  const warnings = shortened([...new Set(heard.warnings)]);
  return { protocol, facts, warnings, error, duration, spectrogram, marks, transmissions: transmissions.length };
}

export function transmissionRows(from: number, to: number): Row[] {
  return transmissions.slice(from, to).map(({ title, contents, tone, frames: own }) => {
    const [first, last] = [own[0], own.at(-1)];
    const times = last ? [clock(first.time), `${(last.time + last.duration - first.time).toFixed(2)} s`] : ['', ''];
    return { cells: [...times, title, contents.slice(0, 200)], tone };
  });
}

/** An HF session has no log, and shows its data in that place. */
export async function transmissionDetail(index: number): Promise<{ log: readonly string[]; saves: string[] }> {
  const { log, saves } = transmissions[index];
  const lines = log.length > 0 ? log : (await Promise.all(Object.values(saves).map(preview))).flat();
  return { log: shortened(lines), saves: Object.keys(saves) };
}

async function preview(save: () => Saved): Promise<string[]> {
  try {
    const { blob, warnings = [] } = save();
    const start = await bytesOf(blob.slice(0, PREVIEW_BYTES));
    const text = new TextDecoder().decode(start, { stream: true });
    const shown = /\ufffd|[^\P{Cc}\t\r\n]/u.test(text) ? toHex(start) : text.replaceAll('\r\n', '\n');
    const line = `${amount(blob.size, 'byte')} of data: ${shown}${blob.size > PREVIEW_BYTES ? '…' : ''}`;
    return [...warnings.map((warning) => `warning: ${warning}`), line];
  } catch (error) {
    return [messageOf(error)];
  }
}

export function saveTransmission(index: number, label: string): Saved {
  const saved = transmissions[index].saves[label]();
  return { ...saved, name: `${stem}-${index + 1}${saved.name}` };
}

/** A row has no room for the notes in brackets, which stand under the plot. */
export function frameRows(from: number, to: number): Row[] {
  return frames.slice(from, to).map(({ frame }) => ({
    cells: [clock(frame.time), frame.lines[0].replace(/ \([^(]*\)$/, '')],
    tone: frame.tone,
    link: linksOf(frame)[0],
  }));
}

export function frameDetail(index: number): { lines: readonly string[]; plots: readonly Plot[]; links: string[] } {
  const { frame } = frames[index];
  return { lines: frame.lines, plots: frame.plots, links: linksOf(frame) };
}

function linksOf({ wires }: HeardFrame): string[] {
  return wires.map(({ codec, wire, options }) =>
    addressOf({ codec, wire: toHex(wire), options: optionsText(options) }),
  );
}

/** The last line of a log sums it up, so that one is kept. */
function shortened(lines: readonly string[]): readonly string[] {
  if (lines.length <= MAX_LINES + 2) return lines;
  return [...lines.slice(0, MAX_LINES), `… ${amount(lines.length - MAX_LINES - 1, 'line')} more`, ...lines.slice(-1)];
}
