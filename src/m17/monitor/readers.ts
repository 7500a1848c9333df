// For each format, the way from its bytes to what is heard in them.
import { chain } from '../../core/chain.js';
import { CodecError } from '../../core/errors.js';
import type { Stage } from '../../core/stage.js';
import { counted } from '../../core/text.js';
import { createComplexReader, DATATYPES, IQ_FORMATS, isIqFormat } from '../../formats/iq.js';
import { createMixer } from '../../formats/mixer.js';
import { createPcmReader } from '../../formats/pcm.js';
import { createSigmfDataReader, type SigmfEvent, type SigmfMeta } from '../../formats/sigmf.js';
import { createSigmfArchiveReader, isSigmfArchive } from '../../formats/sigmf-archive.js';
import type { WavFormat } from '../../formats/wav-header.js';
import { createWavReader } from '../../formats/wav-reader.js';
import { MAX_IQ_RATE, MIN_IQ_RATE } from '../modem/iq-modulator.js';
import { DEFAULT_SAMPLE_RATE, MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from '../modem/shaping.js';
import type { Found } from './events.js';
import type { Layout } from './formats.js';
import { basebandListener, firstToHear, iqListener, type Reading, symbolListener } from './listeners.js';
import { refuseGiven, type Settings } from './options.js';
import { createReflectorReader } from './reflector/index.js';
import { createSymbolReader, isSymbolLayout } from './symbol-files.js';

type Reader<Input = Uint8Array> = Stage<Input, Found[]>;

/** The reader of a file that has one of some layouts. Only a file with no header may have several. */
export function readerFor(layouts: readonly Layout[], head: Uint8Array, settings: Settings): Reader {
  const { name, sigmf } = settings;
  const [layout] = layouts;
  if (layout === 'wav' || layout === 'iq-wav') {
    refuseGiven(settings, ['sampleRate'], `is for raw samples, but ${name} is a WAV file, which has its own`);
    return withHeader(name, createWavReader(), (format) => wavReadings(format, layout, settings));
  }
  refuseGiven(settings, ['audioChannel'], `is for WAV files, but ${name} is not one`);
  if (layout === 'sigmf') {
    if (!sigmf && !isSigmfArchive(head) && /\.sigmf-\w+$/i.test(name)) {
      throw new CodecError(
        'bad-format',
        `${name} is half of a SigMF recording, which takes its .sigmf-meta and .sigmf-data files`,
      );
    }
    const reader = sigmf && !isSigmfArchive(head) ? createSigmfDataReader(sigmf) : createSigmfArchiveReader(sigmf);
    return withHeader(name, reader, (meta) => [sigmfReading(meta, settings)]);
  }
  if (layout !== 'pcap') return firstToHear(layouts.map((each) => headerless(each, settings)));
  refuseGiven(settings, ['sampleRate', 'offsetHz'], `is for radio signals, but ${name} is a capture`);
  if (settings.revision === 'v2') return createReflectorReader(settings);
  throw new CodecError('bad-value', `revision draft2020 has no datagrams, but ${name} is a capture`);
}

function headerless(format: Layout, settings: Settings): Reading<Uint8Array> {
  const { name, sampleRate } = settings;
  if (isIqFormat(format)) {
    const { input, listener } = iqReading(format, checkIqRate(sampleRate, settings), settings);
    return { input, listener: chain(createComplexReader(DATATYPES[format], true), listener) };
  }
  if (sampleRate !== undefined && sampleRate > MAX_SAMPLE_RATE) {
    throw needsFormat('', `${name} does not tell it and only IQ has so high a rate`);
  }
  // SDR programs give the name .bin to IQ.
  if (sampleRate !== undefined && settings.format === undefined && isSymbolLayout(format)) {
    throw needsFormat('raw or ', `by its name ${name} holds symbols, which have no sample rate`);
  }
  refuseGiven(settings, ['offsetHz'], `is for IQ, but ${name} is read as ${format}`);
  if (isSymbolLayout(format)) {
    refuseGiven(settings, ['sampleRate'], `is for raw samples, but ${name} holds symbols`);
    return { input: { format }, listener: chain(createSymbolReader(format), symbolListener(settings)) };
  }
  const input = { format, sampleRate: sampleRate ?? DEFAULT_SAMPLE_RATE };
  const samples = createPcmReader({ encoding: 's16', channels: 1, littleEndian: true });
  return { input, listener: chain(samples, basebandListener(input.sampleRate, settings)) };
}

function needsFormat(besidesIq: string, reason: string): CodecError {
  return new CodecError(
    'bad-value',
    `format must be given as ${besidesIq}one of ${IQ_FORMATS.join(', ')}, since ${reason}`,
  );
}

/** Two channels are stereo audio or IQ. Where neither the rate nor an option settles which, both are tried. */
function wavReadings({ sampleRate, channels }: WavFormat, layout: Layout, settings: Settings): Reading<Float32Array>[] {
  const { name, audioChannel, offsetHz } = settings;
  if (layout === 'iq-wav' || offsetHz !== undefined) {
    refuseGiven(settings, ['audioChannel'], `is for audio, but ${name} is read as IQ`);
    if (channels !== 2) throw new CodecError('bad-format', `${name} has ${counted(channels, 'channel')}, and IQ has 2`);
    return [iqReading('iq-wav', sampleRate, settings)];
  }
  if (audioChannel !== undefined && audioChannel > channels) {
    throw new CodecError(
      'bad-value',
      `audioChannel is ${audioChannel}, but ${name} has ${counted(channels, 'channel')}`,
    );
  }
  const mayBeIq = channels === 2 && audioChannel === undefined && sampleRate >= MIN_IQ_RATE;
  const asIq = mayBeIq ? [iqReading('iq-wav', sampleRate, settings)] : [];
  if (mayBeIq && sampleRate > MAX_SAMPLE_RATE) return asIq;
  checkRate(name, sampleRate, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
  const listener = chain(createMixer(channels, audioChannel), basebandListener(sampleRate, settings));
  return [{ input: { format: 'wav', sampleRate }, listener }, ...asIq];
}

function sigmfReading({ sampleRate, frequency }: SigmfMeta, settings: Settings): Reading<Float32Array> {
  if (sampleRate) refuseGiven(settings, ['sampleRate'], `is for raw samples, but ${settings.name} has its own`);
  const { input, listener } = iqReading('sigmf', sampleRate ?? checkIqRate(settings.sampleRate, settings), settings);
  return { input: { ...input, ...(frequency !== undefined && { frequency }) }, listener };
}

function iqReading(format: Layout, sampleRate: number, settings: Settings): Reading<Float32Array> {
  checkRate(settings.name, sampleRate, MIN_IQ_RATE, MAX_IQ_RATE);
  return { input: { format, sampleRate }, listener: iqListener(sampleRate, settings) };
}

function checkIqRate(sampleRate: number | undefined, { name }: Settings): number {
  if (sampleRate !== undefined && sampleRate >= MIN_IQ_RATE) return sampleRate;
  const range = `${MIN_IQ_RATE} to ${MAX_IQ_RATE} Hz`;
  throw new CodecError('bad-value', `sampleRate must be given as ${range}, since ${name} is IQ that does not state it`);
}

function checkRate(name: string, sampleRate: number, least: number, most: number): void {
  if (sampleRate >= least && sampleRate <= most) return;
  throw new CodecError('unsupported', `${name}: the sample rate must be ${least} to ${most} Hz, but is ${sampleRate}`);
}

type FileEvent<Header> = Exclude<SigmfEvent, { event: 'format' }> | ({ readonly event: 'format' } & Header);

/** Joins a file's reader to the listeners that its header calls for. */
function withHeader<Header>(
  name: string,
  reader: Stage<Uint8Array, FileEvent<Header>[]>,
  readingsFor: (header: Header) => Reading<Float32Array>[],
): Reader {
  let listener: Reader<Float32Array> | undefined;
  function push(found: FileEvent<Header>): Found[] {
    if (found.event === 'error') throw new CodecError(found.error.code, `${name}: ${found.error.message}`);
    if (found.event === 'warning') return [{ event: 'warning', message: `${name}: ${found.message}` }];
    if (found.event === 'format') listener = firstToHear(readingsFor(found));
    return listener?.push(found.event === 'samples' ? found.samples : new Float32Array()) ?? [];
  }
  return chain(reader, { push, flush: () => listener?.flush() ?? [] });
}
