// First transmissions lost in white noise at each mode's target SNR, from audio, for a monitor that is told nothing.
// Usage: npm run bench -- winmor-sensitivity [FRAMES]
import { createRandom } from '../../src/core/random.js';
import { CARRIER_COUNTS } from '../../src/winmor/modes.js';
import {
  dataFrame,
  framesIn,
  hear,
  isSameBlock,
  onAir,
  randomFaults,
  sessionId,
  targetSnr,
} from '../support/winmor-air.js';

const frames = Number(process.argv[2] ?? 300);
const random = createRandom(1);
const send = (frame, snrDb: number) =>
  onAir(frame, { ...randomFaults(random), snrDb }, { lead: random.integer(0, 8000) });
const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

function blockLoss(modulation, carriers: number, snrDb: number) {
  let lost = 0;
  for (let i = 0; i < frames; i++) {
    const frame = dataFrame(random, modulation, carriers);
    const blocks = framesIn(hear(send(frame, snrDb))).flatMap((event) => event.blocks ?? []);
    lost += frame.blocks.filter((block) => !blocks.some((heard) => isSameBlock(heard, block))).length;
  }
  return lost / (frames * carriers);
}

console.log(`Blocks lost of ${frames} frames, at the target SNR\n`);
for (const modulation of ['4fsk', '4psk', '8psk', '16psk']) {
  const cells = CARRIER_COUNTS.map((carriers) => {
    const snrDb = targetSnr(modulation, carriers);
    const loss = blockLoss(modulation, carriers, snrDb);
    if (loss > 0.1) process.exitCode = 1;
    return `${carriers} x at ${snrDb.toFixed(1)} dB: ${percent(loss)}`.padEnd(26);
  });
  console.log(modulation.padEnd(8), ...cells);
}

const shortFrames = {
  connect: () => ({ kind: 'connect', caller: 'N0CALL', target: `AB1CD-${random.integer(1, 15)}` }),
  control: () => ({ kind: 'control', code: random.pick([0x00, 0x01, 0x02, 0x04, 0x11, 0xaa, 0xff]) }),
  'ACK of 1': () => ({ kind: 'ack', bits: random.integer(0, 1) << 7 }),
  'ACK of 15': () => ({ kind: 'ack', bits: random.integer(0, 0x7fff) }),
};
console.log('\nOther frames lost, for a station that knows the session ID\n');
for (const [name, make] of Object.entries(shortFrames)) {
  let wrong = 0;
  const cells = [-11, -13, -14, -15].map((snrDb) => {
    let lost = 0;
    for (let i = 0; i < frames; i++) {
      const frame = make();
      const verified = framesIn(hear(send(frame, snrDb), { sessionId })).filter((event) => event.verified);
      const right = verified.filter((event) => Object.keys(frame).every((field) => event[field] === frame[field]));
      lost += Number(right.length === 0);
      wrong += verified.length - right.length;
    }
    return `${snrDb} dB: ${percent(lost / frames)}`.padEnd(16);
  });
  console.log(name.padEnd(10), ...cells, `${wrong} wrong`);
}
