// M17 from a signal to its frames.
import { deepStrictEqual as same } from 'node:assert';
import { chain } from 'airwire';
import { encodeIq } from 'airwire/formats';
import { createDemodulator } from 'airwire/m17';
import { createMonitor } from 'airwire/m17/monitor';
import { createReceiver } from 'airwire/m17/v2';
import { createRandom } from '../../../src/core/random.js';
import { named, withWhiteNoise } from '../../support/m17-air.js';
import { Span, voiceCall } from '../../support/m17-iq.js';
import { chunksOf, m17Baseband } from './signals.js';
import { type Job, timed } from './timing.js';

/** Gives the number of voice frames. */
function hear(listener, chunks) {
  const voiceIn = (events) => named(events, 'voice').length;
  return chunks.reduce((frames, chunk) => frames + voiceIn(listener.push(chunk)), 0) + voiceIn(listener.flush());
}

/** Baseband to events, 100 ms at a time. */
export const hearM17 = (audio: Float32Array) =>
  hear(chain(createDemodulator(), createReceiver()), chunksOf(audio, 4800));

/** A cu8 file to events, as it comes from a pipe. */
export const hearM17Iq = (bytes: Uint8Array, sampleRate = 2.4e6) =>
  hear(createMonitor({ format: 'cu8', sampleRate }), chunksOf(bytes, 65_536));

function job(name: string, target: number, input, seconds: number, run): Job {
  same(run(input), 25 * seconds);
  return { name, unit: '× real time', scale: seconds, target, ours: timed([input], run) };
}

export function* m17SignalJobs(): Generator<Job> {
  const random = createRandom(1);
  const audio = m17Baseband(20);
  yield job('M17 audio to frames, clean', 600, audio, 20, hearM17);
  yield job('M17 audio to frames, in noise of σ = 0.7', 300, withWhiteNoise(random, audio, 0.7), 20, hearM17);
  const span = new Span(2.4e6, 3.13).noise(random).m17(voiceCall(random.bytes(1200)), { hz: 312_500, db: 20 });
  yield job('M17 from cu8 at 2.4 MHz, searching, one call on', 10, encodeIq(span.iq, 'cu8'), 3, hearM17Iq);
}
