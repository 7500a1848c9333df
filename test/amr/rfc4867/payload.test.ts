import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertPayload, decodePayload, encodePayload, unwrap } from '../../../src/amr/rfc4867/index.js';
import { framesOf, range, seeded } from '../../support/amr.js';

const layouts = fc
  .record({
    wideband: fc.boolean(),
    crc: fc.boolean(),
    robustSorting: fc.boolean(),
    interleaving: fc.constantFrom(undefined, 200),
    channels: fc.integer({ min: 1, max: 3 }),
    plain: fc.nat(3),
  })
  .map(({ plain, wideband, channels, ...rest }) =>
    plain < 2 ? { wideband, channels, octetAlign: plain === 1 } : { wideband, channels, ...rest },
  );

function randomPayload(random, { wideband, channels, interleaving }) {
  const types = [...range(0, 9), ...(wideband ? [9, 14] : []), 15];
  const frames = framesOf(
    range(0, channels * random.integer(1, 4)).map(() => random.pick(types)),
    wideband,
    random,
  );
  return {
    ...(random.chance(0.5) && { modeRequest: random.integer(0, wideband ? 8 : 7) }),
    ...(interleaving && { interleave: { packets: 16, index: random.integer(0, 15) } }),
    frames: frames.map((frame) => ({ ...frame, quality: random.chance(0.8) })),
  };
}

test('any payload comes back in any layout, and none that is cut short', () => {
  fc.assert(
    fc.property(seeded, layouts, (random, options) => {
      const payload = randomPayload(random, options);
      const wire = encodePayload(payload, options);
      expect(unwrap(decodePayload(Buffer.from(wire), options))).toEqual(payload);
      expect(decodePayload(wire.subarray(0, random.integer(0, wire.length - 1)), options).ok).toBe(false);
    }),
  );
});

test('arbitrary bytes give an error, or a value that encodes to as many', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 20 }), layouts, (wire, options) => {
      const result = decodePayload(wire, options);
      if (result.ok) expect(encodePayload(result.value, options)).toHaveLength(wire.length);
      else expect(result.error.code).toMatch(/^bad-(length|format)$/);
    }),
    { numRuns: 2000 },
  );
});

test('converts between the packings', () => {
  fc.assert(
    fc.property(seeded, fc.boolean(), (random, wideband) => {
      const payload = randomPayload(random, { wideband, channels: 1 });
      const [tight, aligned] = [{ wideband }, { wideband, octetAlign: true }];
      expect(unwrap(convertPayload(encodePayload(payload, tight), tight, aligned))).toEqual(
        encodePayload(payload, aligned),
      );
      expect(unwrap(convertPayload(encodePayload(payload, aligned), aligned, tight))).toEqual(
        encodePayload(payload, tight),
      );
    }),
    { numRuns: 50 },
  );
  expect(() => convertPayload(new Uint8Array(2), {}, { wideband: true })).toThrow('to.wideband');
});

test('the wrong packing is an error that names the reading tried', () => {
  const wire = encodePayload({ frames: framesOf([7]) }, { octetAlign: true });
  expect(decodePayload(wire).error.message).toContain('as bandwidth-efficient AMR');
});

test('a mode request that is no speech mode is ignored', () => {
  expect(unwrap(decodePayload(Uint8Array.of(0x97, 0xc0)))).toEqual({ frames: framesOf([15]) });
});

test('an endless table of contents is past the limit', () => {
  expect(decodePayload(new Uint8Array(60_000).fill(0xff)).error.code).toBe('over-limit');
});

test('the options that need whole octets cannot go without them', () => {
  expect(() => decodePayload(new Uint8Array(2), { crc: true, octetAlign: false })).toThrow('octetAlign must be true');
});
