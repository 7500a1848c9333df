import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodePayload, encodePayload, unwrap } from '../../../src/amr/draft2000/index.js';
import { frameBits } from '../../../src/amr/index.js';
import { packBits, unpackBits } from '../../../src/core/bits.js';
import { randomBits } from '../../../src/vectors/codecs/amr-frames.js';
import { range, seeded } from '../../support/amr.js';
import { failureOf, thrownBy } from '../../support/errors.js';

const names = (letter: string, from: number, to: number) => range(from, to - from + 1).map((i) => `${letter}${i}`);

/** Checks a figure, whose cells are 0, 1, or the name of a data bit: each such bit alone must land in its own cell. */
function pin(cells: string[], sizes: Record<string, number>, payloadOf, options = {}) {
  for (const one of ['none', ...cells.filter((cell) => cell.length > 1)]) {
    const dataOf = (letter: string) =>
      packBits(Uint8Array.from(names(letter, 0, sizes[letter] - 1), (name) => +(name === one)));
    const payload = payloadOf(dataOf);
    const wire = encodePayload(payload, options);
    expect([...unpackBits(wire)].join('')).toBe(cells.map((cell) => +(cell === '1' || cell === one)).join(''));
    expect(unwrap(decodePayload(wire, options))).toEqual(payload);
  }
}

test('figure 11, bit by bit', () => {
  const cells = [...'1 0 0 0 0 0 0 1  0'.split(/ +/), ...names('f', 0, 117), '0'];
  expect(cells).toHaveLength(16 * 8);
  pin(cells, { f: 118 }, (dataOf) => ({
    quality: true,
    lengthFlags: false,
    frames: [{ kind: 'speech', type: 2, data: dataOf('f') }],
  }));
});

test('figure 12, bit by bit', () => {
  const octets = `
    1   1   1   0   0   1   1   0
    1   0   0   1   0   0   0   0
    0   0   1   1   1   1   f0  0
    f1  0   f2  0   f3  0   f4  0
    f5  1   f6  0   f7  0   f8  0
    f9  1   f10 1   f11 r0  f12 r1
    f13 r2  f14 r3  f15 r4  f16 r5
    f17 r6  f18 r7  f19 r8  f20 r9
    f21 r10 f22 r11 f23 r12 f24 r13
    f25 r14 f26 r15 f27 f28 f29 f30`;
  const cells = [...octets.trim().split(/\s+/), ...names('f', 31, 133), '0'];
  expect(cells).toHaveLength(23 * 8);
  const payloadOf = (dataOf) => ({
    quality: true,
    lengthFlags: true,
    modeRequest: 6,
    frames: [
      { kind: 'speech', type: 3, data: dataOf('f') },
      { kind: 'redundancy', typeParity: 3, octets: 2, depth: 3, data: dataOf('r') },
    ],
  });
  pin(cells, { f: 134, r: 16 }, payloadOf, { redundancy: true });
});

function randomPayload(random, redundancy: boolean) {
  const lengthFlags = random.chance(0.7);
  const body = (type: number, more = {}) => {
    if (!lengthFlags || random.chance(0.5)) return { data: randomBits(random, frameBits(type)) };
    const octets = random.pick([0, 1, 2, random.integer(0, 127)]);
    return { octets, ...more, data: random.bytes(octets) };
  };
  const frames = range(0, random.integer(1, 6)).flatMap(() => {
    const type = random.pick([...range(0, 12), 15]);
    const parity = {
      kind: 'redundancy',
      typeParity: random.integer(0, 31),
      ...body(type, { depth: random.integer(1, 15) }),
    };
    return [{ kind: 'speech', type, ...body(type) }, ...(redundancy ? [parity] : [])];
  });
  return {
    quality: random.chance(0.5),
    lengthFlags,
    ...(random.chance(0.5) && { modeRequest: random.integer(0, 31) }),
    frames,
  };
}

test('any payload comes back, and none that is cut short', () => {
  fc.assert(
    fc.property(seeded, fc.boolean(), (random, redundancy) => {
      const payload = randomPayload(random, redundancy);
      const wire = encodePayload(payload, { redundancy });
      expect(unwrap(decodePayload(Buffer.concat([wire, wire]).subarray(wire.length), { redundancy }))).toEqual(payload);
      expect(decodePayload(wire.subarray(0, random.integer(0, wire.length - 1)), { redundancy }).ok).toBe(false);
    }),
  );
});

