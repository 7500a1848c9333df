// Blocks that arrive at the first transmission under interference, 15 dB above each mode's nominal SNR, for a monitor.
// Mistuning is measured at the SNR at which one carrier loses about a tenth in white noise.
// Usage: npm run bench -- winmor-interference [FRAMES] [carrier|crashes|morse|mistuning]
import { createRandom } from '../../src/core/random.js';
import { bandwidthOf, CARRIER_COUNTS, carrierHz } from '../../src/winmor/modes.js';
import { dataFrame, hear, isSameBlock, onAir, randomFaults, targetSnr } from '../support/winmor-air.js';

const frames = Number(process.argv[2] ?? 100);
const wanted = (part: string) => (process.argv[3] ?? part) === part;
const MODULATIONS = ['4fsk', '4psk', '8psk', '16psk'];
const percent = (share: number) => `${(100 * share).toFixed(1)}%`.padStart(7);
const faults = { wrong: 0, extra: 0, frames: 0 };

/** Every block that was sent, with whether it arrived and the frequency at which it was heard. */
function send(modulation, carriers: number, impairment) {
  return Array.from({ length: frames }, (_, i) => {
    const random = createRandom(1000 * carriers + i);
    const frame = dataFrame(random, modulation, carriers);
    const channel = { ...randomFaults(random, 200), snrDb: targetSnr(modulation, carriers) + 15 };
    const audio = onAir(frame, { ...channel, ...impairment(random, channel) }, { lead: random.integer(0, 8000) });
    const events = hear(audio).filter(({ event }) => event !== 'detect');
    const heard = events.flatMap((event) => event.blocks ?? []).filter(Boolean);
    faults.wrong += heard.filter((block) => !frame.blocks.some((sent) => isSameBlock(block, sent))).length;
    faults.extra += Math.max(0, events.length - 1);
    faults.frames++;
    return frame.blocks.map((block, carrier) => ({
      hz: carrierHz(carrier, carriers) + channel.offsetHz,
      arrived: heard.some((other) => isSameBlock(other, block)),
    }));
  }).flat();
}

function shareOf(blocks, least = 0) {
  const share = blocks.filter(({ arrived }) => arrived).length / blocks.length;
  if (share < least) process.exitCode = 1;
  return percent(share);
}

if (wanted('carrier')) {
  console.log(
    'A steady carrier 20 dB above the signal: anywhere in the band of 1, 3, 7 and 15 carriers; on the pilot of 1 and 3',
  );
  for (const modulation of MODULATIONS) {
    const under = (carriers, width: number) =>
      send(modulation, carriers, (random, { offsetHz }) => ({
        carrier: { hz: 1500 + offsetHz + width * (random.float() - 0.5), db: 20 },
      }));
    const anywhere = CARRIER_COUNTS.map((carriers) => shareOf(under(carriers, bandwidthOf(carriers)), 0.9));
    console.log(modulation.padEnd(6), ...anywhere, ' ', ...[1, 3].map((carriers) => shareOf(under(carriers, 0), 0.9)));
  }
}

if (wanted('crashes')) {
  const agc = { decayMs: 300 };
  const cases = [
    ['Three crashes a second, 30 dB above the signal', { crashes: { perSecond: 3, db: 30 } }, 0.8],
    ['One a second through an AGC', { crashes: { perSecond: 1, db: 30 }, agc }, 0.8],
    ['Three a second through an AGC', { crashes: { perSecond: 3, db: 30 }, agc }, 0],
  ];
  for (const [name, impairment, least] of cases) {
    console.log(
      `${name}, 2000 Hz 8PSK:`.padEnd(64),
      shareOf(
        send('8psk', 15, () => impairment),
        least,
      ),
    );
  }
}

if (wanted('morse')) {
  console.log(
    'Morse at 1560 Hz, 10 dB above the signal, on 3 and 15 carriers: those within 125 Hz of it, and the rest',
  );
  for (const modulation of MODULATIONS) {
    const cells = [3, 15].flatMap((carriers) => {
      const blocks = send(modulation, carriers, () => ({ morse: { hz: 1560, db: 10 } }));
      const isNear = ({ hz }) => Math.abs(hz - 1560) < 125;
      return [
        shareOf(blocks.filter(isNear)),
        shareOf(
          blocks.filter((block) => !isNear(block)),
          1,
        ),
      ];
    });
    console.log(modulation.padEnd(6), ...cells);
  }
}

if (wanted('mistuning')) {
  console.log('White noise on 1 carrier: in tune, 200 Hz off, and 200 Hz off with 0.3 dB more');
  for (const [modulation, snrDb] of Object.entries({ '4fsk': -13.4, '4psk': -14.8, '8psk': -9.2, '16psk': -3.4 })) {
    const at = (hz: number, more: number) =>
      shareOf(send(modulation, 1, (random) => ({ snrDb: snrDb + more, offsetHz: random.pick([-hz, hz]) })));
    console.log(`${modulation} at ${snrDb} dB`.padEnd(18), at(0, 0), at(200, 0), at(200, 0.3));
  }
}

console.log(`In ${faults.frames} frames: ${faults.wrong} wrong blocks, ${faults.extra} events too many`);
if (faults.wrong > 0) process.exitCode = 1;
