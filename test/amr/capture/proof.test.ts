// Payloads that break the rules, or are not AMR, and what SDP says of them.
import { describe, expect, test } from 'vitest';
import { encodeStorage } from '../../../src/amr/index.js';
import { concatBytes, uintBytes } from '../../../src/core/bytes.js';
import { fromHex } from '../../../src/core/hex.js';
import { createRandom } from '../../../src/core/random.js';
import { framesOf, randomSpeech, range, steady } from '../../support/amr.js';
import { call, edit, extract, frameOf, sdp, sdpText, stream, tcpFrame } from '../../support/capture.js';

const random = createRandom(1);
const speech = steady(40);
const payloads = (make, count = 40) => range(0, count).map((i) => concatBytes(make(i)));
const withSpare = (packets, spare) =>
  edit(packets, ({ payload }) => ({ payload: concatBytes([payload, spare(payload)]) }));

describe.each([false, true])('wideband %s', (wideband) => {
  const modes = range(0, wideband ? 9 : 8).map((mode) => framesOf(new Array(20).fill(mode), wideband));
  const mixed = randomSpeech(createRandom(2), 60, { wideband, pauses: true });

  test.each([
    ['a zero', () => [0]],
    ['two random bytes', () => random.bytes(2)],
    ['zeros up to a multiple of four, and four more', ({ length }) => new Uint8Array(4 + (-length & 3))],
  ])('%s after each payload is no CRC, and is ignored', async (_, spare) => {
    for (const frames of [...modes.slice(1), mixed]) {
      for (const octetAlign of [false, true]) {
        const found = await extract(withSpare(call(frames, { wideband, octetAlign }), spare));
        expect(found).toMatchObject({ frames: [frames], codes: ['spare-bytes'] });
      }
    }
  });

  test('payloads that are filled up with zeros to one size are read in their own band', async () => {
    for (const frames of [modes[0], mixed]) {
      const sent = withSpare(call(frames, { wideband }), ({ length }) => new Uint8Array(64 - length));
      expect(await extract(sent)).toMatchObject({ frames: [frames], codes: ['spare-bytes'] });
    }
  });

  test.each([1, 3])('storage frames are read as such, %i in a payload', async (count) => {
    for (const frames of modes.map((each) => each.slice(0, 18))) {
      const stored = (i: number) =>
        encodeStorage({ wideband, channels: 1, frames: frames.slice(count * i, count * (i + 1)) });
      const sent = edit(call(frames, { wideband, framesPerPacket: count }), (_, i) => ({
        payload: stored(i).slice(i && (wideband ? 9 : 6)),
      }));
      expect(await extract(sent)).toMatchObject({ frames: [frames], codes: ['storage-frames'] });
    }
  });

  test('the packing may change to and fro under one payload type', async () => {
    for (const frames of modes.map((each) => [...each, ...each, ...each])) {
      const aligned = call(frames, { wideband, octetAlign: true });
      const sent = edit(call(frames, { wideband }), (_, i) => aligned[i], 20, 40);
      const crossed = sent.with(19, sent[20]).with(20, sent[19]);
      expect(await extract(crossed)).toMatchObject({ frames: [frames], codes: ['reading-changes'] });
    }
  });

  test.each([false, true])(
    'RFC 2198 is read with no SDP, and makes up for loss; octet-aligned %s',
    async (octetAlign) => {
      const frames = [...modes[2], ...modes[7]];
      const plain = call(frames, { wideband, octetAlign });
      const sent = edit(plain, ({ payload, timestamp }, i) => {
        const old = plain[i - 2];
        const header = old ? [0xe0, ...uintBytes(((timestamp - old.timestamp) << 10) | old.payload.length, 3)] : [];
        return { payloadType: 99, payload: concatBytes([header, [0x60], old?.payload ?? [], payload]) };
      });
      const found = await extract(sent.toSpliced(10, 2).toSpliced(20, 1));
      expect(found).toMatchObject({ frames: [frames], codes: [], used: 37, copies: 0 });
      expect(found.streams[0].tracks[0]).toMatchObject({ framing: 'rfc2198', received: 37, recovered: 3 });
    },
  );
});

