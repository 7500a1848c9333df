// The link through real audio. `npm run bench -- winmor-link [worksheet] [delay] [file] [white] [fading]`; by default, all.
import { equalBytes } from '../../src/core/bytes.js';
import { createRandom } from '../../src/core/random.js';
import { simulate } from '../../src/winmor/arq/simulation.js';
import { BANDWIDTHS, carriersOf } from '../../src/winmor/modes.js';
import { converse, steadyThroughput, transfer, WORKSHEET } from '../winmor/arq/transfer.js';
import { writePlot } from './plot.js';

const SPEEDS = ['4fsk-narrow', '4fsk', '4psk', '8psk', '16psk'];
const ENDLESS = createRandom(1).bytes(200_000);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const range = (from, to, step) => Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);
/** The SNR at which each carrier has `snrDb` to itself. */
const spread = (bandwidth, snrDb) => Math.round(snrDb + 10 * Math.log10(carriersOf(bandwidth)));

/** The bytes a minute from the first data frame on, in a transfer that is watched for `seconds`. */
function throughput(options, seconds) {
  const CALL_SECONDS = 5;
  let acknowledged = 0;
  for (const progress of simulate(ENDLESS, { seed: 1, ...options })) {
    acknowledged = progress.acknowledged;
    const isHopeless = options.speed !== 'auto' && acknowledged === 0 && progress.seconds >= 60;
    if (isHopeless || progress.seconds >= CALL_SECONDS + seconds) break;
  }
  return (60 * acknowledged) / seconds;
}

function worksheet() {
  console.log('Steady bytes a minute on a clean channel, over 10 frames');
  console.table(
    WORKSHEET.map(([bandwidth, speed, printed]) => {
      const measured = steadyThroughput(bandwidth, speed, 10);
      return { bandwidth, speed, printed, measured: Math.round(measured), ratio: percent(measured / printed) };
    }),
  );
}

function delay() {
  console.log(
    '600 bytes each way with default options in white noise: with no loss, and with a fifth of the frames wiped out',
  );
  const isClosed = ({ whole, ends }) => whole && ends === 'closed, peer';
  console.table(
    range(0, 1500, 100).map((ms) => {
      const options = { delay: ms / 1000, bytes: 600, channel: { snrDb: 20, signalPower: 0.02 } };
      const clean = converse(options);
      const lossy = range(1, 4, 1).map((run) => converse({ ...options, loss: 0.2, seed: ms + run }));
      return {
        delay: options.delay,
        closed: isClosed(clean),
        repeats: clean.repeats,
        seconds: Math.round(clean.seconds),
        closedWithLoss: `${lossy.filter(isClosed).length} of ${lossy.length}`,
        secondsWithLoss: Math.round(lossy.reduce((sum, run) => sum + run.seconds, 0) / lossy.length),
      };
    }),
  );
}

function file() {
  console.log('20,000 bytes through moderate fading at 10 dB, seeds 1 to 5');
  const data = ENDLESS.subarray(0, 20_000);
  console.table(
    BANDWIDTHS.map((bandwidth) => {
      const runs = range(1, 5, 1).map((seed) => transfer(data, { bandwidth, snrDb: 10, fading: 'moderate', seed }));
      const whole = runs.filter(({ complete, received }) => complete && equalBytes(received, data)).length;
      const seconds = runs.reduce((sum, run) => sum + run.seconds, 0) / runs.length;
      return {
        bandwidth,
        whole,
        seconds: Math.round(seconds),
        bytesPerMinute: Math.round((60 * data.length) / seconds),
      };
    }),
  );
}

/** Sweeps upward. A fixed mode that has reached appendix A's rate is not run again: it keeps that figure. */
function sweep(bandwidth, snrs, fading, speeds) {
  const settled = new Map();
  return snrs.map((snrDb) => {
    const options = { bandwidth, snrDb, fading };
    const fixed = speeds.map((speed) => {
      const rate = settled.get(speed) ?? throughput({ ...options, speed }, fading ? 400 : 300);
      if (rate > 0.97 * printedRate(bandwidth, speed)) settled.set(speed, rate);
      return [speed, rate];
    });
    const auto = throughput({ ...options, speed: 'auto' }, 600);
    const best = Math.max(...fixed.map(([, rate]) => rate));
    const row = { bandwidth, snrDb, ...Object.fromEntries(fixed), auto, share: best > 0 ? auto / best : undefined };
    console.log(
      bandwidth,
      'Hz',
      snrDb,
      'dB',
      ...[...fixed, ['auto', auto]].map(([name, rate]) => `${name} ${Math.round(rate)}`),
    );
    return row;
  });
}

function printedRate(bandwidth, speed) {
  if (speed === '4fsk-narrow') return printedRate(BANDWIDTHS[BANDWIDTHS.indexOf(bandwidth) - 1], '4fsk');
  return WORKSHEET.find(([hz, name]) => hz === bandwidth && name === speed)[2];
}

const ladderOf = (bandwidth) => SPEEDS.slice(bandwidth === 200 ? 1 : 0);

async function report(name, title, rows) {
  console.log(`${title}: the automatic speed over the best fixed mode`);
  console.table(
    BANDWIDTHS.map((bandwidth) => {
      const own = rows.filter((row) => row.bandwidth === bandwidth && row.share !== undefined);
      const [worst] = own.toSorted((a, b) => a.share - b.share);
      const mean = own.reduce((sum, row) => sum + row.share, 0) / own.length;
      const span = `${own[0].snrDb} to ${own.at(-1).snrDb} dB`;
      return { bandwidth, span, mean: percent(mean), lowest: percent(worst.share), at: `${worst.snrDb} dB` };
    }),
  );
  const points = rows.flatMap((row) =>
    ['auto', ...SPEEDS]
      .filter((speed) => speed in row)
      .map((speed) => ({ x: row.snrDb, y: Math.round(row[speed]), series: speed, panel: `${row.bandwidth} Hz` })),
  );
  await writePlot(name, { title, x: 'SNR in 3 kHz (dB)', y: 'Bytes a minute', points });
}

async function white() {
  const snrs = (bandwidth) => range(Math.max(-14, spread(bandwidth, -18)), spread(bandwidth, 0), 1);
  const rows = BANDWIDTHS.flatMap((bandwidth) => sweep(bandwidth, snrs(bandwidth), undefined, ladderOf(bandwidth)));
  await report('winmor-throughput-white', 'White noise', rows);
}

async function fading() {
  const snrs = (bandwidth) => range(spread(bandwidth, -9), spread(bandwidth, 11), 4);
  const rows = BANDWIDTHS.flatMap((bandwidth) => sweep(bandwidth, snrs(bandwidth), 'moderate', SPEEDS.slice(2)));
  await report('winmor-throughput-fading', 'Moderate fading', rows);
}

const parts = { worksheet, delay, file, white, fading };
const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(parts)) {
  if (!Object.hasOwn(parts, name)) throw new Error(`The parts are ${Object.keys(parts).join(', ')}, not ${name}.`);
  await parts[name]();
}
