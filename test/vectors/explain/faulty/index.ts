import { toHex } from '../../../../src/core/hex.js';
import { AMR_MISTAKES, draftPayload, SPEECH_BITS } from './amr.js';
import { DRAFT_MISTAKES, draftFrame, V2_MISTAKES, v2Frame } from './m17.js';
import { groups, number, range, sized } from './plain.js';
import { BLOCK_MISTAKES, block, LAYOUTS } from './winmor.js';

export const toWire = (bits) => Uint8Array.from(groups(bits, 8), (byte) => number(sized(byte, 8)));

const hex = (random, bits) => toHex(toWire(range(bits).map(() => random.integer(0, 1))));
const callsign = (random) =>
  range(random.integer(4, 8))
    .map(() => random.pick('ABCKNWXZ0123789'))
    .join('');
const speech = (random) => {
  const type = random.integer(0, 7);
  return { kind: 'speech', type, data: hex(random, SPEECH_BITS[type]) };
};
const blockCase = (withParity) => (random) => {
  const modulation = random.pick(Object.keys(LAYOUTS));
  const expect = { psn: random.integer(1, 255), data: hex(random, 8 * random.integer(4, LAYOUTS[modulation][0] - 2)) };
  return { expect, options: { modulation, sessionId: random.integer(0, 0xffff), withParity } };
};

/** For each codec: its encoder, its mistakes, and a maker of random cases for each kind of value. */
export const FAULTY = {
  'm17.v2.frame': {
    encode: v2Frame,
    mistakes: V2_MISTAKES,
    kinds: {
      lsf: (random) => ({
        expect: {
          kind: 'lsf',
          destination: callsign(random),
          source: callsign(random),
          type: 5 + 128 * random.integer(0, 15),
          meta: hex(random, random.chance(0.5) ? 112 : 0).padEnd(28, '0'),
        },
      }),
      stream: (random) => ({
        expect: {
          kind: 'stream',
          lichChunk: hex(random, 40),
          lichCounter: random.integer(0, 5),
          frameNumber: random.integer(0, 0x7fff),
          last: random.chance(0.3),
          payload: hex(random, 128),
        },
      }),
      packet: (random) => ({
        expect: { kind: 'packet', chunk: hex(random, 200), last: random.chance(0.5), counter: random.integer(1, 25) },
      }),
      bert: (random) => ({ expect: { kind: 'bert', data: hex(random, 197) } }),
    },
  },
  'm17.draft2020.frame': {
    encode: draftFrame,
    mistakes: DRAFT_MISTAKES,
    kinds: {
      frame: (random) => ({
        expect: { sequence: random.integer(1, 0xffff), payload: hex(random, 672), chunk: hex(random, 32) },
      }),
    },
  },
  'amr.draft2000.payload': {
    encode: draftPayload,
    mistakes: AMR_MISTAKES,
    kinds: {
      single: (random) => ({ expect: { quality: true, lengthFlags: false, frames: [speech(random)] } }),
      several: (random) => ({
        expect: { quality: true, lengthFlags: false, frames: range(random.integer(2, 3)).map(() => speech(random)) },
      }),
      flagged: (random) => ({
        expect: {
          quality: random.chance(0.5),
          lengthFlags: true,
          modeRequest: random.integer(0, 7),
          frames: [{ ...speech(random), octets: 5, data: hex(random, 40) }, speech(random)],
        },
      }),
    },
  },
  'winmor.block': { encode: block, mistakes: BLOCK_MISTAKES, kinds: { weak: blockCase(false), both: blockCase(true) } },
};

/** The wire of every mistake, for `rounds` values of each kind that it applies to. One that does no harm is left out. */
export function* faultyWires(codec, random, rounds) {
  const { encode, mistakes, kinds } = FAULTY[codec];
  for (const [stage, mistake, applies = Object.keys(kinds), bug] of mistakes) {
    for (const kind of range(rounds).flatMap(() => applies)) {
      const { expect, options = {} } = kinds[kind](random);
      const [wire, right] = [bug, {}].map((each) => toWire(encode(expect, options, each)));
      if (toHex(wire) !== toHex(right)) yield { stage, mistake, slight: bug.slight, wire, right, expect, options };
    }
  }
}