test('a byte before each payload is neither interleaving nor SRTP', async () => {
  const sent = edit(call(speech, { octetAlign: true }), ({ payload }) => ({ payload: concatBytes([[0], payload]) }));
  expect(await extract(sent)).toMatchObject({ frames: [], codes: ['other-codec', 'no-amr'] });
});

test("AMR under another codec's payload type is read and told, and under RTCP's its marked packets are kept", async () => {
  const under = (payloadType: number) => extract(edit(call(speech), (_, i) => ({ payloadType, marker: i % 20 === 0 })));
  expect(await under(0)).toMatchObject({ frames: [speech], codes: ['sdp'] });
  expect(await under(72)).toMatchObject({ frames: [speech], codes: [] });
});

test('SDP that the snap length has cut is not held against the packets', async () => {
  const whole = frameOf(sdp('RTP/AVP 96\na=rtpmap:96 AMR/8000\na=fmtp:96 octet-align=1'));
  const found = await extract([{ ...whole, data: whole.data.slice(0, -20) }, ...call(speech, { octetAlign: true })]);
  expect(found).toMatchObject({ frames: [speech], codes: [] });
});

test.each([30, 40, 50, 60])('packets that are cut to %i bytes count as truncated', async (length) => {
  const cut = edit(call(speech).map(frameOf), ({ data }) => ({ data: data.slice(0, length) }));
  expect((await extract(cut)).leftOut).toEqual({ truncated: 40 });
});

test('a change of band under one payload type begins another file', async () => {
  const wide = framesOf(new Array(40).fill(2), true);
  const found = await extract([
    ...call(wide, { wideband: true }),
    ...call(speech, { sequence: 40, timestamp: 12_800, start: 0.8 }),
  ]);
  expect(found).toMatchObject({ frames: [wide, speech], codes: ['reading-changes'] });
  expect(found.files.map(({ name }) => name)).toEqual(['00000001.awb', '00000001.amr']);
});

test('a few failing CRCs mark their frames, and CRCs that all fail refute the reading', async () => {
  const sent = call(speech, { crc: true });
  const broken = ({ payload }) => ({ payload: payload.with(2, payload[2] ^ 1) });
  const some = await extract(edit(sent, broken, 10, 12));
  expect(some.frames).toEqual([edit(speech, () => ({ quality: false }), 10, 12)]);
  expect(some.streams[0].tracks[0]).toMatchObject({ crc: true, damaged: 2 });
  const all = await extract([sdp('RTP/AVP 96\na=rtpmap:96 AMR/8000\na=fmtp:96 crc=1'), ...edit(sent, broken)]);
  expect(all).toMatchObject({ frames: [], words: expect.stringContaining('the CRCs fail') });
});

test('padding that is not zero is told, and the frames are kept', async () => {
  const sent = edit(call(speech), ({ payload }) => ({ payload: payload.with(31, payload[31] | 3) }));
  expect(await extract(sent)).toMatchObject({ frames: [speech], codes: ['padding'] });
});

test('frame types 9 to 11 are written as no data', async () => {
  const frames = framesOf([7, 7, 7, 7, 9, 10, 11, 7, 7, 7, 7]);
  const found = await extract(call(frames, { format: 'draft2000' }));
  expect(found).toMatchObject({ frames: [edit(frames, () => framesOf([15])[0], 4, 7)], codes: ['frame-type'] });
});

test('redundancy as old frame, no data, new frame is one channel', async () => {
  const sent = range(2, 38).flatMap((i) => {
    const frames = [speech[i - 2], ...framesOf([15]), speech[i]];
    return call(frames, { framesPerPacket: 3, sequence: i, timestamp: 160 * (i - 2), start: 0.02 * i });
  });
  expect(await extract(edit(sent, () => ({ marker: false })))).toMatchObject({ frames: [speech], codes: [] });
});

test('too few packets prove nothing, but are taken from a capture that has no other stream', async () => {
  const short = call(speech.slice(0, 2));
  expect(await extract(short)).toMatchObject({ frames: [speech.slice(0, 2)], codes: ['unproved'] });
  expect(await extract([...short, ...call(speech, { ssrc: 2 })])).toMatchObject({
    frames: [speech],
    leftOut: { unproved: 2 },
  });
});

