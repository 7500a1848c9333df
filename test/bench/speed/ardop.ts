// Clean ARDOP audio to frames, beside ardopcf where AIRWIRE_ARDOPCF names it. Build that with -O2.
import * as ardop from 'airwire/ardop';
import { concat } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { ARDOPCF, runArdopcf } from '../../support/ardopcf.js';
import { chunksOf, many } from './signals.js';
import { type Job, timed } from './timing.js';

/** Full frames of one mode after another, with the 0.4 s of silence that a broadcast has between them. */
export function ardopAudio(frames: number) {
  const random = createRandom(1);
  const frame = (n: number) => {
    const { name, blocks, data } = ardop.MODES[n % ardop.MODES.length];
    return ardop.modulate({ kind: 'data', session: 0xff, mode: name, odd: false, data: random.bytes(blocks * data) });
  };
  return concat(Float32Array, many(frames, (n) => [new Float32Array(4800), frame(n)]).flat());
}

/** Audio to events, 100 ms at a time. Gives the number of frames. */
export function hearArdop(audio: Float32Array) {
  const demodulator = ardop.createDemodulator();
  const events = [...chunksOf(audio, 1200).flatMap((chunk) => demodulator.push(chunk)), ...demodulator.flush()];
  return events.filter(({ event }) => event === 'frame').length;
}

export function* ardopJobs(): Generator<Job> {
  const audio = ardopAudio(ardop.MODES.length);
  if (hearArdop(audio) !== ardop.MODES.length) throw new Error('a clean ARDOP frame was lost');
  // Three times the audio, so that starting the process counts for little.
  const peer = () => 3 / runArdopcf(concat(Float32Array, [audio, audio, audio]), 'CONSOLELOG 4').seconds;
  const scale = audio.length / ardop.SAMPLE_RATE;
  yield {
    name: 'ARDOP audio to frames, all 18 modes',
    unit: '× real time',
    scale,
    ours: timed([audio], hearArdop),
    target: 530,
    peers: [{ name: 'ardopcf', run: ARDOPCF ? peer : undefined, target: 1 }],
  };
}
