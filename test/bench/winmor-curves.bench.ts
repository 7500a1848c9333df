// Blocks still lost after one, two and four transmissions on one carrier, against SNR, from audio. The second
// transmission brings the strong parity, and the third and fourth are added to the first two by memory ARQ.
// Usage: npm run bench -- winmor-curves [BLOCKS]
import { createRandom } from '../../src/core/random.js';
import { createDemodulator } from '../../src/winmor/modem/index.js';
import {
  dataFrame,
  framesIn,
  inForm,
  isSameBlock,
  onAir,
  randomFaults,
  sessionId,
  targetSnr,
} from '../support/winmor-air.js';
import { crossing } from './crossing.js';
import { writePlot } from './plot.js';

const blocks = Number(process.argv[2] ?? 150);
const LAYERS = {
  1: 'solid: first transmission',
  2: 'dashed: with strong parity (2 frames)',
  4: 'dotted: with memory ARQ (4 frames)',
};
/** SNRs against each mode's target. */
const WHITE = [-7, -6, -5, -4, -3, -2, -1];
const FADING = [-4, 0, 4, 8, 12, 16];

/** The transmissions that a block needs, or Infinity if four are not enough. Each fades independently. */
function transmissionsOf(random, modulation, channel) {
  const frame = dataFrame(random, modulation);
  const demodulator = createDemodulator({ sessionId, bandwidth: 200 });
  const faults = randomFaults(random);
  for (let sent = 1; sent <= 4; sent++) {
    const options = { ...faults, ...channel, seed: random.integer(0, 2 ** 32 - 1) };
    const audio = onAir(inForm(frame, sent % 2 ? 'weak' : 'strong'), options, { lead: random.integer(1000, 3000) });
    const heard = framesIn(demodulator.push(audio)).flatMap((event) => event.blocks?.filter(Boolean) ?? []);
    if (heard.some((block) => !isSameBlock(block, frame.blocks[0]))) throw new Error('a wrong block was delivered');
    if (heard.length > 0) return sent;
  }
  return Infinity;
}

function measure(fading, offsets: number[], count: number) {
  const random = createRandom(2);
  return ['4fsk', '4psk', '8psk', '16psk'].flatMap((modulation) => {
    const runs = offsets.map((offset) => {
      const snrDb = targetSnr(modulation, 1) + offset;
      return {
        snrDb,
        needed: Array.from({ length: count }, () => transmissionsOf(random, modulation, { snrDb, fading })),
      };
    });
    const curves = Object.entries(LAYERS).map(([limit, style]) =>
      runs.map(({ snrDb, needed }) => {
        const y = needed.filter((sent) => sent > Number(limit)).length / count;
        return { x: snrDb, y, series: modulation.toUpperCase(), style, panel: fading };
      }),
    );
    const crossings = curves.map((curve) => crossing(curve, 0.1).toFixed(1).replace('NaN', '-').padStart(7));
    console.log((fading ?? 'white').padEnd(9), modulation.padEnd(6), ...crossings);
    return curves.flat();
  });
}

const axes = { x: 'SNR in 3 kHz (dB)', y: 'Share of blocks lost', log: true };
console.log('The SNR at which a tenth of the blocks are lost after 1, 2 and 4 transmissions\n');
await writePlot('winmor-white-noise', {
  title: 'WINMOR in white noise',
  ...axes,
  points: measure(undefined, WHITE, blocks),
});
const points = ['good', 'moderate', 'poor'].flatMap((fading) => measure(fading, FADING, Math.ceil(blocks / 2)));
await writePlot('winmor-fading', { title: 'WINMOR in two-path fading', ...axes, points });
