import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeStorage, encodeRtp, unwrap } from '../../../src/amr/index.js';
import { createPacketizer } from '../../../src/amr/rfc4867/index.js';
import { createRandom } from '../../../src/core/random.js';
import { encodeDatagram, encodePcap } from '../../../src/formats/index.js';
import { ALL_MODES, captureOf, changed, datagramOf, framesOf, randomSpeech, range, steady } from '../../support/amr.js';
import { airwire, CLI, scratch } from '../../support/cli.js';
import { projectPath, readBytes } from '../../support/files.js';
import { drain } from '../../support/stage.js';
import { SAVED_AS } from '../../support/text.js';

const LOSSY = projectPath('test/fixtures/amr-draft2000-lossy.pcap');
const send = (frames, options = {}) => drain(createPacketizer({ ssrc: 1, ...options }), frames);

function extract(input: Uint8Array, ...options: string[]) {
  const path = scratch();
  const run = airwire(['amr', 'extract', '-', '--out-dir', path('out'), ...options], { input });
  const names = existsSync(path('out')) ? readdirSync(path('out')) : [];
  return {
    ...run,
    files: Object.fromEntries(
      names.map((name) => [name, unwrap(decodeStorage(readBytes(path(`out/${name}`)))).frames]),
    ),
  };
}

test('restores the lossy capture byte for byte, and prints a table', () => {
  const path = scratch();
  const run = airwire(['amr', 'extract', LOSSY, '--format', 'draft2000', '--redundancy', '--out-dir', path('out')]);
  expect(run).toMatchObject({ status: 0, stderr: '' });
  expect(run.stdout).toMatch(/^11223344 .* AMR draft2000, parity +385 +395 +385 +10 +0 +0 +0 /m);
  expect(readBytes(path('out/11223344.amr'))).toEqual(readBytes(ALL_MODES));
});

test('finds the calls among SIP, RTCP, DTMF, other codecs, noise and copies, through gzip', () => {
  const random = createRandom(1);
  const wide = randomSpeech(random, 60, { wideband: true, pauses: true });
  const [narrow, reply] = [steady(30, 0), steady(30, 5)];
  const other = (ssrc: number, payloadType: number) =>
    range(0, 30).map((i) =>
      encodeRtp({ marker: false, payloadType, sequence: i, timestamp: 160 * i, ssrc, payload: random.bytes(33) }),
    );
  const withDtmf = send(narrow, { octetAlign: true }).flatMap((packet, i) => [
    changed(packet, () => ({ sequence: 2 * i })),
    changed(packet, () => ({ sequence: 2 * i + 1, payloadType: 101, payload: Uint8Array.of(5, 10, 0, i) })),
  ]);
  const capture = captureOf([
    Buffer.from('INVITE sip:a@example.com SIP/2.0\r\n\r\nm=audio 6000 RTP/AVP 96\r\na=rtpmap:96 AMR/oops\r\n'),
    Uint8Array.of(0x80, 200, 0, 6, ...new Uint8Array(24)),
    ...range(0, 100).map(() => random.bytes(14)),
    ...withDtmf.flatMap((packet) => [packet, datagramOf(packet, 7000, 7002)]),
    ...send(reply).map((packet) => datagramOf(packet, 6000, 5004)),
    ...send(wide, { ssrc: 0xabcdef, wideband: true, framesPerPacket: 4 }),
    ...other(2, 8),
    ...other(3, 111),
  ]);
  const run = extract(gzipSync(capture), '--json');
  expect(run.files).toEqual({ '00000001.amr': narrow, '00000001-2.amr': reply, '00abcdef.awb': wide });
  expect(run.status).toBe(0);
  expect(run.stderr).toMatch(/00000002 .* 30 packets .*G.711 A-law.*\n.*00000003 .* 30 packets .*unknown codec/);
  expect(run.events()[0]).toMatchObject({
    ssrc: '00000001',
    packing: 'octet-aligned',
    packets: 30,
    frames: 30,
    lost: 0,
  });
});

test('a stream that changes its payload type or packing stays one file, and a new band begins another', () => {
  const [frames, wide] = [steady(45), framesOf(new Array(15).fill(2), true)];
  const part = (i: number, options) =>
    send(frames.slice(15 * i, 15 * i + 15), { sequence: 15 * i, timestamp: 2400 * i, ...options });
  const packets = [
    ...part(0, {}),
    ...part(1, { payloadType: 97 }),
    ...part(2, { payloadType: 98, octetAlign: true }),
    ...send(wide, { sequence: 45, timestamp: 7200, payloadType: 99, wideband: true }),
  ];
  expect(extract(captureOf(packets)).files).toEqual({ '00000001.amr': frames, '00000001.awb': wide });
});

