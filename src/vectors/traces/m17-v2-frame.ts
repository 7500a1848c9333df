import { countOnes } from '../../core/bits.js';
import { concatBytes, readUint } from '../../core/bytes.js';
import { lazy } from '../../core/lazy.js';
import { BERT_BITS, PACKET_CHUNK_BYTES, PACKET_COUNTER_BITS } from '../../m17/v2/frame.js';
import { COEFFICIENTS, permutation, quadraticOrder } from '../../m17/v2/interleaver.js';
import { LICH_CHUNK_BYTES, LICH_COUNTER_BITS, SUPERFRAME_FRAMES, WORD_STARTS } from '../../m17/v2/lich.js';
import { CODE, codes, PATTERNS } from '../../m17/v2/puncturing.js';
import { randomizerBits } from '../../m17/v2/randomizer.js';
import { FRAME_BYTES, FRAME_KINDS, type FrameKind, PAYLOAD_BITS, SYNC_BURSTS } from '../../m17/v2/sync.js';
import { type Bits, bitsOf, distance, fit, numberOf, weight } from '../explain/bit-strings.js';
import { between, type FieldReader } from '../explain/field-reader.js';
import { blockCodeStep, GOLAY } from '../explain/steps/block-code.js';
import { convolveStep } from '../explain/steps/convolutional.js';
import { syncStep } from '../explain/steps/framing.js';
import { gather, permutationStep, scatter } from '../explain/steps/permutation.js';
import { punctureStep } from '../explain/steps/puncture.js';
import { xor, xorStep } from '../explain/steps/xor.js';
import type { Mistake, Part, Step } from '../explain/trace.js';
import { readSetupData, readStreamContents, traceSetup } from './m17-v2-contents.js';

const SYNC_BITS = 8 * FRAME_BYTES - PAYLOAD_BITS;
/** With more missing than this, the Viterbi decoder would make the fields up. */
const MOST_MISSING_BYTES = 4;

function readStreamFrame(reader: FieldReader): void {
  reader.data('lichChunk', 8 * LICH_CHUNK_BYTES, { meaning: 'a sixth of the link setup' });
  reader.number('lichCounter', LICH_COUNTER_BITS, {
    meaning: 'which sixth, from 0',
    problem: between(0, SUPERFRAME_FRAMES - 1),
  });
  reader.zeros('reserved', 8 - LICH_COUNTER_BITS);
  readStreamContents(reader);
}

/** What follows the chunk of a packet frame. */
export function readPacketCounter(reader: FieldReader): void {
  const last = reader.flag('last', 'more frames follow', 'the end of the packet');
  const mistakes = { 'in the low bits of its byte': (bits: Bits) => bitsOf(numberOf(bits) >> 2, bits.length) };
  const label = { meaning: 'the bytes of the chunk that count', problem: between(1, PACKET_CHUNK_BYTES) };
  reader.number('counter', PACKET_COUNTER_BITS, { ...(last ? label : { meaning: 'which frame, from 0' }), mistakes });
}

function interleaverMistakes(start: number): Mistake[] {
  const [linear, square] = COEFFICIENTS;
  const orders = {
    'has its two coefficients swapped': quadraticOrder(square, linear),
    'has no quadratic term': quadraticOrder(linear, 0),
    'takes 2x for x²': quadraticOrder(linear + 2 * square, 0),
    'takes ^ for a power, where it is XOR': permutation().map((_, x) => (((linear + square) * x) ^ 2) % PAYLOAD_BITS),
    'overflows 16 bits': permutation().map((_, x) => ((linear * x + square * x * x) & 0xffff) % PAYLOAD_BITS),
  };
  const mistakes = Object.entries(orders).flatMap(([words, order]) =>
    [gather, scatter].map(
      (move): Mistake => ({ cause: `the interleaver's polynomial ${words}`, apply: (input) => move(input, order) }),
    ),
  );
  const swap = (input: Bits): Bits =>
    gather(concatBytes([input.subarray(start), input.subarray(0, start)]), permutation());
  return start ? [...mistakes, { cause: 'the LICH follows the stream contents', stage: null, apply: swap }] : mistakes;
}

