// Works out which protocol a recording holds, by giving it to every receiver that can take it.
import { createAudioReader, decodeSigmfMeta, unwrap } from '../../../formats/index.js';
import type { Format, InputEvent, MonitorOptions } from '../../../m17/monitor/index.js';
import { createAes } from '../../../m17/v2/aes/index.js';
import { fromHex } from '../../../vectors/index.js';
import { amount } from '../../text.js';
import type { Tone } from '../display.js';
import { bytesOf, piecesOf } from '../source.js';
import { hfListeners } from './hf.js';
import type { Listener, Protocol, Transmission } from './listener.js';
import { M17Listener } from './m17.js';

/** What the user says of a file, as typed. Each is worked out, or not needed, if it is left out. */
export interface Hints {
  readonly protocol?: Protocol;
  readonly format?: Format;
  readonly sampleRate?: string;
  readonly audioChannel?: string;
  readonly scramblerSeed?: string;
  readonly aesKey?: string;
}

export interface Heard {
  readonly protocol?: Protocol;
  readonly transmissions: readonly Transmission[];
  readonly options: MonitorOptions;
  readonly input?: InputEvent;
  readonly warnings: readonly string[];
  readonly error?: string;
}

/** The share of the work that listening is. Drawing is the rest. */
export const LISTENING = 0.8;
/** The rate at which the HF receivers get their audio. */
const HF_RATE = 24_000;
/** How much a frame speaks for its protocol. */
const WEIGHTS: Readonly<Record<Tone, number>> = { good: 1, repaired: 1, quiet: 0.1, bad: 0.01 };
/** Once a receiver has this many good frames, those that have none are stopped. */
const CONVINCING = 20;

export async function listen(file: File, companion: File | undefined, hints: Hints): Promise<Heard> {
  const { protocol } = hints;
  const options = await optionsOf(file, companion, hints);
  const v2 = new M17Listener(options);
  const m17 = options.aes ? [v2] : [v2, new M17Listener({ ...options, revision: 'draft2020' })];
  const hf = (hints.format ?? 'wav') === 'wav' ? hfListeners(HF_RATE) : [];
  let running = [...m17, ...hf].filter((each) => each.protocol === (protocol ?? each.protocol));
  const audio = new Audio(options, hf);

  for await (const piece of piecesOf(file, 0, LISTENING)) {
    for (const each of m17) if (running.includes(each)) each.push(piece);
    audio.feed(running, piece);
    const scores = running.map(scoreOf);
    if (Math.max(...scores) >= CONVINCING) running = running.filter((_, i) => scores[i] >= 1);
  }
  audio.feed(running);
  const ranked = running
    .map((listener) => ({ listener, transmissions: listener.finish(), score: scoreOf(listener) }))
    .sort((a, b) => b.score - a.score);
  const [best, ...others] = ranked;
  if (!best) throw new Error(`${protocol} cannot be read with these settings`);

  const monitor = m17.find((each) => each === best.listener);
  const input = monitor?.input ?? (audio.input && { ...audio.input, sampleRate: v2.input?.sampleRate });
  const warnings = [
    ...(monitor ?? audio).warnings,
    ...others
      .filter(({ score }) => score >= 1)
      .map(({ listener }) => `it also holds ${amount(listener.frames.length, 'frame')} of ${listener.protocol}`),
  ];
  const { transmissions } = best;
  if (best.score > 0)
    return { protocol: best.listener.protocol, transmissions, options, input, warnings, error: monitor?.failure };
  const nothing = `found no ${protocol ?? 'M17, WINMOR or ARDOP'} in ${file.name}`;
  if (input?.format !== 'wav' || !audio.input)
    return { transmissions, options, input, warnings, error: monitor?.failure ?? audio.failure ?? nothing };
  // The HF receivers take rates that are too low for M17.
  if (monitor?.failure && !monitor.input) warnings.push(`it was not searched for M17: ${monitor.failure}`);
  return { transmissions, options, input, warnings, error: nothing };
}

function scoreOf({ frames }: Listener<never>): number {
  return frames.slice(0, 1000).reduce((sum, { tone }) => sum + WEIGHTS[tone], 0);
}

async function optionsOf({ name }: File, companion: File | undefined, hints: Hints): Promise<MonitorOptions> {
  const [sampleRate, audioChannel, scramblerSeed] = [hints.sampleRate, hints.audioChannel, hints.scramblerSeed].map(
    (text) => (text ? Number(text) : undefined),
  );
  const aes = hints.aesKey ? createAes(fromHex(hints.aesKey)) : undefined;
  const sigmf = companion && unwrap(decodeSigmfMeta(await bytesOf(companion)));
  return { name, format: hints.format, sampleRate, audioChannel, scramblerSeed, aes, sigmf };
}

/** Reads the file as WAV for the HF receivers, until that fails. */
class Audio {
  readonly warnings: string[] = [];
  input?: InputEvent;
  failure?: string;
  private readonly name?: string;
  private readonly listeners: readonly Listener<Float32Array>[];
  private readonly reader: ReturnType<typeof createAudioReader>;

  constructor({ name, audioChannel: channel }: MonitorOptions, listeners: readonly Listener<Float32Array>[]) {
    [this.name, this.listeners] = [name, listeners];
    const onWarning = (message: string): number => this.warnings.push(`${name}: ${message}`);
    this.reader = createAudioReader({ sampleRate: HF_RATE, channel, onWarning });
  }

  /** Takes a piece, or without one ends the file. */
  feed(running: readonly Listener<never>[], piece?: Uint8Array): void {
    const listeners = this.listeners.filter((each) => running.includes(each));
    if (this.failure || listeners.length === 0) return;
    let samples: Float32Array;
    try {
      samples = piece ? this.reader.push(piece) : this.reader.flush();
    } catch (error) {
      this.failure = `${this.name}: ${(error as Error).message}`;
      return;
    }
    if (samples.length > 0) this.input = { event: 'input', format: 'wav' };
    for (const each of listeners) each.push(samples);
  }
}
