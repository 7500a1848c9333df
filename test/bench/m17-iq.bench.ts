// The M17 monitor on cu8 files: how weak a call it finds by itself.
import { createRandom } from '../../src/core/random.js';
import { encodeIq } from '../../src/formats/index.js';
import { createMonitor } from '../../src/m17/monitor/index.js';
import { hearAll, named } from '../support/m17-air.js';
import { framesRight, Span, voiceCall } from '../support/m17-iq.js';

const random = createRandom(15);
const CALLS = 10;
/** Four seconds at 3200 bit/s. */
const CALL_BYTES = 1600;
const LEAST_AT_5_DB = 0.95;

console.log('| Carrier to noise in 9 kHz | Setup | Speech | Largest error of the offset |\n|---|---|---|---|');
for (const db of [5, 4]) {
  let [found, right, error] = [0, 0, 0];
  for (let call = 0; call < CALLS; call++) {
    const [speech, hz] = [random.bytes(CALL_BYTES), random.integer(-480_000, 480_000)];
    const span = new Span(1_024_000, 4.5).noise(random).m17(voiceCall(speech), { hz, db, start: 0.3 * random.float() });
    const events = hearAll(createMonitor({ format: 'cu8', sampleRate: span.sampleRate }), encodeIq(span.iq, 'cu8'));
    found += Number(named(events, 'setup').length === 1) / CALLS;
    right += framesRight(events, speech) / ((CALLS * CALL_BYTES) / 8);
    error = Math.max(error, ...named(events, 'setup').map(({ offsetHz }) => Math.abs(offsetHz - hz)));
  }
  if (db === 5 && right < LEAST_AT_5_DB) process.exitCode = 1;
  console.log(`| ${db} dB | ${(100 * found).toFixed(0)}% | ${(100 * right).toFixed(1)}% | ${error} Hz |`);
}
