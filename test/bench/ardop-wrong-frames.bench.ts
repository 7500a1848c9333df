// Counts wrong ARDOP frames around the threshold, and frames in noise.
// Arguments: data frames, minutes of noise, seed, and a name from the mix to send that many of it alone.
import { createDemodulator } from '../../src/ardop/index.js';
import { createRandom } from '../../src/core/random.js';
import { createChannel } from '../../src/dsp/index.js';
import { arriving, isFrame, randomFrame, silence, withNoise } from '../support/ardop-air.js';

const [frames = 100_000, minutes = 60, seed = 17] = process.argv.slice(2, 5).map(Number);
const only = process.argv[5];
const random = createRandom(seed);

/** The SNR at which about a tenth are lost, and the frames in every 1000. Those with the least parity get the most. */
const MIX = {
  '4FSK.200.50S': [-9.3, 350],
  '4PSK.200.100S': [-6.8, 600],
  '4FSK.500.100S': [-6.5, 30],
  '4FSK.500.100': [-6.8, 5],
  '4PSK.500.100': [-4.3, 5],
  '8PSK.200.100': [-1, 4],
  '16QAM.200.100': [0.8, 4],
  '4FSK.2000.600S': [1.2, 2],
  connect: [-10, 20],
};
/** Each frame is one of so many, in fresh noise. So memory ARQ meets other frames of the same type all the time. */
const POOL = 100;
const COUNTS = [
  'sent',
  'lost',
  'wrong',
  'wrong session',
  'of those, in doubt',
  'false, unverified',
  'right, unverified',
];

const noise = createChannel({ sampleRate: 12_000, snrDb: 10, seed });
const listener = createDemodulator();
let inNoise = 0;
for (let second = 0; second < 60 * minutes; second++) inNoise += listener.push(noise.push(silence(1))).length;
inNoise += listener.flush().length;
console.log(`${minutes} minutes of noise: ${inNoise} events`);

const rows = Object.entries(only ? { [only]: [MIX[only][0], 1000] } : MIX).map(([name, [snrDb, share]]) => ({
  tally: { name, ...Object.fromEntries(COUNTS.map((count) => [count, 0])) },
  pool: Array.from({ length: Math.min(POOL, 5 * share) }, () => arriving(random, randomFrame(random, name, 7))),
  snrDb,
  share,
}));
for (let round = 1; round <= frames / 1000; round++) {
  for (const { tally, pool, snrDb, share } of rows) {
    const demodulator = createDemodulator();
    const sent = [];
    const events = [];
    for (let i = 0, start = 0; i < share; i++) {
      const each = random.pick(pool);
      events.push(...demodulator.push(withNoise(random, each, snrDb + 2 * random.float() - 1)));
      sent.push({ start, frame: each.frame });
      start += each.audio.length;
    }
    tally.sent += share;
    tally.lost += share;
    for (const event of [...events, ...demodulator.flush()].filter((each) => each.event === 'frame')) {
      const { frame } = sent.findLast(({ start }) => start < (event.start + event.end) / 2);
      if (!isFrame({ ...event, session: 7 }, frame)) tally[event.verified ? 'wrong' : 'false, unverified']++;
      else {
        tally.lost--;
        tally['right, unverified'] += Number(!event.verified);
        tally['wrong session'] += Number(!isFrame(event, frame));
        tally['of those, in doubt'] += Number(!isFrame(event, frame) && event.sessionInDoubt === true);
      }
    }
  }
  if (round % 10 === 0 || round === frames / 1000) console.table(rows.map(({ tally }) => tally));
}
if (inNoise > 0 || rows.some(({ tally }) => tally.wrong > 0)) process.exitCode = 1;
