// The pcap and pcapng parsers, on files that are put together here field by field.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCaptureReader, encodePcap } from '../../src/formats/index.js';
import { cut, drain } from '../support/stage.js';

const read = (file: Uint8Array) => drain(createCaptureReader(), [file]);
const packet = (linkType: number, time: number, ...data: number[]) => ({
  event: 'packet',
  linkType,
  time,
  data: Uint8Array.from(data),
});

function writers(little: boolean) {
  const field = (size: number) => (value: number) => {
    const bytes = Buffer.alloc(size);
    bytes[little ? 'writeUIntLE' : 'writeUIntBE'](value, 0, size);
    return bytes;
  };
  const [u16, u32] = [field(2), field(4)];
  const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const block = (type: number, ...parts) => {
    const body = join(...parts, Buffer.alloc(-join(...parts).length & 3));
    return join(u32(type), u32(body.length + 12), body, u32(body.length + 12));
  };
  return {
    u16,
    u32,
    join,
    block,
    pcap: (magic: number, ...records) =>
      join(u32(magic), u16(2), u16(4), Buffer.alloc(8), u32(65535), u32(113), ...records),
    section: block(0x0a0d0d0a, u32(0x1a2b3c4d), u16(1), u16(0), Buffer.alloc(8, 0xff)),
    described: (linkType: number, ...options) => block(1, u16(linkType), u16(0), u32(0), ...options),
    enhanced: (id: number, time: number, data: number[]) =>
      block(6, u32(id), u32(0), u32(time), u32(data.length), u32(99), data),
  };
}

describe.each([true, false])('little-endian %s', (little) => {
  const { u16, u32, join, block, pcap, section, described, enhanced } = writers(little);

  test.each([
    ['microseconds', 0xa1b2c3d4, 500_000, 0],
    ['nanoseconds', 0xa1b23c4d, 500_000_000, 0],
    ['longer record headers', 0xa1b2cd34, 500_000, 8],
  ])('pcap with %s', (_, magic, fraction, extra) => {
    const file = pcap(magic, u32(7), u32(fraction), u32(2), u32(60), Buffer.alloc(extra), [1, 2]);
    expect(read(file)).toEqual([packet(113, 7.5, 1, 2)]);
  });

  test('pcapng passes over a section of an unknown version', () => {
    const unknown = block(0x0a0d0d0a, u32(0x1a2b3c4d), u16(2), u16(0), Buffer.alloc(8, 0xff));
    const file = join(unknown, block(6, [1, 2, 3, 4]), section, described(1), enhanced(0, 0, [7]));
    expect(read(file)).toEqual([packet(1, 0, 7)]);
  });

  test('pcapng with several interfaces, kinds of block and sections', () => {
    const other = writers(!little);
    const file = join(
      section,
      described(1),
      described(276, u16(2), u16(3), 'eth\0', u16(9), u16(1), [0x82, 0, 0, 0]),
      block(0x40000bad, Buffer.alloc(200_000)),
      enhanced(1, 10, [1, 2, 3]),
      enhanced(0, 2_000_000, [4]),
      block(3, u32(2), [5, 6]),
      block(2, u16(1), u16(0), u32(0), u32(4), u32(1), u32(1), [7]),
      other.section,
      other.described(101),
      other.enhanced(0, 0, [8]),
    );
    const expected = [
      packet(276, 2.5, 1, 2, 3),
      packet(1, 2, 4),
      packet(1, 0, 5, 6),
      packet(276, 1, 7),
      packet(101, 0, 8),
    ];
    expect(read(file)).toEqual(expected);
    expect(drain(createCaptureReader(), cut(file, 1, 40))).toEqual(expected);
  });

  test.each([
    ['a claimed record of 4 GB', pcap(0xa1b2c3d4, u32(0), u32(0), u32(0xfffffff0), u32(0)), 'over-limit'],
    ['a claimed block of 4 GB', join(section, u32(6), u32(0xfffffff0)), 'over-limit'],
    ['a block of no length', join(section, u32(6), u32(0)), 'bad-format'],
    ['an unknown interface', join(section, enhanced(0, 0, [1])), 'bad-format'],
    [
      'a packet longer than its block',
      join(section, described(1), block(6, Buffer.alloc(12), u32(9), u32(9))),
      'bad-format',
    ],
  ])('refuses %s at once', (_, file, code) => {
    expect(createCaptureReader().push(file)).toMatchObject([{ event: 'error', error: { code } }]);
  });
});

const { join, section, described, enhanced } = writers(true);
const packets = [packet(1, 1.25, 1, 2, 3), packet(1, 4e9, 4)];
const files = {
  pcap: encodePcap(packets),
  pcapng: join(section, described(1), enhanced(0, 0, [1, 2, 3]), enhanced(0, 0, [4])),
};

test('what is written is read back', () => {
  expect(read(files.pcap)).toEqual(packets);
  expect(() => encodePcap([packets[0], packet(113, 0)])).toThrow('packets[1].linkType');
});

test.each(Object.entries(files))('a %s file that is cut short gives what it holds, and says so', (_, file) => {
  const events = read(file.subarray(0, -6));
  expect(events[0].data).toEqual(Uint8Array.of(1, 2, 3));
  expect(events.at(-1).error).toMatchObject({ code: 'bad-length', message: 'the capture is cut short after packet 1' });
});

test('damage anywhere gives packets and at most one error, however the file is cut', () => {
  fc.assert(
    fc.property(fc.constantFrom(...Object.values(files)), fc.nat(), fc.nat(255), (file, at, byte) => {
      const damaged = Uint8Array.from(file).with(at % file.length, byte);
      const events = read(damaged);
      expect(events.slice(0, -1).every(({ event }) => event === 'packet')).toBe(true);
      expect(drain(createCaptureReader(), cut(damaged, at, 9))).toEqual(events);
    }),
  );
});
