// The time from the last sample of a 15-carrier 16PSK frame to its event, with audio arriving 20 ms at a time. It is
// the audio that the demodulator waits for plus the time that it works. Frames are repeated around the SNRs at which
// every layer of error correction runs on every carrier.
// Usage: npm run bench -- winmor-latency
import { createRandom } from '../../src/core/random.js';
import { createDemodulator } from '../../src/winmor/modem/index.js';
import { dataFrame, inForm, onAir, randomFaults, sessionId } from '../support/winmor-air.js';

const CHUNK = 160;
const random = createRandom(5);

/** `origin` is the number of samples that the demodulator has had before this audio. */
function latencyOf(demodulator, origin: number, audio: Float32Array) {
  let latency = Number.NaN;
  for (let at = 0; at < audio.length; at += CHUNK) {
    const started = performance.now();
    const events = demodulator.push(audio.subarray(at, at + CHUNK));
    const working = performance.now() - started;
    const frame = events.find(({ event, kind }) => event === 'frame' && kind === 'data');
    if (frame) latency = (origin + at + CHUNK - frame.end) / 8 + working;
  }
  return latency;
}

function latencies(options, channel, transmissions: number) {
  const demodulator = createDemodulator(options);
  const frame = dataFrame(random, '16psk', 15);
  let origin = 0;
  const times = Array.from({ length: transmissions }, (_, sent) => {
    const audio = onAir(inForm(frame, sent % 2 ? 'strong' : 'weak'), { ...randomFaults(random), ...channel });
    origin += audio.length;
    return latencyOf(demodulator, origin - audio.length, audio);
  });
  // A frame whose pilot faded away has no event.
  return times.filter(Number.isFinite);
}

function report(name: string, times: number[]) {
  const sorted = [...times].sort((a, b) => a - b);
  const [median, worst] = [sorted[sorted.length >> 1], sorted.at(-1)].map((ms) => ms.toFixed(0).padStart(4));
  console.log(`${name.padEnd(44)} ${`${times.length}`.padStart(4)} frames, median ${median} ms, worst ${worst} ms`);
}

const station = { sessionId, bandwidth: 2000 };
const hard = [0, 2, 3, 4, 5, 6, 7, 8].flatMap((snrDb) => [{ snrDb }, { snrDb: snrDb + 2, fading: 'moderate' }]);
report('First frame of a process, all carriers lost', latencies(station, { snrDb: 5 }, 1));
report('First repeats of a process', latencies(station, { snrDb: 4 }, 4));
report('Clean', latencies(station, { snrDb: 30 }, 20));
const band = { snrDb: 25, crashes: { perSecond: 3, db: 30 }, carrier: { hz: 1500, db: 20 } };
report('Crashes and a carrier, with repeats', latencies(station, band, 12));
report(
  '0 to 10 dB, with repeats',
  hard.flatMap((channel) => latencies(station, channel, 6)),
);
report(
  'The same for a monitor that has no session ID',
  hard.flatMap((channel) => latencies({}, channel, 6)),
);
report('Crashes and a carrier for such a monitor', latencies({}, band, 12));
