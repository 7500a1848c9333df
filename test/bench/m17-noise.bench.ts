// Both M17 receivers on ten minutes of noise: what they report, and how much memory they hold after one minute and ten.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { chain } from '../../src/core/chain.js';
import { createRandom } from '../../src/core/random.js';
import * as draft2020 from '../../src/m17/draft2020/index.js';
import { createDemodulator } from '../../src/m17/index.js';
import * as v2 from '../../src/m17/v2/index.js';
import { join, noise, throughFm } from '../support/m17-air.js';
import { iqListener, Span } from '../support/m17-iq.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
const MOST_GROWTH_MB = 0.5;

function heldMegabytes() {
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

const random = createRandom(17);
const STRETCH_SECONDS = 5;
const IQ_RATE = 120_000;

/** A DC spike, with two FM voices and a carrier that are elsewhere in each stretch. */
function busySpan() {
  const place = () => ({ hz: random.integer(-55_000, 55_000), db: random.integer(3, 30), start: random.float() });
  const span = new Span(IQ_RATE, STRETCH_SECONDS).noise(random).carrier({ db: 30 }).carrier(place());
  return span.fmVoice(random, place(), 2500).fmVoice(random, place(), 5000).iq;
}

const onBaseband = (revision) => chain(createDemodulator(), revision.createReceiver());
const SOURCES = {
  'White noise': { listen: onBaseband, next: () => noise(random, 48_000 * STRETCH_SECONDS, 0.3) },
  'An FM receiver with no signal': {
    listen: onBaseband,
    next: () =>
      join(...Array.from({ length: STRETCH_SECONDS }, () => throughFm(random, new Float32Array(), { cnrDb: 0 }))),
  },
  'IQ with FM voice and carriers': {
    listen: (revision) => iqListener({ sampleRate: IQ_RATE }, revision),
    next: busySpan,
    // Each signal holds memory while it is on, so it is measured once they have gone.
    pause: () => new Span(IQ_RATE, 3).noise(random).iq,
  },
};

console.log('| Input | Events, version 2 | Events, draft | Memory after 1 minute | After 10 |\n|---|---|---|---|---|');
for (const [name, { listen, next, pause }] of Object.entries(SOURCES)) {
  const listeners = [v2, draft2020].map(listen);
  const events = [0, 0];
  const hear = (samples) => {
    for (const [i, listener] of listeners.entries()) events[i] += listener.push(samples).length;
  };
  const held = [];
  for (let second = STRETCH_SECONDS; second <= 600; second += STRETCH_SECONDS) {
    hear(next());
    if (second !== 60 && second !== 600) continue;
    if (pause) hear(pause());
    held.push(heldMegabytes());
  }
  for (const [i, listener] of listeners.entries()) events[i] += listener.flush().length;
  if (events.some(Boolean) || held[1] - held[0] > MOST_GROWTH_MB) process.exitCode = 1;
  console.log(`| ${name} | ${events.join(' | ')} | ${held.map((size) => `${size.toFixed(1)} MB`).join(' | ')} |`);
}
