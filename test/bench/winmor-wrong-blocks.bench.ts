// Looks for wrong blocks: around and below the threshold and under crashes, from soft symbols, and in an hour of noise.
// Usage: npm run bench -- winmor-wrong-blocks [BLOCKS]
import { createRandom } from '../../src/core/random.js';
import { createChannel } from '../../src/dsp/index.js';
import { createDemodulator } from '../../src/winmor/modem/index.js';
import { CarrierDecoder } from '../../src/winmor/modem/receiver/carrier.js';
import { MODULATIONS } from '../../src/winmor/modes.js';
import { isSameBlock, randomBlock, sessionId, silence, softBlock, targetSnr } from '../support/winmor-air.js';

const blocks = Number(process.argv[2] ?? 100_000);
const random = createRandom(4);

// The sender moves on whether or not a block arrived, so memory often holds another block than the one that is sent.
// Half of the blocks differ from the one before in their PSN alone, and some first transmissions are never heard.
// Every tenth block is strong, but has 3 to 8 crashes a second.
for (const modulation of MODULATIONS) {
  const decoder = new CarrierDecoder(modulation, sessionId);
  const tally = { blocks: 0, receptions: 0, right: 0, lost: 0, wrong: 0 };
  for (let block = randomBlock(random, modulation); tally.blocks < blocks / MODULATIONS.length; tally.blocks++) {
    block = random.chance(0.5) ? { ...block, psn: (block.psn % 255) + 1 } : randomBlock(random, modulation);
    const first = Number(random.chance(0.1));
    const last = first + (random.chance(0.15) ? random.integer(1, 3) : 0);
    for (let sent = first; sent <= last; sent++, tally.receptions++) {
      const crashes = tally.blocks % 10 === 0 ? 3 + 5 * random.float() : 0;
      const snrDb = targetSnr(modulation, 1) + (crashes ? 15 : -1) - 5 * random.float();
      const heard = decoder.receive(
        softBlock(random, block, modulation, snrDb, { parity: sent % 2 ? 'strong' : 'weak', crashes }),
        true,
      );
      tally[heard ? (isSameBlock(heard, block) ? 'right' : 'wrong') : 'lost']++;
    }
  }
  console.log(modulation.padEnd(10), JSON.stringify(tally));
  if (tally.wrong > 0) process.exitCode = 1;
}

for (const [name, options] of Object.entries({ monitor: {}, station: { sessionId, bandwidth: 2000 } })) {
  const noise = createChannel({ sampleRate: 8000, snrDb: 10, seed: random.integer(0, 2 ** 32 - 1) });
  const demodulator = createDemodulator(options);
  const events = Array.from({ length: 3600 }, () => demodulator.push(noise.push(silence(8000)))).flat();
  const delivered = events.filter((event) => event.event === 'frame' && (event.blocks?.some(Boolean) ?? true));
  console.log(`An hour of noise, ${name}: ${delivered.length} blocks or frames, ${events.length} events of any kind`);
  if (events.length > 0) process.exitCode = 1;
}
