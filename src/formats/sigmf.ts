// SigMF, the Signal Metadata Format, version 1: a .sigmf-meta file of JSON that describes a .sigmf-data file.
import type { Bytes, Samples } from '../core/arrays.js';
import { checkBytes, checkChoice, checkNumber, checkObject, refuse, show } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { attempt, ok, type Result } from '../core/result.js';
import type { Stage } from '../core/stage.js';
import { decodeText } from '../core/text.js';
import { type ByteSource, createFileReader, type Parse } from './file-reader.js';
import { COMPLEX_DATATYPE, createComplexReader, DATATYPES, IQ_FORMATS, type IqFormat } from './iq.js';

/** What it takes to read the samples of a SigMF recording. */
export interface SigmfMeta {
  /** Such as `cf32_le`. */
  readonly datatype: string;
  /** In hertz. SigMF does not require it. */
  readonly sampleRate?: number;
  /** The radio frequency of the middle of the span, at the start, in hertz. */
  readonly frequency?: number;
  /** The name of the file with the samples, beside the metadata, if it is not NAME.sigmf-data. */
  readonly dataset?: string;
  /** The stretches of the recording, in order, each with the bytes before it that are no samples. */
  readonly captures?: readonly { readonly start: number; readonly headerBytes: number; readonly frequency?: number }[];
  /** The bytes after the last sample. */
  readonly trailingBytes?: number;
}

/** What a SigMF reader finds: the format, and then I and Q by turns. Nothing follows an error. */
export type SigmfEvent =
  | ({ readonly event: 'format' } & SigmfMeta)
  | { readonly event: 'samples'; readonly samples: Samples }
  | { readonly event: 'warning'; readonly message: string }
  | { readonly event: 'error'; readonly error: CodecError };

type Fields = Readonly<Record<string, unknown>>;

export const MAX_META_BYTES = 2 ** 26;
const MAX_TRAILING_BYTES = 2 ** 24;

const isFields = (value: unknown): value is Fields => Object(value) === value && !Array.isArray(value);
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0;
const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isRate = (value: unknown): value is number => isNumber(value) && value > 0;
const isText = (value: unknown): value is string => typeof value === 'string';
const isFileName = (value: unknown): value is string => isText(value) && /^(?!\.\.?$)[^/\\]+$/.test(value);

/** Reads a .sigmf-meta file. A recording that is not one channel of IQ is `unsupported`. */
export function decodeSigmfMeta(file: Uint8Array): Result<SigmfMeta> {
  checkBytes('file', file);
  return attempt(() => {
    const { global, captures = [] } = parseJson(decodeText(file));
    if (!isFields(global)) throw malformed('"global"', 'an object', global);
    if (!Array.isArray(captures) || !captures.every(isFields))
      throw malformed('"captures"', 'a list of objects', captures);
    checkSupported(global);
    const stretches = captures.map((capture) => ({
      start: field(capture, 'sample_start', 'a whole number', isCount) ?? 0,
      headerBytes: field(capture, 'header_bytes', 'a whole number', isCount) ?? 0,
      frequency: field(capture, 'frequency', 'a number', isNumber),
    }));
    return ok({
      datatype: global['core:datatype'] as string,
      sampleRate: field(global, 'sample_rate', 'a number above 0', isRate),
      frequency: stretches[0]?.frequency,
      dataset: field(global, 'dataset', 'the name of a file, with no folder', isFileName),
      captures: stretches.sort((a, b) => a.start - b.start),
      trailingBytes: field(global, 'trailing_bytes', 'a whole number', isCount),
    });
  });
}

function parseJson(text: string): Fields {
  try {
    return { ...JSON.parse(text) };
  } catch (error) {
    throw new CodecError('bad-format', `SigMF metadata is not JSON: ${(error as Error).message}`);
  }
}

function malformed(name: string, allowed: string, found: unknown): CodecError {
  const what = found === undefined ? 'missing' : show(found);
  return new CodecError('bad-format', `${name} of SigMF metadata must be ${allowed}, but is ${what}`);
}

/** A field of the core namespace, which may be absent. */
function field<T>(fields: Fields, name: string, allowed: string, test: (value: unknown) => value is T): T | undefined {
  const value = fields[`core:${name}`] ?? undefined;
  if (value === undefined || test(value)) return value;
  throw malformed(`"core:${name}"`, allowed, value);
}

