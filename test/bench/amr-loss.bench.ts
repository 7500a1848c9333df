// Frames lost after recovery against packet loss, for three ways to spend nearly the same bit rate.
// Usage: npm run bench -- amr-loss [FRAMES]
import { createDepacketizer, createPacketizer } from '../../src/amr/draft2000/index.js';
import { createRandom } from '../../src/core/random.js';
import { framesOf, network, slotsIn, untrueSlots } from '../support/amr.js';
import { drain } from '../support/stage.js';
import { writePlot } from './plot.js';

const FRAMES = Number(process.argv[2] ?? 50_000);
const LOSSES = [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3];
const CHANNELS = { 'random loss': 1, 'bursts of 3 on average': 3 };

/** One frame at 12.2 kbit/s takes 32 bytes of payload, and so does a frame at 5.9 kbit/s with its protection. */
const SCHEMES = {
  'no redundancy, 12.2 kbit/s': { mode: 7 },
  'repetition, 5.9 kbit/s': { mode: 2, repeat: 1 },
  'parity of depth 3, 5.9 kbit/s': { mode: 2, parity: { depth: 3 } },
  'parity of depth 15, 5.9 kbit/s': { mode: 2, parity: 'default' },
};

const points = [];
for (const [series, { mode, ...options }] of Object.entries(SCHEMES)) {
  const frames = framesOf(new Array(FRAMES).fill(mode));
  const packets = drain(createPacketizer(options), frames);
  console.log(`${series}: ${packets.at(-1).length - 12} bytes of payload`);
  for (const [panel, burst] of Object.entries(CHANNELS)) {
    const row = LOSSES.map((loss) => {
      const arrived = network(createRandom(1), packets, { loss, burst });
      const depacketizer = createDepacketizer({ redundancy: 'parity' in options, maxFramesPerPacket: 1 });
      const slots = slotsIn(drain(depacketizer, arrived));
      if (untrueSlots(slots, frames).length > 0) throw new Error(`${series} gave a frame that was not sent`);
      const good = slots.filter(({ status }) => status === 'received' || status === 'recovered').length;
      const y = 100 * (1 - good / FRAMES);
      points.push({ x: 100 * loss, y, series, panel });
      return `${100 * loss}%: ${y.toFixed(3)}`;
    });
    console.log(`  ${panel.padEnd(24)}${row.join('  ')}`);
  }
}
await writePlot('amr-loss', {
  title: 'AMR frames lost after recovery',
  x: 'packets lost (%)',
  y: 'frames lost (%)',
  log: true,
  points,
});