// The first bytes are those of Opus at a constant 16 kbit/s, which also read as two sound frames of AMR.
const opus = stream(
  payloads(() => [fromHex('4b41'), random.bytes(35), [0, 0, 0]]),
  { ticks: 960 },
);
const encrypted = stream(
  payloads(() => [random.bytes(43)]),
  { ticks: 320 },
);

test.each([
  ['Opus', opus],
  [
    'G.711 µ-law',
    stream(
      payloads(() => [random.bytes(160)]),
      { payloadType: 0 },
    ),
  ],
  [
    'probably EVS',
    stream(
      payloads(() => [[0xff, 1], random.bytes(18)]),
      { ticks: 320 },
    ),
  ],
  [
    'probably EVS',
    stream(
      payloads(() => [random.bytes(33)]),
      { ticks: 320 },
    ),
  ],
  ['probably AMR-WB under SRTP', encrypted],
  ['AMR-WB under SRTP', [sdp('UDP/TLS/RTP/SAVPF 96\na=rtpmap:96 AMR-WB/16000'), ...encrypted]],
  ['iLBC', [sdp('RTP/AVP 96\na=rtpmap:96 iLBC/8000'), ...stream(payloads(() => [random.bytes(38)]))]],
  ['Iu framing', stream(payloads((i) => [fromHex(['000001', '0100e0', '02007c'][i % 3]), random.bytes(32)]))],
  ['SDP says AMR/8000', [sdp('RTP/AVP 96\na=rtpmap:96 AMR/8000'), ...opus]],
])('gives no file, and says "%s"', async (words, items) => {
  expect(await extract(items)).toMatchObject({ files: [], used: 0, words: expect.stringContaining(words) });
});

test.each([
  ['another payload type', { payloadType: 8 }],
  ['the same payload type', {}],
])('another codec in mid-call under %s is left out and counted', async (_, change) => {
  const frames = steady(90);
  const found = await extract(edit(call(frames), () => ({ ...change, payload: random.bytes(160) }), 30, 60));
  expect(found).toMatchObject({
    frames: [edit(frames, () => framesOf([15])[0], 30, 60)],
    leftOut: { 'other-codec': 30 },
  });
  expect(found.words).toContain('30 packets');
});

test.each([
  ['AMR/8000', 'AMR bandwidth-efficient'],
  ['AMR-WB/16000\na=fmtp:96 octet-align=1', 'AMR-WB octet-aligned'],
  ['AMR/8000/2\na=fmtp:96 octet-align=1', 'AMR octet-aligned, 2 channels'],
  ['EVS/16000', 'EVS/16000'],
])('packets overrule SDP that says %j, and that is the finding', async (map, said) => {
  const found = await extract([
    sdp(`RTP/AVP 96\na=rtpmap:96 ${map}`),
    ...call(speech, { octetAlign: true, framesPerPacket: 2 }),
  ]);
  expect(found.frames).toEqual([speech]);
  expect(found.words).toBe(`SDP says ${said} for payload type 96, but the packets are AMR octet-aligned`);
});

test('SDP over TCP counts, wherever its segments are cut, and with one sent twice', async () => {
  const stereo = framesOf(range(0, 20).map((i) => (i % 2 ? 7 : 0)));
  const text = new TextEncoder().encode(sdpText('RTP/AVP 96\na=rtpmap:96 AMR/8000/2'));
  expect((await extract(call(stereo, { channels: 2 }))).codes).toContain('ambiguous');
  for (let at = 1; at < text.length; at += 3) {
    const [first, second] = [tcpFrame(100, text.subarray(0, at)), tcpFrame(100 + at, text.subarray(at))];
    const found = await extract([first, first, second, ...call(stereo, { channels: 2 })]);
    expect(found).toMatchObject({ frames: [stereo], codes: [], streams: [{ payloads: [{ sdp: 'AMR/8000/2' }] }] });
  }
});

test("payload types next to RTCP's are read, marker and all", async () => {
  for (const payloadType of [64, 77, 95]) {
    const found = await extract(edit(call(speech), () => ({ payloadType })));
    expect(found).toMatchObject({ frames: [speech], codes: [] });
  }
});
