// Which packets are one stream, and what is told of each leg.
import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { fromHex } from '../../../src/core/hex.js';
import { createRandom } from '../../../src/core/random.js';
import { framesOf, range, steady } from '../../support/amr.js';
import { A, B, byTime, C, call, EPOCH, edit, extract, ipFrame, sdp, tcpFrame, wireOf } from '../../support/capture.js';

const random = createRandom(1);
const speech = steady(100);
const packets = call(speech);
const onward = { source: B, destination: C };

test.each([
  ['other numbers', steady(100, 2), { sequence: 400, timestamp: 64_000 }],
  ['the same numbers', steady(100, 2), {}],
  ['the same numbers and the same first half', [...speech.slice(0, 50), ...steady(50, 2)], {}],
])('two calls with one SSRC and %s stay apart', async (_, other, numbers) => {
  const found = await extract(byTime(packets, call(other, { ...onward, ...numbers, start: 0.5 })));
  expect(found).toMatchObject({ frames: [speech, other], codes: ['shared-ssrc'] });
});

test("a gateway's SRTP leg is not merged with its plain leg", async () => {
  const secure = edit(packets, () => ({ ...onward, payload: random.bytes(42) }));
  expect(await extract(byTime(secure, packets))).toMatchObject({
    frames: [speech],
    codes: ['srtp'],
    leftOut: { srtp: 100 },
  });
});

test('legs with the same packets are merged, and each keeps its own loss, reordering, copies and jitter', async () => {
  const lossy = edit(packets, ({ time }, i) => ({ ...onward, time: time + (i % 2 ? 0.011 : 0.001) })).filter(
    (_, i) => i % 5 !== 2,
  );
  const first = packets.toSpliced(
    50,
    2,
    { ...packets[51], time: packets[50].time },
    { ...packets[50], time: packets[51].time },
    packets[51],
  );
  const found = await extract(byTime(first, lossy));
  expect(found).toMatchObject({ frames: [speech], codes: ['leg-loss'], used: 100, copies: 81 });
  expect(found.words).toContain('from 192.0.2.2:50000 to 192.0.2.3:60000 lost 20%');
  const [one, two] = found.streams[0].legs;
  expect(one).toMatchObject({
    source: '192.0.2.1:40000',
    start: EPOCH,
    duration: 1.98,
    packets: 101,
    lost: 0,
    reordered: 1,
    copies: 1,
  });
  expect(two).toMatchObject({ packets: 80, lost: 20, reordered: 0, copies: 0 });
  // Three steps in four are 10 ms off, and the filter of RFC 3550 settles near that mean.
  expect(two.maxJitterMs).toBeCloseTo(7.7, 0);
});

test('tells the time in each mode, mode requests and DTMF', async () => {
  const frames = framesOf([...new Array(30).fill(7), ...new Array(20).fill(0), 8, 15, 15, 0]);
  const [asking, plain] = [call(frames, { modeRequest: 2 }), call(frames)];
  const event = (i: number, payload: string) => ({
    ...plain[i],
    payloadType: 101,
    timestamp: 4800,
    payload: fromHex(payload),
  });
  const sent = byTime(
    edit(plain, (_, i) => asking[i], 10, 20),
    [event(30, '0b0a00a0'), event(31, '0b8a0320'), event(32, '0b8a0320')],
  );
  const { streams, codes, leftOut } = await extract(edit(sent, (_, sequence) => ({ sequence })));
  expect({ codes, leftOut }).toEqual({ codes: [], leftOut: { dtmf: 3 } });
  expect(streams[0].dtmf).toEqual([{ digit: '#', time: expect.closeTo(EPOCH + 0.6), durationMs: 100 }]);
  expect(streams[0].tracks[0].modeRequests).toEqual([
    { time: expect.closeTo(EPOCH + 0.2), mode: 2 },
    { time: expect.closeTo(EPOCH + 0.4) },
  ]);
  expect(streams[0].tracks[0].modes).toEqual([
    { type: 0, name: '4.75', seconds: 0.42 },
    { type: 7, name: '12.2', seconds: 0.6 },
    { type: 8, name: 'comfort noise', seconds: 0.02 },
    { type: 15, name: 'no data', seconds: 0.04 },
  ]);
});

const each = (wrap) => packets.slice(0, 10).map((packet, i) => wrap(wireOf(packet), i));
const datagram = (parts, port = 3478) => ({
  wire: concatBytes(parts),
  time: EPOCH,
  source: A,
  destination: { ...B, port },
});

test.each([
  ['esp', each((_, i) => ipFrame(50, concatBytes([[0, 0, 1, 1, 0, 0, 0, i], random.bytes(80)])))],
  ['esp', each((_, i) => datagram([[0, 0, 1, 1, 0, 0, 0, i], random.bytes(80)], 4500))],
  ['esp', each((_, i) => datagram([[0x80, 0x60, 1, 1, 0, 0, 0, i], random.bytes(80)], 4500))],
  ['rtp-over-tcp', each((wire, i) => tcpFrame(48 * i, concatBytes([[0x24, 0, 0, 44], wire])))],
  ['rtp-over-tcp', each((wire, i) => tcpFrame(92 * i, concatBytes([[0, 44], wire, [0, 44], wire])))],
  ['turn', each((wire) => datagram([[0x40, 0, 0, 44], wire]))],
  ['turn', each((wire) => datagram([fromHex('0016 0030 2112a442'), random.bytes(12), fromHex('0013 002c'), wire]))],
])('names what it cannot read beside a call: %s, case %#', async (code, hidden) => {
  const found = await extract([...hidden, ...packets]);
  expect(found).toMatchObject({ frames: [speech], codes: [code], leftOut: { [code]: 10 } });
});

test('counts all other traffic without a word', async () => {
  const found = await extract([
    sdp('RTP/AVP 96\na=rtpmap:96 AMR/8000'),
    ...packets,
    { ...packets[99], sequence: 100, payload: new Uint8Array() },
    datagram([fromHex('80c9 0001 00000001')]),
    datagram([fromHex('81cd 0003 00000001 00000002 00050000')]),
    datagram([fromHex('4861 0008 80000001 00000100')], 2123),
    ipFrame(1, new Uint8Array(8)),
    { linkType: 1, time: EPOCH, data: new Uint8Array(60).fill(6, 12) },
    ...range(0, 300).map(() => datagram([[0x80, 0x60], random.bytes(60)])),
  ]);
  expect(found).toMatchObject({ codes: [], packets: 407, streams: [{ packets: 101 }] });
  expect(found.leftOut).toEqual({ sdp: 1, 'keep-alive': 1, rtcp: 2, 'not-ip': 1, 'other-protocol': 302 });
});