// Two channels in different modes look just like one channel with repeats in a lower mode.
const stereo = framesOf(range(0, 40).map((i) => (i % 2 ? 7 : 0)));
const unclear = send(stereo, { channels: 2 });
const OFFER = 'm=audio 6000 RTP/AVP 96\na=rtpmap:96 AMR/8000/2\n';

test('where two readings fit, it writes nothing and names the option that decides', () => {
  const run = extract(captureOf(unclear));
  expect(run).toMatchObject({ status: 1, stdout: '', files: {} });
  expect(run.stderr).toContain('choose with --channels 1 or --channels 2');
  expect(extract(captureOf(unclear), '--channels', '2').files).toEqual({ '00000001.amr': stereo });
});

test('a session description decides too, from the capture or from a file', () => {
  expect(extract(captureOf([Buffer.from(`SIP/2.0 200 OK\n\n${OFFER}`), ...unclear])).files).toEqual({
    '00000001.amr': stereo,
  });
  const file = scratch()('call.sdp');
  writeFileSync(file, SAVED_AS['UTF-16 LE with a mark and CRLF'](OFFER));
  expect(extract(captureOf(unclear), '--sdp', file).files).toEqual({ '00000001.amr': stereo });
  writeFileSync(file, `s=Café\n${OFFER}`, 'latin1');
  expect(extract(captureOf(unclear), '--sdp', file).status).toBe(0);
});

test('an option that the packets contradict is an error, not noise', () => {
  const run = extract(captureOf(send(steady(20), { octetAlign: true })), '--packing', 'bandwidth-efficient');
  expect(run).toMatchObject({ status: 1, files: {} });
  expect(run.stderr).toContain('reads as AMR octet-aligned');
});

test('an option that picks the worse of two readings is obeyed, with a warning', () => {
  // At 4.75 kbit/s, both packings are 14 bytes long.
  const run = extract(captureOf(send(steady(20, 0), { octetAlign: true })), '--packing', 'bandwidth-efficient');
  expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining('fits AMR octet-aligned better') });
});

test('a relay that numbers the packets anew makes a stream of its own, and a handover does not', () => {
  const packets = send(steady(30));
  const relayed = packets.map((packet) =>
    datagramOf(
      changed(packet, ({ sequence }) => ({ sequence: sequence + 500 })),
      7000,
      7002,
    ),
  );
  const capture = captureOf(packets.flatMap((packet, i) => [datagramOf(packet, i < 15 ? 5004 : 5006), relayed[i]]));
  expect(extract(capture).files).toEqual({ '00000001.amr': steady(30), '00000001-2.amr': steady(30) });
});

test('a capture that is cut short, with a snapped and a damaged packet, gives what it holds and warns', () => {
  const packets = send(steady(20)).map((packet, i) =>
    encodeDatagram(datagramOf(i === 5 ? packet.slice(0, -1) : packet)),
  );
  const run = extract(encodePcap(packets.with(9, { ...packets[9], data: packets[9].data.slice(0, 60) })).slice(0, -3));
  expect(run.status).toBe(0);
  expect(run.files['00000001.amr']).toEqual(
    steady(19).map((frame, i) => (i === 5 || i === 9 ? framesOf([15])[0] : frame)),
  );
  expect(run.stderr).toMatch(/1 packet could not be used.*\n.*cut short after packet 19.*\n.*snap length/);
});

test.each([
  ['an empty file', ['-'], 1, 'it is empty'],
  ['a folder', [projectPath('docs')], 2, 'it is a folder'],
  ['the wrong kind of file', [projectPath(ALL_MODES)], 1, 'not a pcap or pcapng capture'],
  ['an unwritable output', [LOSSY, '--out-dir', `${LOSSY}/out`], 2, 'cannot write'],
  ['a mistyped option', [LOSSY, '--redundnacy'], 2, 'Did you mean --redundancy'],
  ['options that fit no format', [LOSSY, '--format', 'draft2000', '--crc'], 2, 'fit no format'],
  ['an SSRC that is not there', [LOSSY, '--ssrc', '0x12'], 1, 'no RTP stream with SSRC 0x00000012'],
])('refuses %s', (_, args, status, message) => {
  const path = scratch();
  const run = airwire(['amr', 'extract', ...args], { cwd: path() });
  expect(run).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(readdirSync(path())).toEqual([]);
});

test('a closed pipe ends it quietly, with its files whole', () => {
  const path = scratch();
  const run = spawnSync('sh', ['-c', '"$0" "$1" amr extract "$2" | true', process.execPath, CLI, LOSSY], {
    cwd: path(),
  });
  expect(run.stderr.toString()).toBe('');
  expect(readBytes(path('11223344.amr'))).toEqual(readBytes(ALL_MODES));
});