/** Looks for coefficients that give these bits: one wrong one, or two where the number of ones shows a permutation. */
function* otherCoefficients(input: Bits, found: Bits): Generator<Mistake> {
  const [ownLinear, ownSquare] = COEFFICIENTS;
  const permutes = weight(input) === weight(found) && distance(gather(input, permutation()), found) > PAYLOAD_BITS / 16;
  for (let linear = 0; linear < PAYLOAD_BITS; linear++) {
    const any = permutes || linear === ownLinear;
    for (let square = any ? 0 : ownSquare; square < (any ? PAYLOAD_BITS : ownSquare + 1); square++) {
      let x = 0;
      while (x < PAYLOAD_BITS && found[x] === input[(linear * x + square * x * x) % PAYLOAD_BITS]) x++;
      if (x < PAYLOAD_BITS) continue;
      const apply = (bits: Bits): Bits => gather(bits, quadraticOrder(linear, square));
      return yield { cause: "the interleaver's polynomial has a wrong coefficient", apply };
    }
  }
}

/** The randomizer starts at the sync burst, and runs out or starts again two bytes before the end. */
function randomizedSync(kind: FrameKind): Mistake[] {
  const sequence = randomizerBits();
  return [sequence, concatBytes([sequence, sequence])].map((wrong) => ({
    cause: 'the randomizer also covers the sync word',
    stage: 'randomize',
    apply: (input) => xor(concatBytes([bitsOf(SYNC_BURSTS[kind], SYNC_BITS), xor(input, sequence)]), wrong),
  }));
}

/** The block diagram of section 2.2, from the type 1 bits on. */
function framePart(kind: FrameKind, section: string, fields: Part['fields'], first: readonly Step[] = []): Part {
  const { contentBits, start, pattern, kept } = codes()[kind];
  const codedBits = 2 * (contentBits + CODE.constraint - 1);
  const steps = [
    ...first,
    convolveStep('appendix C', CODE, start),
    punctureStep({ section: 'appendix E', patterns: PATTERNS, pattern, start, codedBits, kept }),
    {
      ...permutationStep(
        { name: 'interleave', section: 'appendix F', subject: 'interleaving' },
        permutation(),
        interleaverMistakes(start),
      ),
      infer: otherCoefficients,
    },
    xorStep({ name: 'randomize', section: 'appendix B', subject: 'the randomizer' }, randomizerBits()),
    syncStep('2.4', SYNC_BITS, SYNC_BURSTS, kind, randomizedSync(kind)),
  ];
  return { section, bytes: FRAME_BYTES, fields, steps };
}

export const frameParts = /* @__PURE__ */ lazy(
  (): Readonly<Record<FrameKind, Part>> => ({
    lsf: framePart('lsf', '2.5', readSetupData, traceSetup().steps),
    stream: framePart('stream', '2.8.1', readStreamFrame, [blockCodeStep('2.8.1', GOLAY, WORD_STARTS.length)]),
    packet: framePart('packet', '2.9.1', (reader) => {
      reader.data('chunk', 8 * PACKET_CHUNK_BYTES);
      readPacketCounter(reader);
    }),
    bert: framePart('bert', '2.10.1', (reader) => reader.data('data', BERT_BITS, { meaning: 'PRBS9' })),
  }),
);

/** The kind whose sync burst is nearest. */
export function kindOf(wire: Uint8Array): FrameKind {
  const sync = readUint(fit(wire, 2), 0, 2);
  return FRAME_KINDS.reduce((a, b) => (countOnes(SYNC_BURSTS[b] ^ sync) < countOnes(SYNC_BURSTS[a] ^ sync) ? b : a));
}

export function traceFrame(wire: Uint8Array): Part {
  const kind = kindOf(wire);
  const part = frameParts()[kind];
  if (wire.length >= FRAME_BYTES - MOST_MISSING_BYTES) return part;
  return {
    section: part.section,
    fields: (reader) => reader.data('coded', PAYLOAD_BITS),
    steps: part.steps?.slice(-1),
  };
}
