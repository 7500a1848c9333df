import { decode, encode } from '../../../../src/vectors/index.js';
import { FAULTY } from './index.js';

/** Wires with errors that the decoder corrects: bits and bursts in M17, and bytes anywhere or all in the parity in WINMOR. */
export function* damagedWires(codec, random, count) {
  for (let made = 0; made < count; ) {
    const { expect, options } = random.pick(Object.values(FAULTY[codec].kinds))(random);
    const wire = encode(codec, expect, options);
    const right = JSON.stringify(decode(codec, wire, options).value);
    const [errors, together] = [random.integer(1, 10), random.chance(0.3)];
    if (codec === 'winmor.block') {
      for (const at of random.distinct(errors, together ? 10 : wire.length))
        wire[wire.length - 1 - at] ^= random.integer(1, 255);
    } else {
      const start = together ? random.integer(16, 372) : 16;
      for (const at of random.distinct(errors, together ? 12 : 368))
        wire[(start + at) >> 3] ^= 0x80 >> ((start + at) & 7);
    }
    if (JSON.stringify(decode(codec, wire, options).value) !== right) continue;
    made++;
    yield { wire, expect, options };
  }
}

/** Random bytes of the right length. Half of them start with the right sync word or session ID. */
export function* randomWires(codec, random, count) {
  for (let i = 0; i < count; i++) {
    const { expect, options } = random.pick(Object.values(FAULTY[codec].kinds))(random);
    const wire = encode(codec, expect, options);
    const start = 2 * (i % 2);
    wire.set(random.bytes(wire.length - start), start);
    yield { wire, expect, options };
  }
}
