import { describe, expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { encode, explain, fromHex, generateVectors, toHex } from '../../../src/vectors/index.js';
import { damagedWires, randomWires } from './faulty/channel.js';
import { FAULTY, faultyWires, toWire } from './faulty/index.js';
import { backwards, crcBits, groups, hexBits } from './faulty/plain.js';

const diagnosisOf = (codec, { wire, expect: meant, options }) =>
  explain(codec, wire, { options, expect: meant }).diagnosis;

describe.each(Object.keys(FAULTY))('%s', (codec) => {
  test('each mistake of an independent encoder gets its stage, and one that belongs to no stage gets none', () => {
    const seen = new Set();
    for (const each of faultyWires(codec, createRandom(1), 1)) {
      expect(toHex(each.right)).toBe(toHex(encode(codec, each.expect, each.options)));
      if (seen.has(each.mistake + each.stage)) continue;
      seen.add(each.mistake + each.stage);
      const { stage = null, message } = diagnosisOf(codec, each);
      // A mistake in one or two bits cannot be told from damage.
      if (!each.slight || !message.includes('damage')) expect(stage, `${each.mistake}: ${message}`).toBe(each.stage);
    }
    expect(seen.size).toBeGreaterThan(18);
  });
});

describe.each(['m17.v2.frame', 'winmor.block'])('%s', (codec) => {
  test('errors that can be corrected are called damage', () => {
    for (const each of damagedWires(codec, createRandom(2), 30)) {
      expect(diagnosisOf(codec, each)).toEqual({
        message: 'channel damage, which the code repairs',
        detail: expect.any(String),
      });
    }
  });

  test('random bytes get no cause', () => {
    for (const each of randomWires(codec, createRandom(3), 20)) {
      expect(diagnosisOf(codec, each)).toEqual({
        message: 'no known mistake gives this wire',
        detail: expect.any(String),
      });
    }
  });
});

const withBug = (codec, kind, bug, seed = 4) => {
  const each = FAULTY[codec].kinds[kind](createRandom(seed));
  return diagnosisOf(codec, { ...each, wire: toWire(FAULTY[codec].encode(each.expect, each.options, bug)) });
};

test('one cause has one message, whatever the value and the codec', () => {
  const bug = { crc: { init: 0 } };
  const all = [4, 5].flatMap((seed) => [
    withBug('m17.v2.frame', 'lsf', bug, seed),
    withBug('m17.draft2020.frame', 'frame', bug, seed),
    withBug('winmor.block', 'weak', bug, seed),
  ]);
  expect(new Set(all.map(({ message }) => message))).toEqual(new Set(['the CRC starts at 0']));
});

test('two mistakes are both told, and no stage is named', () => {
  expect(withBug('m17.v2.frame', 'lsf', { noise: [], crc: { init: 0 } })).toEqual({
    message: 'two mistakes: the CRC starts at 0, and the randomizer is left out',
    detail: expect.any(String),
  });
});

test('a mistake under channel damage is told, but no stage is named', () => {
  const each = FAULTY['m17.v2.frame'].kinds.lsf(createRandom(4));
  const wire = toWire(FAULTY['m17.v2.frame'].encode(each.expect, {}, { crc: { init: 0 } }));
  wire[20] ^= 1;
  const { stage, message } = diagnosisOf('m17.v2.frame', { ...each, wire });
  expect([stage, message]).toEqual([undefined, 'the CRC starts at 0, it seems, and there is damage too']);
});

test('where mistakes of two stages give the same wire, neither is named', () => {
  // A zero before the contents may be a field that is too wide, or an encoder that runs late.
  const value = {
    kind: 'stream',
    lichChunk: '0102030405',
    lichCounter: 1,
    frameNumber: 77,
    last: false,
    payload: 'a5'.repeat(16),
  };
  const wire = toWire(FAULTY['m17.v2.frame'].encode(value, {}, { feed: (bits) => [0, ...bits] }));
  const { stage, message } = diagnosisOf('m17.v2.frame', { wire, expect: value });
  expect([stage, message]).toEqual([
    undefined,
    "frameNumber is one bit too wide, or the encoder's output is one step late",
  ]);
});

test('a BERT frame that drops its first bit to fit is never put down to the interleaver, which could do the same', () => {
  const dropsFirst = { pattern: [0, ...Array(401).keys()].map((_, i) => +(i > 0 && i % 12 < 11)) };
  const stages = [1, 2, 3, 4, 5, 6].map((seed) => withBug('m17.v2.frame', 'bert', dropsFirst, seed).stage);
  expect(new Set(stages)).toEqual(new Set(['puncture', undefined]));
});

test('an encoder that also turns round the six bits after a chunk is named, unless those read the same both ways', () => {
  const stageFor = (last, counter) => {
    const value = { kind: 'packet', chunk: '1c'.repeat(25), last, counter };
    const wire = toWire(FAULTY['m17.v2.frame'].encode(value, {}, { feed: (all) => groups(all, 8).flatMap(backwards) }));
    return diagnosisOf('m17.v2.frame', { wire, expect: value }).stage;
  };
  expect([stageFor(false, 3), stageFor(true, 1)]).toEqual(['convolve', undefined]);
});

test('what befalls the whole wire is told, with no stage', () => {
  const told = (out) => withBug('m17.v2.frame', 'lsf', { out });
  expect([
    told((all) => [...hexBits('7777'), ...all]),
    told((all) => all.flatMap((bit) => hexBits(`0${bit}`))),
  ]).toEqual([
    { message: 'other bytes come before the right wire', detail: expect.any(String) },
    { message: 'the wire has one bit in each byte, not eight', detail: expect.any(String) },
  ]);
});

test('an AMR payload in the other packing is told apart from one that only lacks its reserved bits', () => {
  const value = { frames: [{ type: 8, quality: true, data: 'a1b2c3d4e6' }] };
  const told = (wire) =>
    diagnosisOf('amr.rfc4867.payload', { wire: fromHex(wire), expect: value, options: { octetAlign: true } });
  expect(told('f4686cb0f53980')).toEqual({
    message: 'the wire would be right with the option "octetAlign": false',
    detail: expect.any(String),
  });
  expect(told('f44a1b2c3d4e60')).toMatchObject({ stage: 'fields', message: 'reserved is left out' });
});

test('speech that is all zeros cannot show that wrong header bits are no matter of sorting', () => {
  const frames = [2, 5].map((type) => ({ kind: 'speech', type, data: '00'.repeat(type === 2 ? 15 : 20) }));
  const value = { quality: true, lengthFlags: false, frames };
  const [, , , bug] = FAULTY['amr.draft2000.payload'].mistakes.find(([, name]) => name === 'three bits a turn');
  const wire = toWire(FAULTY['amr.draft2000.payload'].encode(value, {}, bug));
  expect(diagnosisOf('amr.draft2000.payload', { wire, expect: value }).stage).toBeUndefined();
});

test('a wrong bit under a CRC, or in it, is not put down to a stage', () => {
  const value = { sequence: 3, payload: '5a'.repeat(84), chunk: '01020304' };
  for (const at of [0, 3, 40, 88, 91, 95]) {
    const wire = encode('m17.draft2020.frame', value);
    wire[at] ^= 1;
    const { stage, message } = diagnosisOf('m17.draft2020.frame', { wire, expect: value });
    expect([stage, message]).toEqual([undefined, expect.stringContaining('damage')]);
  }
});

test('a wire of the wrong length says so', () => {
  const value = { sequence: 3, payload: '5a'.repeat(84), chunk: '01020304' };
  const wire = encode('m17.draft2020.frame', value);
  expect(diagnosisOf('m17.draft2020.frame', { wire: wire.subarray(0, 50), expect: value })).toEqual({
    message: 'the wire is cut short',
    detail: 'the wire has 50 bytes, not 96, and differs first in byte 50',
  });
});

describe('other codecs have the mistakes of their kinds of stage', () => {
  const example = (codec, note) => generateVectors(codec).cases.find((each) => each.note === note);
  const ccitt = (hex) => toHex(toWire(crcBits(hexBits(hex), { width: 16, poly: 0x1021, init: 0 })));
  const swapped = (hex, at) => hex.slice(0, at) + hex.slice(at + 2, at + 4) + hex.slice(at, at + 2) + hex.slice(at + 4);
  const frames = (hex, change) => hex.match(/.{96}/g).map(change).join('');

  test.each([
    ['m17.v2.setup', 'a voice stream', (wire) => swapped(wire, 56), 'crc', 'the CRC is little-endian'],
    ['m17.v2.datagram', 'a stream frame', (wire) => `${wire.slice(0, -4)}0000`, 'crc', 'the CRC is sent as zeros'],
    ['m17.v2.datagram', 'a packet', (wire) => swapped(wire, wire.length - 4), 'crc', 'the CRC is little-endian'],
    [
      'm17.v2.stream',
      'one frame',
      (wire) => frames(wire, (frame) => frame.replace(/^ff5d/, '5dff')),
      'sync',
      'the sync word is little-endian',
    ],
    ['m17.v2.packet', 'a text message', (wire) => wire.slice(96), 'fields', 'preamble is left out'],
    ['amr.rtp', 'a plain header', (wire) => swapped(wire, 4), 'fields', 'sequence is little-endian'],
    ['amr.sensitivity', 'speech', (_, value) => value, 'sort', 'sorting is left out'],
    ['m17.scrambler', 'from the start', (_, value) => value, 'scramble', 'the scrambler is left out'],
    [
      'winmor.session-id',
      'a session',
      (_, { caller, target }) => ccitt([caller, target].map((each) => toHex(encode('winmor.callsign', each))).join('')),
      'crc',
      'the CRC starts at 0',
    ],
    [
      'winmor.frame',
      'a connect request',
      (wire) => wire.slice(0, -8) + wire.slice(-8).match(/../g).reverse().join(''),
      'reed-solomon',
      'the Reed-Solomon parity is sent last symbol first',
    ],
  ])('%s: %s', (codec, note, spoil, stage, message) => {
    const { wire, value, options } = example(codec, note);
    const diagnosis = diagnosisOf(codec, { wire: fromHex(spoil(wire, value)), expect: value, options });
    expect([diagnosis.stage, diagnosis.message]).toEqual([stage, message]);
  });
});
