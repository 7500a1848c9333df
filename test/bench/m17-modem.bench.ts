// The M17 demodulator against ideal detection in white noise, and both receivers behind a simulated FM discriminator.
import { equalBytes } from '../../src/core/bytes.js';
import { createRandom } from '../../src/core/random.js';
import * as draft from '../../src/m17/draft2020/index.js';
import { bytesToSymbols } from '../../src/m17/index.js';
import * as v2 from '../../src/m17/v2/index.js';
import {
  addresses,
  deemphasized,
  demodulate,
  hearAll,
  modulate,
  named,
  sendAll,
  symbolErrorRate,
  throughFm,
  withWhiteNoise,
} from '../support/m17-air.js';
import { voiceStart } from '../support/m17-values.js';
import { writePlot } from './plot.js';

const random = createRandom(17);
const SYMBOLS = 200_000;
const SNRS_DB = [12, 13, 14, 14.5, 15, 15.5, 16, 17];
const MOST_LOSS_DB = 1;

/** The four levels have a mean power of 5. */
const deviationAt = (snrDb: number) => Math.sqrt(5 / 10 ** (snrDb / 10));

/** Ideal detection errs when noise passes 1 towards a neighbour, of which a level has 1.5 on average. */
function idealErrorRate(snrDb: number) {
  const step = 1e-3;
  let tail = 0;
  for (let x = 1 / deviationAt(snrDb) + step / 2; x < 10; x += step) tail += step * Math.exp((-x * x) / 2);
  return (1.5 * tail) / Math.sqrt(2 * Math.PI);
}

function errorRate(snrDb: number, rate: number, ppm: number) {
  const wire = random.bytes(SYMBOLS / 4);
  const audio = withWhiteNoise(random, modulate(wire, rate * (1 + ppm / 1e6)), deviationAt(snrDb), rate);
  return symbolErrorRate(
    bytesToSymbols(wire),
    demodulate(
      audio.map((sample) => sample / 4 + 0.1),
      rate,
    ),
  );
}

/** Where a curve crosses 1%, between its two nearest points. */
function crossing(rates: number[]) {
  const i = rates.findIndex((rate) => rate < 0.01);
  return (
    SNRS_DB[i - 1] + ((SNRS_DB[i] - SNRS_DB[i - 1]) * Math.log(rates[i - 1] / 0.01)) / Math.log(rates[i - 1] / rates[i])
  );
}

const curves = { 'Ideal detection': SNRS_DB.map(idealErrorRate) };
console.log('| Sample rate | Clock error | Loss at 1% of symbols wrong |\n|---|---|---|');
for (const [rate, ppm] of [
  [48_000, 0],
  [16_000, -500],
  [44_100, 500],
  [96_000, 500],
]) {
  const rates = SNRS_DB.map((snrDb) => errorRate(snrDb, rate, ppm));
  curves[`${rate / 1000} kHz, ${ppm} ppm`] = rates;
  const loss = crossing(rates) - crossing(curves['Ideal detection']);
  if (!(loss <= MOST_LOSS_DB)) process.exitCode = 1;
  console.log(`| ${rate / 1000} kHz | ${ppm} ppm | ${loss.toFixed(2)} dB |`);
}
await writePlot('m17-modem', {
  title: 'M17 demodulator in white noise',
  x: 'Signal to noise after the matched filter, dB',
  y: 'Share of symbols wrong',
  log: true,
  points: Object.entries(curves).flatMap(([series, rates]) => rates.map((y, i) => ({ x: SNRS_DB[i], y, series }))),
});

const CALLS = 20;
/** Four seconds at 3200 bit/s. */
const CALL_BYTES = 1600;

/** The share of calls whose setup is found, and of Codec 2 frames that come out right. */
function overFm(revision, setup, cnrDb: number, microseconds = 0) {
  let [found, right] = [0, 0];
  for (let call = 0; call < CALLS; call++) {
    const speech = random.bytes(CALL_BYTES);
    const audio = throughFm(random, modulate(sendAll(revision.createSender(setup), speech)), { cnrDb, offsetHz: 300 });
    const events = hearAll(
      revision.createReceiver(),
      demodulate(microseconds ? deemphasized(audio, microseconds) : audio),
    );
    found += Number(named(events, 'setup')[0]?.source === setup.source);
    for (const { number, frames } of named(events, 'voice')) {
      const start = (revision === draft ? number - 1 : number) * frames.length;
      right += frames.filter((frame, i) =>
        equalBytes(frame, speech.subarray(8 * (start + i), 8 * (start + i + 1))),
      ).length;
    }
  }
  return [found / CALLS, right / ((CALLS * CALL_BYTES) / 8)].map((share) => `${(100 * share).toFixed(0)}%`);
}

console.log('\n| Carrier to noise | Version 2: setup | Speech | Draft: setup | Speech |\n|---|---|---|---|---|');
for (const cnrDb of [2, 3, 4, 5, 6, 7, 8]) {
  const cells = [...overFm(v2, addresses, cnrDb), ...overFm(draft, { ...addresses, start: voiceStart }, cnrDb)];
  console.log(`| ${cnrDb} dB | ${cells.join(' | ')} |`);
}

console.log(
  '\n| De-emphasis | Version 2 at 4 dB: setup | Speech | Draft at 6 dB: setup | Speech |\n|---|---|---|---|---|',
);
for (const microseconds of [50, 75, 300, 530, 750]) {
  const cells = [
    ...overFm(v2, addresses, 4, microseconds),
    ...overFm(draft, { ...addresses, start: voiceStart }, 6, microseconds),
  ];
  console.log(`| ${microseconds} µs | ${cells.join(' | ')} |`);
}
