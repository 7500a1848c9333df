// Both M17 receivers on ten minutes of noise: what they report, and how much memory they hold after one minute and ten.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createRandom } from '../../src/core/random.js';
import * as draft2020 from '../../src/m17/draft2020/index.js';
import { createDemodulator } from '../../src/m17/index.js';
import * as v2 from '../../src/m17/v2/index.js';
import { noise, throughFm } from '../support/m17-air.js';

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
const SOURCES = {
  'White noise': () => noise(random, 48_000, 0.3),
  'An FM receiver with no signal': () => throughFm(random, new Float32Array(), { cnrDb: 0 }),
};

console.log('| Input | Events, version 2 | Events, draft | Memory after 1 minute | After 10 |\n|---|---|---|---|---|');
for (const [name, nextSecond] of Object.entries(SOURCES)) {
  const demodulator = createDemodulator();
  const receivers = [v2.createReceiver(), draft2020.createReceiver()];
  const events = [0, 0];
  const held = [];
  for (let second = 1; second <= 600; second++) {
    const symbols = demodulator.push(nextSecond());
    for (const [i, receiver] of receivers.entries()) events[i] += receiver.push(symbols).length;
    if (second === 60 || second === 600) held.push(heldMegabytes());
  }
  for (const [i, receiver] of receivers.entries()) events[i] += receiver.flush().length;
  if (events.some(Boolean) || held[1] - held[0] > MOST_GROWTH_MB) process.exitCode = 1;
  console.log(`| ${name} | ${events.join(' | ')} | ${held.map((size) => `${size.toFixed(1)} MB`).join(' | ')} |`);
}
