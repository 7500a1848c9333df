// Link layers, IP and UDP, on packets that are put together here field by field.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex } from '../../src/core/hex.js';
import { createDatagramReader, encodeDatagram } from '../../src/formats/index.js';
import { addressText } from '../../src/formats/ip.js';
import { drain } from '../support/stage.js';

const word = (value: number) => value.toString(16).padStart(4, '0');
const size = (hex: string) => fromHex(hex).length;
const zeros = (count: number) => '00'.repeat(count);
const udp = (body: string, port = 6000) => `138c ${word(port)} ${word(8 + size(body))} 0000 ${body}`;
const ipv4 = (body: string, protocol = '11', fragment = '0000') =>
  `4500 ${word(20 + size(body))} 0007 ${fragment} 40${protocol} 0000 c0000201 c0000202 ${body}`;
const ipv6 = (body: string, next = '11') =>
  `60000000 ${word(size(body))} ${next}40 20010db8${zeros(11)}01 ${zeros(15)}01 ${body}`;
const ethernet = (type: string, body: string) => `${zeros(12)} ${type} ${body}`;
const esp = (body: string, next: string, check: number) =>
  `00001234 00000001 ${body} 0102 02 ${next} ${'c5'.repeat(check)}`;
const read = (linkType: number, ...frames: string[]) =>
  drain(
    createDatagramReader(),
    frames.map((frame) => ({ linkType, time: 0, data: fromHex(frame) })),
  );

const PAYLOAD = '0102030405060708090a0b0c';
const V4 = ipv4(udp(PAYLOAD));
const V6 = ipv6(udp(PAYLOAD));
const expected = (from: string, to: string) => [
  {
    event: 'datagram',
    time: 0,
    source: { address: from, port: 5004 },
    destination: { address: to, port: 6000 },
    payload: fromHex(PAYLOAD),
  },
];

const WRAPPINGS = [
  ['Ethernet with padding', 1, (ip, type) => ethernet(type, `${ip} ffffffff`)],
  ['two VLAN tags', 1, (ip, type) => ethernet('88a8', `0001 8100 0002 ${type} ${ip}`)],
  ['two MPLS labels', 1, (ip) => ethernet('8847', `00001040 00002140 ${ip}`)],
  ['PPPoE', 1, (ip) => ethernet('8864', `1100 0001 0000 0021 ${ip}`)],
  ['LLC and SNAP', 1, (ip, type) => ethernet('0051', `aaaa03 000000 ${type} ${ip}`)],
  ['VXLAN with reserved flags', 228, (ip, type) => ipv4(udp(`88400000 00000100 ${ethernet(type, ip)}`, 4789))],
  [
    'GTP-U from its port',
    228,
    (ip) => ipv4(`0868 9c40 ${word(size(ip) + 16)} 0000 30ff ${word(size(ip))} 00000001 ${ip}`),
  ],
  ['an ESP tunnel', 228, (ip, type) => ipv4(esp(ip, type === '0800' ? '04' : '29', 16), '32')],
  ['an ESP tunnel in UDP', 228, (ip, type) => ipv4(udp(esp(ip, type === '0800' ? '04' : '29', 12), 4500))],
  ['Linux cooked', 113, (ip, type) => `${zeros(14)} ${type} ${ip}`],
  ['Linux cooked version 2', 276, (ip, type) => `${type} ${zeros(18)} ${ip}`],
  ['BSD loopback', 0, (ip) => `02000000 ${ip}`],
  ['OpenBSD loopback', 108, (ip) => `00000002 ${ip}`],
  ['raw IP', 101, (ip) => ip],
  ['IP in IP', 228, (ip, type) => ipv4(ip, type === '0800' ? '04' : '29')],
  ['GRE with a key', 228, (ip, type) => ipv4(`2000 ${type} 00000009 ${ip}`, '2f')],
  ['ERSPAN', 228, (ip, type) => ipv4(`1000 88be ${zeros(12)} ${ethernet(type, ip)}`, '2f')],
  ['VXLAN', 229, (ip, type) => ipv6(udp(`08000000 00000100 ${ethernet(type, ip)}`, 4789))],
  ['GTP-U', 228, (ip) => ipv4(udp(`30ff ${word(size(ip))} 00000001 ${ip}`, 2152))],
  [
    'GTP-U with an extension',
    228,
    (ip) => ipv4(udp(`34ff ${word(size(ip) + 8)} 00000001 00000085 01100100 ${ip}`, 2152)),
  ],
];

test.each(WRAPPINGS)('finds IPv4 and IPv6 datagrams in %s', (_, linkType, wrap) => {
  expect(read(linkType, wrap(V4, '0800'))).toEqual(expected('192.0.2.1', '192.0.2.2'));
  expect(read(linkType, wrap(V6, '86dd'))).toEqual(expected('2001:db8::1', '::1'));
});

