// The files that a capture gives.
import type { Bytes } from '../../core/arrays.js';
import { concatBytes } from '../../core/bytes.js';
import { checkBoolean } from '../../core/check.js';
import { ok, type Result } from '../../core/result.js';
import { encodeStorageHeader, storageFrameHeader } from '../storage.js';
import type { CaptureInput } from './input.js';
import { readCapture } from './inspect.js';
import { checkCallback, type InspectOptions, settingsOf } from './options.js';
import type { TrackPlan } from './plan.js';
import type { CaptureReport } from './report.js';
import { type FileSink, prepareSound } from './sound.js';
import type { FrameSink } from './track.js';

/** A file that is made from a capture. */
export interface ExtractedFile {
  readonly name: string;
  /** The `storage` file of a track, its `sound` as WAV, or both sides of a `call` as stereo WAV. */
  readonly kind: 'storage' | 'sound' | 'call';
  /** The names of its tracks. Of a call, the one that began first is on the left. */
  readonly tracks: readonly string[];
  /** Its contents, unless `open` took them. */
  readonly bytes?: Bytes;
}

/** The options of {@link extractCapture}. */
export interface ExtractOptions extends InspectOptions {
  /**
   * Also makes WAV files: all, or those for which a function gives true. The first loads a speech decoder, which is
   * WebAssembly. Default false.
   */
  readonly wav?: boolean | ((file: ExtractedFile) => boolean);
  /** Gives somewhere to write a file, so that memory does not grow with the capture. Default: files are returned. */
  readonly open?: (file: ExtractedFile) => FileSink;
}

/** What a capture holds, and its files. */
export interface Extraction extends CaptureReport {
  readonly files: readonly ExtractedFile[];
}

const BUFFER_BYTES = 16384;

/** Does all that `inspectCapture` does, and makes a storage file of each track, with a frame for every 20 ms. */
export async function extractCapture(capture: CaptureInput, options: ExtractOptions = {}): Promise<Result<Extraction>> {
  const settings = settingsOf(options);
  const { wav = false } = options;
  if (typeof wav !== 'function') checkBoolean('wav', wav);
  checkCallback('open', options.open);
  const files: ExtractedFile[] = [];
  const open = (file: ExtractedFile): FileSink => {
    const at = files.push(file) - 1;
    return options.open?.(file) ?? inMemory((bytes) => files.splice(at, 1, { ...file, bytes }));
  };
  const report = await readCapture(capture, settings, async (plans) => {
    const offer = (name: string, kind: ExtractedFile['kind'], tracks: string[]): (() => FileSink) | undefined =>
      typeof wav !== 'function' || wav({ name, kind, tracks }) ? () => open({ name, kind, tracks }) : undefined;
    const soundOf = wav ? await prepareSound(plans, settings.maxPauseMs, offer) : undefined;
    return (track) => {
      const storage = storageSink(track, open({ name: track.name, kind: 'storage', tracks: [track.name] }));
      const sound = soundOf?.(track);
      if (!sound) return storage;
      return {
        push(frame) {
          storage.push(frame);
          sound.push(frame);
        },
        flush() {
          storage.flush();
          sound.flush();
        },
      };
    };
  });
  return report.ok ? ok({ ...report.value, files }) : report;
}

function inMemory(done: (bytes: Bytes) => void): FileSink {
  const pieces: Bytes[] = [];
  return {
    write: (bytes) => pieces.push(bytes),
    rewriteStart: (header) => pieces[0].set(header),
    commit: () => done(concatBytes(pieces.splice(0))),
  };
}

function storageSink({ reading }: TrackPlan, file: FileSink): FrameSink {
  const buffer = new Uint8Array(BUFFER_BYTES);
  let filled = 0;
  const writeOut = (): void => {
    file.write(buffer.slice(0, filled));
    filled = 0;
  };
  file.write(encodeStorageHeader({ wideband: reading.band === 'wide', channels: reading.channels }));
  return {
    push(frame) {
      if (filled + 1 + frame.data.length > BUFFER_BYTES) writeOut();
      buffer[filled] = storageFrameHeader(frame);
      buffer.set(frame.data, filled + 1);
      filled += 1 + frame.data.length;
    },
    flush() {
      writeOut();
      file.commit();
    },
  };
}
