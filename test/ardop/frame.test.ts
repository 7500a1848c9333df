// The expected bytes are ardopcf's. vectors/reference/ardop.frame.json pins a frame of each type code.
import { describe, expect, test } from 'vitest';
import { checkOf, codeWith } from '../../src/ardop/codes.js';
import {
  broadcastFrames,
  decodeCallsign,
  decodeFrame,
  decodeGrid,
  encodeCallsign,
  encodeFrame,
  encodeGrid,
  sessionIdOf,
  unwrap,
} from '../../src/ardop/index.js';
import { layoutOf } from '../../src/ardop/types.js';
import { concatBytes, uintBytes } from '../../src/core/bytes.js';
import { fromHex, toHex } from '../../src/core/hex.js';

describe('the codes', () => {
  test('the check is not the CCITT CRC that the specification names', () => {
    expect(checkOf(new TextEncoder().encode('123456789'))).toBe(0x0e59);
  });

  test('the roots of the Reed-Solomon code end at α^254', () => {
    expect(toHex(codeWith(4).encode(fromHex('b908e1b2c010 86246390001f')).subarray(12))).toBe('6383e904');
  });

  test('a session ID hashes the callsigns as they are spelt, and is never that of a broadcast', () => {
    expect([sessionIdOf('N0CALL', 'AB1CD-15'), sessionIdOf('n0call-0', 'ab1cd-15')]).toEqual([7, 7]);
    const byLongDivision = (text: string) => {
      let rest = 0xff;
      for (const byte of Buffer.from(text)) {
        for (let bit = 7; bit >= 0; bit--) rest = (rest << 1) ^ ((byte >> bit) & 1) ^ (rest & 0x80 ? 0x1c6 : 0);
      }
      return rest;
    };
    const targets = Array.from({ length: 1000 }, (_, i) => `K${i.toString(36).toUpperCase()}A`);
    const hashes = targets.map((target) => byLongDivision(`N0CALL${target}`));
    expect(hashes).toContain(0xff);
    expect(targets.map((target) => sessionIdOf('N0CALL', target))).toEqual(hashes.map((hash) => hash % 0xff));
  });
});

describe('texts', () => {
  test.each([
    ['N0CALL', 'b908e1b2c010'],
    ['AB1CD-15', '86246390001f'],
    ['N0CALL-Z', 'b908e1b2c03a'],
    ['AB1CDEF-10', '86246392599a'],
  ])('%s is %s', (callsign, wire) => {
    expect([toHex(encodeCallsign(callsign)), unwrap(decodeCallsign(fromHex(wire)))]).toEqual([wire, callsign]);
  });

  test('a grid square is sent in upper case, and none as a mark', () => {
    expect([toHex(encodeGrid('FN31pr45')), toHex(encodeGrid())]).toEqual(['9ae4d1c32515', 'baf027cc0000']);
    for (const mark of ['baf027cc0000', 'bcf027cc0000', '000000000000']) {
      expect(decodeGrid(fromHex(mark))).toEqual({ ok: true, value: undefined, corrected: 0 });
    }
  });
});

describe('frames', () => {
  test('121 type codes have a frame', () => {
    expect(Array.from({ length: 256 }, (_, type) => layoutOf(type)).filter(Boolean)).toHaveLength(121);
  });

  /** A 4FSK.200.50S frame whose check and parity are right for any fields. */
  const sealed = (fields: string) => {
    const bytes = fromHex(fields.padEnd(34, '0'));
    return concatBytes([[0x48, 0xb7], codeWith(4).encode(concatBytes([bytes, uintBytes(checkOf(bytes) ^ 0x48, 2)]))]);
  };

  test.each([
    ['block 1 of 1: byte count must be at most 16, but is 17', sealed('11')],
    ['padding must be zeros, but has 0x42', sealed('014142')],
    ['two of the three copies of the byte must agree', fromHex('393e141516')],
    ['the session of this ping-ack frame must be 0xff, but is 0xfe', fromHex('3dc33c3c3c')],
    ['no frame has the type 0x20', fromHex('2027')],
    ['at least 2 bytes', fromHex('24')],
  ])('a fault is named: %s', (message, wire) => {
    expect(decodeFrame(wire).error.message).toContain(message);
  });

  test.each(['151414', '141514', '141415'])('the copies %s are outvoted', (body) => {
    expect(decodeFrame(fromHex(`393e${body}`))).toMatchObject({ value: { leaderMs: 200 }, corrected: 1 });
  });

  test('repairs are counted over all blocks', () => {
    const wire = encodeFrame({ kind: 'data', session: 7, mode: '4PSK.500.100', odd: true, data: Uint8Array.of(1) });
    for (const at of [2, 100, 101, 150, 199]) wire[at] ^= 0x55;
    expect(decodeFrame(wire)).toMatchObject({ value: { odd: true, data: Uint8Array.of(1) }, corrected: 5 });
  });
});

describe('a broadcast', () => {
  test('opens with an ID frame, and repeats each frame before the next', () => {
    const data = Uint8Array.from({ length: 20 }, (_, i) => i);
    const frame = { kind: 'data', session: 0xff, mode: '4FSK.200.50S' };
    const even = { ...frame, odd: false, data: data.slice(0, 16) };
    const odd = { ...frame, odd: true, data: data.slice(16) };
    const frames = broadcastFrames(data, { caller: 'N0CALL', grid: 'FN31', mode: '4FSK.200.50S', repeats: 1 });
    expect(frames).toEqual([{ kind: 'id', caller: 'N0CALL', grid: 'FN31' }, even, even, odd, odd]);
  });

  test('names its station within every ten minutes, pauses of a second included', () => {
    const frames = broadcastFrames(new Uint8Array(16 * 300), { caller: 'N0CALL', mode: '4PSK.200.100S', repeats: 2 });
    const runs = frames
      .map(({ kind }) => kind[0])
      .join('')
      .split('i');
    expect(Math.max(...runs.map((run) => run.length)) * (1.56 + 1)).toBeLessThan(600);
  });
});
