// Frames of version 2 lost to Gaussian noise on the symbols. An argument sets the frames a point; the default draws the plot.
import { equalBytes } from '../../src/core/bytes.js';
import { createRandom } from '../../src/core/random.js';
import { decodeSoftFrame, encodeFrame } from '../../src/m17/v2/index.js';
import { addresses, noisySymbols } from '../support/m17-air.js';
import { writePlot } from './plot.js';

const frames = Number(process.argv[2] ?? 20_000);
const random = createRandom(17);
const DEVIATIONS = [0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 1];
const TARGETS = { 'Stream contents': [0.8, 0.09], 'LICH chunk': [0.8, 0.05], 'Link setup': [0.7, 0.06] };
const MOST_WRONG = 1 / 5000;

const heard = (frame, deviation: number) => decodeSoftFrame(noisySymbols(random, encodeFrame(frame), deviation));

function streamLosses(deviation: number) {
  const sent = {
    kind: 'stream',
    lichChunk: random.bytes(5),
    lichCounter: random.integer(0, 5),
    frameNumber: random.integer(0, 0x7fff),
    last: false,
    payload: random.bytes(16),
  };
  const got = heard(sent, deviation).value;
  if (got?.kind !== 'stream') return { contents: true, lich: true };
  return {
    contents: got.frameNumber !== sent.frameNumber || got.last || !equalBytes(got.payload, sent.payload),
    lich: got.lichCounter !== sent.lichCounter || !equalBytes(got.lichChunk, sent.lichChunk),
  };
}

function setupOutcome(deviation: number) {
  const sent = { kind: 'lsf', ...addresses, type: random.integer(0, 0xffff), meta: random.bytes(14) };
  const got = heard(sent, deviation).value;
  if (got?.kind !== 'lsf') return 'lost';
  const same = got.source === sent.source && got.destination === sent.destination && got.type === sent.type;
  return same && equalBytes(got.meta, sent.meta) ? 'right' : 'wrong';
}

function lossesAt(deviation: number) {
  const lost = { 'Stream contents': 0, 'LICH chunk': 0, 'Link setup': 0 };
  for (let i = 0; i < frames; i++) {
    const { contents, lich } = streamLosses(deviation);
    lost['Stream contents'] += Number(contents);
    lost['LICH chunk'] += Number(lich);
    lost['Link setup'] += Number(setupOutcome(deviation) !== 'right');
  }
  return Object.entries(lost).map(([series, count]) => ({ x: deviation, y: count / frames, series }));
}

function verdict(met: boolean) {
  if (!met) process.exitCode = 1;
  return met ? 'met' : 'MISSED';
}

const percent = (share: number) => `${(100 * share).toFixed(2)}%`;
const points = DEVIATIONS.flatMap(lossesAt);
console.log(`| σ | ${Object.keys(TARGETS).join(' | ')} |\n|---|---|---|---|`);
for (const x of DEVIATIONS) {
  const row = points.filter((point) => point.x === x);
  console.log(`| ${x} | ${row.map(({ y }) => percent(y)).join(' | ')} |`);
}
for (const [series, [x, most]] of Object.entries(TARGETS)) {
  const { y } = points.find((point) => point.series === series && point.x === x);
  console.log(`${series} at σ = ${x}: ${percent(y)} lost; at most ${percent(most)}: ${verdict(y <= most)}`);
}

// At this much noise nearly every link setup is past repair, so the whole list is tried against the CRC.
const outcomes = Array.from({ length: 10 * frames }, () => setupOutcome(1.1));
const [wrong, damaged] = [(each) => each === 'wrong', (each) => each !== 'right'].map(
  (test) => outcomes.filter(test).length,
);
console.log(
  `Wrong link setups that pass the CRC: ${wrong} of ${damaged} damaged: ${verdict(wrong / damaged < MOST_WRONG)}`,
);

if (process.argv[2] === undefined) {
  await writePlot('m17-v2-sensitivity', {
    title: 'M17 version 2: frames lost in Gaussian noise',
    x: 'σ, on symbols at ±1 and ±3',
    y: 'Share lost',
    log: true,
    points,
  });
}
