// The CPU time of the draft's depacketizer on the worst streams that a search finds: random ones, then hill climbing.
// Usage: npm run bench -- amr-solver [STREAMS]
import { createDepacketizer } from '../../src/amr/draft2000/index.js';
import { createRandom } from '../../src/core/random.js';
import { hardStream, TRAITS } from '../support/amr-hard.js';
import { drain } from '../support/stage.js';

const STREAMS = Number(process.argv[2] ?? 600);
const random = createRandom(1);

/** CPU time as a share of real time. */
function cost(traits, seconds: number) {
  const packets = hardStream(traits, createRandom(traits.seed), 50 * seconds);
  const start = process.cpuUsage();
  drain(createDepacketizer({ redundancy: true, maxFramesPerPacket: traits.maxFramesPerPacket }), packets);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6 / seconds;
}

const names = Object.keys(TRAITS);
let worst = [];
for (let i = 0; i < STREAMS; i++) {
  const redrawn = i < STREAMS / 2 ? names : [random.pick(names), random.pick(names)];
  const traits = {
    ...worst[i % 5]?.traits,
    ...Object.fromEntries(redrawn.map((name) => [name, TRAITS[name](random)])),
  };
  let share = cost(traits, 3);
  // The compiler and the garbage collector also take time, so a record has to be repeated.
  if (share > (worst[4]?.share ?? 0)) share = Math.min(share, cost(traits, 3), cost(traits, 3));
  worst = [...worst, { traits, share }].sort((a, b) => b.share - a.share).slice(0, 5);
}
const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
for (const { traits, share } of worst) {
  const again = [1, 3, 30].map((seconds) => `${percent(cost(traits, seconds))} of ${seconds} s`);
  console.log(`${percent(share)} of 3 s in the search; again ${again.join(', ')}\n  ${JSON.stringify(traits)}`);
}
