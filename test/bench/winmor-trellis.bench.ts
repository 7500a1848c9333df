// The gain of the trellis code over uncoded, Gray-mapped differential PSK with the same bits in each symbol: the
// energy of a symbol over the noise density that each needs for a bit error rate, with perfect timing and tuning.
// Usage: npm run bench -- winmor-trellis [BLOCKS]
import { countOnes } from '../../src/core/bits.js';
import { createRandom } from '../../src/core/random.js';
import { unwrap } from '../../src/core/result.js';
import { BLOCK_LAYOUTS, PSK_MODULATIONS } from '../../src/winmor/modes.js';
import { decodeTrellisPhases, decodeTrellisSamples, encodeTrellis } from '../../src/winmor/trellis.js';
import { crossing } from './crossing.js';

const blocks = Number(process.argv[2] ?? 1500);
const random = createRandom(3);
const MEMORY = 0.9;
const RATES = [1e-3, 1e-4];

function samplesOf(steps: ArrayLike<number>, phases: number, snrDb: number) {
  const deviation = Math.sqrt(10 ** (-snrDb / 10) / 2);
  const samples = new Float32Array(2 * steps.length + 2);
  for (let i = 0, phase = 2 * Math.PI * random.float(); i <= steps.length; i++) {
    if (i > 0) phase += (2 * Math.PI * steps[i - 1]) / phases;
    samples[2 * i] = Math.cos(phase) + deviation * random.gaussian();
    samples[2 * i + 1] = Math.sin(phase) + deviation * random.gaussian();
  }
  return samples;
}

const angleOf = (samples, i: number) => Math.atan2(samples[2 * i + 1], samples[2 * i]);

/** Bit errors in one block without the code. A `memory` of 0 compares each symbol with the last one alone. */
function uncodedErrors(modulation, snrDb: number, memory: number) {
  const { symbolBits, bytes } = BLOCK_LAYOUTS[modulation];
  const phases = 2 ** symbolBits;
  const steps = random.bytes((8 * bytes) / symbolBits).map((byte) => byte % phases);
  const samples = samplesOf(steps, phases, snrDb);
  const reference = [samples[0], samples[1]];
  return steps.reduce((errors, step, i) => {
    const before = angleOf(reference, 0);
    const read = Math.round(((angleOf(samples, i + 1) - before) * phases) / (2 * Math.PI)) & (phases - 1);
    const kept = memory * Math.hypot(...reference);
    reference[0] = samples[2 * i + 2] + kept * Math.cos(before + (2 * Math.PI * read) / phases);
    reference[1] = samples[2 * i + 3] + kept * Math.sin(before + (2 * Math.PI * read) / phases);
    return errors + countOnes(read ^ (read >> 1) ^ step ^ (step >> 1));
  }, 0);
}

/** The same with the code. The last two bytes stand in for a tail: a frame leaves them to the outer code. */
function codedErrors(modulation, snrDb: number, memory: number) {
  const bytes = random.bytes(BLOCK_LAYOUTS[modulation].bytes);
  const samples = samplesOf(encodeTrellis(bytes, { modulation }), Number.parseInt(modulation, 10), snrDb);
  const advances = () =>
    new Float32Array(samples.length / 2 - 1).map((_, i) => angleOf(samples, i + 1) - angleOf(samples, i));
  const read = memory
    ? decodeTrellisSamples(samples, { modulation, memory })
    : decodeTrellisPhases(advances(), { modulation });
  const errors = unwrap(read)
    .subarray(0, -2)
    .reduce((sum, byte, i) => sum + countOnes(byte ^ bytes[i]), 0);
  return (errors * bytes.length) / (bytes.length - 2);
}

function needs(errorsOf, modulation, memory: number) {
  const bits = 8 * BLOCK_LAYOUTS[modulation].bytes;
  const points = [];
  for (let x = 0; !(points.at(-1)?.y < RATES[1]); x += 0.5) {
    let errors = 0;
    let sent = 0;
    for (; sent < blocks && errors < 1000; sent++) errors += errorsOf(modulation, x, memory);
    points.push({ x, y: errors / (sent * bits) });
  }
  return RATES.map((rate) => crossing(points, rate));
}

for (const [name, memory] of Object.entries({ 'differential (appendix B)': 0, 'running reference': MEMORY })) {
  console.log(`\n${name}: uncoded - coded = gain in dB, at a bit error rate of ${RATES.join(' and ')}`);
  for (const modulation of PSK_MODULATIONS) {
    const [plain, coded] = [uncodedErrors, codedErrors].map((errorsOf) => needs(errorsOf, modulation, memory));
    const cells = plain.map((db, i) => `${db.toFixed(1)} - ${coded[i].toFixed(1)} = ${(db - coded[i]).toFixed(1)}`);
    console.log(modulation.padEnd(6), ...cells.map((cell) => cell.padStart(22)));
  }
}
