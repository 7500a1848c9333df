// The share of ARDOP frames lost, by airwire and by ardopcf on the same audio, in white noise and in fading.
// Arguments: `white` or `fading` (default both), and the frames a point. The required SNR always gets 300.
import { createDemodulator, encodeFrame } from '../../src/ardop/index.js';
import { equalBytes } from '../../src/core/bytes.js';
import { createRandom } from '../../src/core/random.js';
import { arriving, isFrame, join, REQUIRED_SNR, randomFrame, withNoise } from '../support/ardop-air.js';
import { ARDOPCF, heardByArdopcf, NO_ARDOPCF } from '../support/ardopcf.js';
import { crossing } from './crossing.js';
import { writePlot } from './plot.js';

const [part, count] = process.argv.slice(2);
if (!ARDOPCF) console.warn(`${NO_ARDOPCF}. No plot is written without it`);

/** The SNRs tried: around airwire's threshold, the one that is required, and around ardopcf's threshold. */
const WHITE = {
  connect: [-11, -10, -9, -8, -4, -2, 0, 2],
  '4FSK.200.50S': [-10, -9, -8, -5, -3, -1],
  '4PSK.200.100': [-8.5, -7.5, -6.5, -5.5, -2, 0, 2],
  '4FSK.500.100': [-7.5, -6.5, -5.5, -4.5, 0, 2, 4],
  '4PSK.500.100': [-5, -4, -3, -1.5, 1.5, 3.5, 5.5],
  '8PSK.500.100': [1, 2, 3, 4, 9, 12, 15],
  '16QAM.500.100': [2.5, 3.5, 4.5, 6, 10, 13, 16],
  '4PSK.2000.100': [1.5, 2.5, 3.5, 5, 8, 10, 12],
  '16QAM.2000.100': [9.5, 10.5, 11.5, 13, 20, 24, 28],
};
const FADING = { connect: [-5, 0, 5, 10, 20], '4PSK.500.100': [0, 5, 10, 15, 25], '16QAM.500.100': [10, 15, 20, 30] };
/** The frames in one file. They share a mistuning, since ardopcf searches for it only after 20 s without a frame. */
const BATCH = 25;

/** A 16-bit file at a sound card's usual level, which is what both receivers get. */
function recorded(audio: Float32Array) {
  let peak = 0;
  for (let i = 0; i < audio.length; i++) peak = Math.max(peak, Math.abs(audio[i]));
  for (let i = 0; i < audio.length; i++) audio[i] = Math.round((26_000 * audio[i]) / peak) / 32_768;
  return audio;
}

function lostByAirwire(audio: Float32Array, frames) {
  const demodulator = createDemodulator();
  const events = [...demodulator.push(audio), ...demodulator.flush()];
  return frames.filter((frame) => !events.some((event) => isFrame(event, frame))).length;
}

function lostByArdopcf(audio: Float32Array, frames) {
  const heard = heardByArdopcf(audio, 'CONSOLELOG 2;TUNINGRANGE 110');
  const bytesOf = (frame) => frame.data ?? new TextEncoder().encode(`${frame.caller} ${frame.target}`);
  const isHeard = (frame, [type] = encodeFrame(frame)) =>
    heard.some((each) => each.type === type && equalBytes(each.data, bytesOf(frame)));
  return frames.filter((frame) => !isHeard(frame)).length;
}

/** Each receiver's curve. ardopcf is not run below an SNR at which it has lost all of a file. */
function measure(name: string, snrs: number[], least: number, channel = {}) {
  const total = BATCH * Math.ceil(least / BATCH);
  const random = createRandom(3);
  const hasPeer = ARDOPCF && snrs.length > 1;
  const curves = { airwire: snrs.map((x) => ({ x, y: 0 })), ardopcf: snrs.map((x) => ({ x, y: 0 })) };
  for (let done = 0; done < total; done += BATCH) {
    // Each frame's type differs from the last one's, so that no receiver takes it for a repeat.
    const frames = Array.from({ length: BATCH }, (_, i) => ({
      ...randomFrame(random, name),
      odd: i % 2 === 1,
      forced: i % 2 === 1,
    }));
    const offsetHz = (200 * done) / (total - BATCH) - 100 || 0;
    const arrivals = frames.map((frame) => arriving(random, frame, { offsetHz, ...channel }));
    for (let i = snrs.length - 1, lost = 0; i >= 0; i--) {
      const audio = recorded(join(...arrivals.map((each) => withNoise(random, each, snrs[i]))));
      curves.airwire[i].y += lostByAirwire(audio, frames) / total;
      if (hasPeer && lost < BATCH) lost = lostByArdopcf(audio, frames);
      curves.ardopcf[i].y += lost / total;
    }
  }
  if (!hasPeer) delete curves.ardopcf;
  for (const [receiver, points] of Object.entries(curves)) {
    const losses = points.map(({ x, y }) => `${x} dB ${(100 * y).toFixed(1)}%`).join(', ');
    const tenth = crossing(points, 0.1);
    const threshold = Number.isNaN(tenth) ? '' : ` 10% at ${tenth.toFixed(1)} dB`;
    console.log(`${name} ${channel.fading ?? 'white'} ${receiver}:${threshold} (${losses})`);
  }
  return curves;
}

const pointsOf = (curves, labels) =>
  Object.entries(curves).flatMap(([style, points]) => points.map((point) => ({ ...point, style, ...labels })));
const axes = { x: 'SNR in 3 kHz, dB', y: 'Share of frames lost' };

if (part !== 'fading') {
  const points = Object.entries(WHITE).flatMap(([name, snrs]) => {
    const total = Number(count ?? 300);
    const curves = measure(name, snrs, total);
    const { airwire } = total >= 300 ? curves : measure(name, [REQUIRED_SNR[name]], 300);
    if (airwire.find(({ x }) => x === REQUIRED_SNR[name]).y > 0.1) {
      console.error(`${name} loses more than a tenth at ${REQUIRED_SNR[name]} dB`);
      process.exitCode = 1;
    }
    return pointsOf(curves, { series: name });
  });
  if (ARDOPCF) await writePlot('ardop-white-noise', { title: 'ARDOP in white noise', ...axes, points });
}
if (part !== 'white') {
  const points = ['moderate', 'poor'].flatMap((fading) =>
    Object.entries(FADING).flatMap(([name, snrs]) =>
      pointsOf(measure(name, snrs, Number(count ?? 100), { fading }), { series: name, panel: `${fading} channel` }),
    ),
  );
  if (ARDOPCF) await writePlot('ardop-fading', { title: 'ARDOP in fading', ...axes, points });
}