test('passes over IPv4 options and IPv6 extension headers', () => {
  const withOptions = `4600 002c 0000 0000 4011 0000 c0000201 c0000202 01010100 ${udp(PAYLOAD)}`;
  expect(read(101, withOptions)).toEqual(read(101, V4));
  expect(read(101, ipv6(`3c00 ${zeros(6)} 1101 ${zeros(14)} ${udp(PAYLOAD)}`, '00'))).toEqual(read(101, V6));
});

test('puts fragments together in any order, with copies', () => {
  const [a, b, c] = udp(PAYLOAD)
    .replaceAll(' ', '')
    .match(/.{1,16}/g);
  const v4 = [ipv4(c, '11', '0002'), ipv4(a, '11', '2000'), ipv4(a, '11', '2000'), ipv4(b, '11', '2001')];
  expect(read(101, ...v4)).toEqual(read(101, V4));
  expect(read(101, ...v4.slice(0, 3))).toEqual([]);
  expect(read(101, ipv6(`1100 0010 00000005 ${c}`, '2c'), ipv6(`1100 0001 00000005 ${a}${b}`, '2c'))).toEqual(
    read(101, V6),
  );
});

test('a fragment that is left over does not join a later packet with the same identification', () => {
  const whole = udp(PAYLOAD).replaceAll(' ', '');
  const reader = createDatagramReader();
  const push = (time: number, hex: string) => reader.push({ linkType: 101, time, data: fromHex(hex) });
  push(0, ipv4('ff'.repeat(whole.length / 2 - 16), '11', '0002'));
  expect(push(5, ipv4(whole.slice(0, 32), '11', '2000'))).toEqual([]);
  expect(push(5, ipv4(whole.slice(32), '11', '0002'))).toMatchObject([{ payload: fromHex(PAYLOAD) }]);
});

test('fragments may overlap where they agree, and only the first names the protocol of IPv6', () => {
  const [a, b, c] = udp(PAYLOAD)
    .replaceAll(' ', '')
    .match(/.{1,16}/g);
  expect(read(101, ipv4(a + b, '11', '2000'), ipv4(b + c, '11', '0001'))).toEqual(read(101, V4));
  expect(read(101, ipv4(a + b, '11', '2000'), ipv4(a + c, '11', '0001'))).toEqual([]);
  expect(read(101, ipv6(`1100 0001 00000005 ${a}${b}`, '2c'), ipv6(`3b00 0010 00000005 ${c}`, '2c'))).toEqual(
    read(101, V6),
  );
});

test('reads ESP in transport mode unless it is encrypted', () => {
  for (const check of [12, 16, 24, 32])
    expect(read(101, ipv4(esp(udp(PAYLOAD), '11', check), '32'))).toEqual(read(101, V4));
  expect(read(101, ipv4(esp('a7'.repeat(20), '11', 12), '32'))).toEqual([]);
});

test('tells of a snap length and of an unknown link type, and passes over other protocols', () => {
  expect(read(101, V4.slice(0, -4))).toMatchObject([{ event: 'truncated' }]);
  expect(read(101, ipv4(udp(PAYLOAD), '88').slice(0, -4))).toMatchObject([{ event: 'truncated' }]);
  expect(read(105, V4)).toEqual([{ event: 'unsupported', linkType: 105 }]);
  expect(read(1, ethernet('0806', zeros(28)), ethernet('0800', ipv4(`0303 ${zeros(6)} ${V4}`, '01')))).toEqual([]);
});

test.each([
  ['00000000000000000000000000000000', '::'],
  ['20010db8000000010001000100010001', '2001:db8:0:1:1:1:1:1'],
  ['20010000000000010000000000000001', '2001:0:0:1::1'],
  ['20010db8000000000001000000000001', '2001:db8::1:0:0:1'],
])('writes address %s as %s', (hex, text) => {
  expect(addressText(fromHex(hex))).toBe(text);
});

test('a written datagram is read back', () => {
  const [{ event, ...datagram }] = expected('192.0.2.1', '198.51.100.255');
  expect(createDatagramReader().push(encodeDatagram(datagram))).toEqual([{ event, ...datagram }]);
  expect(() => encodeDatagram({ ...datagram, source: { address: '::1', port: 1 } })).toThrow('source.address');
});

test('a damaged or short packet gives at most one datagram, no longer than itself', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...WRAPPINGS),
      fc.nat(),
      fc.nat(255),
      fc.nat(150),
      ([, linkType, wrap], at, byte, length) => {
        const whole = fromHex(wrap(V6, '86dd'));
        const data = whole.with(at % whole.length, byte).subarray(0, length);
        const events = createDatagramReader().push({ linkType, time: 0, data });
        expect(events.length).toBeLessThanOrEqual(1);
        expect(events[0]?.payload.length ?? 0).toBeLessThanOrEqual(data.length);
      },
    ),
    { numRuns: 1000 },
  );
});