function checkSupported(global: Fields): void {
  const datatype = global['core:datatype'];
  const channels = field(global, 'num_channels', 'a whole number', isCount) ?? 1;
  const unsupported = (what: string): CodecError => new CodecError('unsupported', `the SigMF recording ${what}`);
  if (!isText(datatype) || !COMPLEX_DATATYPE.test(datatype.replace(/^r/, 'c'))) {
    throw malformed('"core:datatype"', 'a datatype such as "cf32_le", "ci16_le" or "cu8"', datatype);
  }
  if (datatype.startsWith('r')) throw unsupported(`holds real samples (${datatype}), and only IQ can be read`);
  if (channels !== 1) throw unsupported(`has ${channels} channels, and only one can be read`);
  if (global['core:metadata_only'] === true) throw unsupported('is metadata only, with no samples');
}

/** A .sigmf-meta file for samples that {@link encodeIq} has written. `sampleRate` and `frequency` are in hertz. */
export function encodeSigmfMeta(recording: {
  readonly format: IqFormat;
  readonly sampleRate: number;
  readonly frequency?: number;
}): Bytes {
  const { format, sampleRate, frequency } = checkObject('recording', recording);
  const global = {
    'core:datatype': DATATYPES[checkChoice('format', format, IQ_FORMATS)],
    'core:sample_rate': checkNumber('sampleRate', sampleRate, 1, 1e12),
    'core:version': '1.0.0',
  };
  if (frequency !== undefined) checkNumber('frequency', frequency, -1e12, 1e12);
  const captures = [{ 'core:sample_start': 0, 'core:frequency': frequency }];
  return new TextEncoder().encode(`${JSON.stringify({ global, captures, annotations: [] }, null, 2)}\n`);
}

/** Reads the samples of a recording, as they come from its .sigmf-data file. */
export function createSigmfDataReader(meta: SigmfMeta): Stage<Uint8Array, SigmfEvent[]> {
  checkMeta(meta);
  return createFileReader<SigmfEvent>((source, emit) => parseDataset(source, meta, Infinity, emit));
}

export function checkMeta(meta: SigmfMeta): void {
  const { datatype } = checkObject('meta', meta);
  if (!isText(datatype) || !COMPLEX_DATATYPE.test(datatype))
    refuse('datatype', 'a complex datatype of SigMF', datatype);
}

/** Reads a dataset of `size` bytes, or up to the end of the file. */
export function* parseDataset(
  source: ByteSource,
  meta: SigmfMeta,
  size: number,
  emit: (event: SigmfEvent) => void,
): Parse {
  const { datatype, captures = [], trailingBytes = 0 } = meta;
  if (trailingBytes > MAX_TRAILING_BYTES) {
    throw new CodecError(
      'over-limit',
      `"core:trailing_bytes" must be at most ${MAX_TRAILING_BYTES}, but is ${trailingBytes}`,
    );
  }
  emit({ ...meta, event: 'format' });
  const warn = (message: string): void => emit({ event: 'warning', message });
  const reader = createComplexReader(datatype);
  const sampleBytes = Number.parseInt(datatype.slice(2), 10) / 4;
  let [left, read] = [size, 0];

  function* readUpTo(sample: number): Parse {
    while (read < sample * sampleBytes) {
      const ahead = yield* source.peek(Math.min(left, 2 * trailingBytes + 1));
      if (ahead.length <= trailingBytes) return;
      const most = Math.min(sample * sampleBytes - read, left - trailingBytes);
      const count = yield* source.stream(
        trailingBytes ? Math.min(most, ahead.length - trailingBytes) : most,
        (bytes) => {
          const samples = reader.push(bytes);
          if (samples.length > 0) emit({ event: 'samples', samples });
        },
      );
      [left, read] = [left - count, read + count];
    }
  }

  let tuned = meta.frequency;
  for (const { start, headerBytes, frequency = tuned } of captures) {
    yield* readUpTo(start);
    left -= yield* source.stream(Math.min(left, headerBytes));
    if (frequency !== tuned) warn(`the SigMF recording is tuned to ${frequency} Hz from sample ${start} on`);
    tuned = frequency;
  }
  yield* readUpTo(Infinity);
  if (read % sampleBytes) warn(`the SigMF data ends within a sample: it is cut short, or is not ${datatype}`);
  yield* source.stream(left);
}
