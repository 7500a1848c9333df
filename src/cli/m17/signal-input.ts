import { concatBytes } from '../../core/bytes.js';
import type { Stage } from '../../core/stage.js';
import { appendSamples } from '../../dsp/samples.js';
import { isWav } from '../../formats/wav-header.js';
import { Fit } from '../../m17/modem/receiver/fit.js';
import { createDemodulator } from '../../m17/modem/receiver/index.js';
import { LevelTracker } from '../../m17/modem/receiver/levels.js';
import { MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from '../../m17/modem/shaping.js';
import { formatOfName, isOpen, type Layout, layoutToRead } from '../../m17/monitor/formats.js';
import { bytesToSymbols, SYMBOL_OF_DIBIT } from '../../m17/symbols.js';
import { readRaw, readWav } from '../io/audio.js';
import { inputError } from '../io/exit.js';
import { nameOf, peek } from '../io/input.js';
import { refuseOptions, type SharedOptions } from './options.js';

export interface SignalOptions extends SharedOptions {
  readonly audioChannel?: number;
}

/** An input as soft symbols. */
export interface SignalInput {
  readonly layout: Layout;
  readonly symbols: AsyncIterable<Float32Array>;
}

type Chunks = AsyncIterable<Uint8Array>;

/** This many bytes show a layout: under a second of the most compact one. */
const SAMPLE_BYTES = 1024;
const WAV_SIGNATURE_BYTES = 12;

/** Opens a file in any of the formats. */
export async function readSignal(path: string, options: SignalOptions): Promise<SignalInput> {
  const name = nameOf(path);
  const { head, chunks } = await peek(path, WAV_SIGNATURE_BYTES);
  if (head.length === 0) throw inputError(`${name} is empty`);
  const format = options.format ?? (isWav(head) ? 'wav' : formatOfName(path));
  if (format === 'wav') {
    refuseOptions(options, ['sampleRate'], `is for raw baseband, but ${name} is a WAV file, which has its own`);
    const { sampleRate, chunks: audio } = await readWav(name, chunks, options.audioChannel);
    if (sampleRate < MIN_SAMPLE_RATE || sampleRate > MAX_SAMPLE_RATE) {
      throw inputError(
        `${name}: the sample rate must be ${MIN_SAMPLE_RATE} to ${MAX_SAMPLE_RATE} Hz, but is ${sampleRate}`,
      );
    }
    return { layout: 'wav', symbols: through(createDemodulator({ sampleRate }), audio) };
  }
  refuseOptions(options, ['audioChannel'], `is for WAV files, but ${name} is not one`);
  const { sample, whole } = isOpen(format) ? await sampleOf(chunks) : { sample: head, whole: chunks };
  const layout = layoutToRead(format ?? (options.sampleRate ? 'raw' : undefined), sample);
  if (layout !== 'raw') refuseOptions(options, ['sampleRate'], `is for raw baseband, but ${name} holds symbols`);
  return { layout, symbols: symbolsOf(layout, whole, options) };
}

function symbolsOf(layout: Layout, bytes: Chunks, { sampleRate }: SignalOptions): AsyncIterable<Float32Array> {
  switch (layout) {
    case 'sym-float32':
      return levelled(readRaw(bytes, 'f32'));
    case 'sym-int8':
      return levelled(mapped(bytes, (chunk) => new Float32Array(new Int8Array(chunk))));
    case 'bin-unpacked':
      return mapped(bytes, (chunk) => Float32Array.from(chunk, (dibit) => SYMBOL_OF_DIBIT[dibit] ?? 0));
    case 'bin-packed':
      return mapped(bytes, bytesToSymbols);
    default:
      return through(createDemodulator({ sampleRate }), readRaw(bytes, 's16'));
  }
}

/** Soft symbols from another demodulator are most often at ±1 and ±3, but may have any level and offset. */
function levelled(symbols: AsyncIterable<Float32Array>): AsyncIterable<Float32Array> {
  const levels = new LevelTracker(new Fit(0, 1, 0.1));
  const push = (raw: Float32Array): Float32Array => levels.push(appendSamples(new Float32Array(), raw));
  return through({ push, flush: () => levels.finish() }, symbols);
}

async function* mapped<In, Out>(inputs: AsyncIterable<In>, convert: (input: In) => Out): AsyncGenerator<Out> {
  for await (const input of inputs) yield convert(input);
}

export async function* through<In, Out>(stage: Stage<In, Out>, inputs: AsyncIterable<In>): AsyncGenerator<Out> {
  for await (const input of inputs) yield stage.push(input);
  yield stage.flush();
}

/** Reads ahead past the silence that an input starts with, which shows nothing of its layout and is only counted. */
async function sampleOf(chunks: Chunks): Promise<{ sample: Uint8Array; whole: Chunks }> {
  const rest = chunks[Symbol.asyncIterator]();
  let held: Uint8Array = new Uint8Array();
  let filler: number | undefined;
  let skipped = 0;
  while (held.length < SAMPLE_BYTES) {
    const next = await rest.next();
    if (next.done) break;
    held = concatBytes([held, next.value]);
    filler ??= held[0];
    const run = held.findIndex((byte) => byte !== filler);
    const skip = (run < 0 ? held.length : run) & ~3;
    skipped += skip;
    held = held.subarray(skip);
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    for (let left = skipped; left > 0; left -= 65536) yield new Uint8Array(Math.min(left, 65536)).fill(filler ?? 0);
    yield held;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { sample: held.subarray(0, SAMPLE_BYTES), whole: whole() };
}