test('arbitrary bytes give an error, or a value that encodes to them but for the padding', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 20 }), fc.boolean(), (wire, redundancy) => {
      const result = decodePayload(wire, { redundancy });
      if (result.ok) expect(encodePayload(result.value, { redundancy }).slice(0, -1)).toEqual(wire.slice(0, -1));
      else expect(result.error.code).toMatch(/^bad-(length|format)$/);
    }),
    { numRuns: 2000 },
  );
});

const empty = { kind: 'speech', type: 15, data: new Uint8Array() };
const parity = { kind: 'redundancy', typeParity: 0, data: new Uint8Array() };
const encode = (frames, fields = {}, options = {}) =>
  encodePayload({ quality: true, lengthFlags: true, frames, ...fields }, options);
const encodePair = (change) => encode([empty, { ...parity, ...change }], {}, { redundancy: true });
const wireOf = (bits: string) => packBits(Uint8Array.from(bits.replaceAll(' ', ''), Number));

test('a payload may have 1024 frames, and a longer run of F bits is past the limit', () => {
  expect(unwrap(decodePayload(encode(Array(1024).fill(empty)))).frames).toHaveLength(1024);
  expect(failureOf(decodePayload(new Uint8Array(60_000).fill(0xff)))).toBe(
    'over-limit: a payload may have at most 1024 frames',
  );
});

test('with LEN, a reserved type can be carried', () => {
  const frames = [{ kind: 'speech', type: 31, octets: 1, data: Uint8Array.of(0xa5) }];
  const wire = wireOf('110 0 1 11111 0000001 10100101');
  expect([encode(frames), unwrap(decodePayload(wire)).frames]).toEqual([wire, frames]);
});

test.each([
  ['100 0 0111', false, 'bad-length: a payload has at least 2 bytes, but has 1'],
  ['100 0 01111 0000000 0', false, 'bad-length: the frame headers call for 2 bytes, but there are 3'],
  ['110 0 1 01111 000000', false, 'bad-length: the payload of 2 bytes ends within its frame headers'],
  ['100 0 01100', false, 'bad-format: frame type 12 is reserved, and no length is given'],
  ['100 0 01111', true, 'bad-format: with redundancy, frames come in pairs, but there are 1'],
  ['110 10 01 00 10 10 10 10 0000000 0000', true, 'bad-format: DEPTH must be from 1 to 15, but is 0'],
])('the fault in %s is named', (bits, redundancy, error) => {
  expect(failureOf(decodePayload(wireOf(bits), { redundancy }))).toBe(error);
});

test.each([
  [() => encodePayload(null), 'payload must be an object'],
  [() => encode([]), 'frames must have 1 to 1024 items'],
  [() => encode([empty], {}, null), 'options must be an object'],
  [() => encode([empty], {}, { redundancy: 1 }), 'redundancy must be true or false'],
  [() => encode([empty], { quality: 1 }), 'quality must be true or false'],
  [() => encode([empty], { lengthFlags: 1 }), 'lengthFlags must be true or false'],
  [() => encode([empty], { modeRequest: 32 }), 'modeRequest must be a whole number from 0 to 31'],
  [() => encode([empty, parity]), 'frames[1].kind must be "speech" while the redundancy option is false'],
  [() => encode([empty], {}, { redundancy: true }), 'frames[1].kind must be "redundancy" while'],
  [() => encode([{ ...empty, type: 32 }]), 'frames[0].type must be a whole number from 0 to 31'],
  [() => encode([{ ...empty, type: 12 }]), 'frames[0].type must be an AMR frame type'],
  [() => encode([{ ...empty, octets: 128 }]), 'frames[0].octets must be a whole number from 0 to 127'],
  [
    () => encode([{ ...empty, octets: 0 }], { lengthFlags: false }),
    'frames[0].octets must be absent while lengthFlags',
  ],
  [
    () => encode([{ ...empty, type: 0, data: new Uint8Array(12).fill(1) }]),
    'frames[0].data holds 95 bits, so its last 1',
  ],
  [() => encodePair({ typeParity: 32 }), 'frames[1].typeParity must be a whole number from 0 to 31'],
  [() => encodePair({ octets: 0, depth: 0 }), 'frames[1].depth must be a whole number from 1 to 15'],
  [() => encodePair({ depth: 1 }), 'frames[1].depth must be absent while octets is'],
  [() => decodePayload([]), 'wire must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
