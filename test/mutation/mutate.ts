import { concat } from '../../src/core/bytes.js';
import type { Random } from '../../src/core/random.js';

const ODD_BYTES = [0x00, 0x01, 0x7f, 0x80, 0xfe, 0xff];
const ODD_SAMPLES = [0, Number.NaN, Infinity, -Infinity, 3e38, -3e38, 1e-42, 1000];

/** A changed copy of bytes, of samples, or of a list of packets. */
export function mutate(input, random: Random) {
  let output = input.slice();
  for (let changes = random.pick([1, 1, 2, 4, 16]); changes > 0; changes--) output = mutateOnce(output, random);
  return output;
}

function mutateOnce(input, random: Random) {
  const join = (...parts) => (Array.isArray(input) ? parts.flat() : concat(input.constructor, parts));
  // Lengths and types are mostly near the start.
  const at = random.integer(0, Math.max(0, Math.min(input.length, random.pick([64, Infinity, Infinity])) - 1));
  const end = Math.min(input.length, at + random.pick([1, 1, 2, 4, 8, random.integer(1, 1 + (input.length >> 2))]));
  const elsewhere = random.integer(0, input.length);
  switch (random.integer(0, 11)) {
    case 0:
      return input.slice(0, at);
    case 1:
      return join(input.slice(0, at), input.slice(end));
    case 2:
      return join(input.slice(0, elsewhere), input.slice(at, end), input.slice(elsewhere));
    default: {
      const change = changer(input, random);
      for (let i = at; i < end; i++) input[i] = change(input[i]);
      return input;
    }
  }
}

function changer(input, random: Random) {
  if (Array.isArray(input)) return (packet) => mutate(packet, random);
  const odd = random.pick(input instanceof Float32Array ? ODD_SAMPLES : ODD_BYTES);
  if (input instanceof Float32Array)
    return random.pick([() => odd, (x) => x * odd, (x) => -x, (x) => x + random.gaussian()]);
  return random.pick([
    () => odd,
    (x) => x ^ (1 << random.integer(0, 7)),
    (x) => x + 1,
    (x) => x - 1,
    () => random.integer(0, 255),
  ]);
}
