// The way of a file: input works out its format, readers and listeners (or the reflector reader) turn it into a
// receiver's events, transmissions sorts those into calls, and outcome judges the whole.
import { CodecError } from '../../core/errors.js';
import type { Stage } from '../../core/stage.js';
import { createFileReader } from '../../formats/file-reader.js';
import type { Found, MonitorEvent } from './events.js';
import { parseInput } from './input.js';
import { type MonitorOptions, settingsOf } from './options.js';
import { failure, Outcome } from './outcome.js';
import { Transmissions } from './transmissions.js';

/**
 * Reads a recording or a capture of any known format, as it comes, and gives all that is heard in it. No bytes make it
 * throw: a file that cannot be read ends in a `failure` event.
 */
export function createMonitor(options: MonitorOptions = {}): Stage<Uint8Array, MonitorEvent[]> {
  const settings = settingsOf(options);
  // The parse catches its own errors, so the reader adds none.
  return createFileReader<MonitorEvent>(function* (source, emit) {
    const transmissions = new Transmissions(settings.can);
    const outcome = new Outcome(settings);
    function take(found: Found[]): void {
      for (const event of found.flatMap((each) => transmissions.push(each))) {
        outcome.note(event);
        emit(event);
      }
    }
    try {
      yield* parseInput(source, settings, take);
      const failed = outcome.failure(transmissions.passedOver);
      if (failed) emit(failed);
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      emit(failure(error));
    }
  }) as Stage<Uint8Array, MonitorEvent[]>;
}
