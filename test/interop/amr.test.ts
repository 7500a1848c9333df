// AMR against Wireshark, GStreamer, sox, and captures of real calls.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { encodeStorage } from '../../src/amr/index.js';
import { createDepacketizer, createPacketizer } from '../../src/amr/rfc4867/index.js';
import { ALL_MODES, bare, DTX, framesIn, framesOf, headerOf, range } from '../support/amr.js';
import { airwire, scratch } from '../support/cli.js';
import { outsideSample, projectPath, readBytes } from '../support/files.js';
import { drain } from '../support/stage.js';

const PACKAGES = {
  tshark: 'tshark',
  editcap: 'wireshark-common',
  sox: 'sox and libsox-fmt-base',
  'gst-launch-1.0': 'gstreamer1.0-tools, gstreamer1.0-plugins-good and gstreamer1.0-plugins-bad',
};

function run(program: keyof typeof PACKAGES, args: string[], input?: Uint8Array) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { input, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${program} failed (it needs Debian's ${PACKAGES[program]}): ${error ?? stderr}`);
  return stdout;
}

function gstreamer(pipeline: string, input: Uint8Array) {
  const path = scratch();
  writeFileSync(path('in'), input);
  // With its buffer on, the filesink of GStreamer 1.22 drops a packet now and then.
  const sink = ['filesink', 'buffer-mode=unbuffered', `location=${path('out')}`];
  run('gst-launch-1.0', ['-q', 'filesrc', `location=${path('in')}`, '!', ...pipeline.split(' '), '!', ...sink]);
  return readBytes(path('out'));
}

function pack(file: Uint8Array, ...options: string[]) {
  const { status, bytes } = airwire(['amr', 'pack', '-', '-o', '-', ...options], { input: file });
  expect(status).toBe(0);
  return bytes;
}

function extract(capture: string) {
  const { status, stderr, events } = airwire(['amr', 'extract', capture, '--out-dir', scratch()(), '--json']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return events();
}

/** Every mode of a band, and its comfort noise. */
const fileOf = (wideband: boolean) => ({
  wideband,
  channels: 1,
  frames: wideband
    ? framesOf(
        range(0, 60).map((i) => i % 10),
        true,
      )
    : [...framesIn(ALL_MODES), ...framesOf([8])],
});

describe.each([false, true])('wideband %s', (wideband) => {
  const file = fileOf(wideband);
  const ticks = wideband ? 320 : 160;

  test.each([
    ['bandwidth-efficient', 'RFC 3267 BW-efficient', 1],
    ['bandwidth-efficient', 'RFC 3267 BW-efficient', 3],
    ['octet-aligned', 'RFC 3267 octet aligned', 1],
    ['octet-aligned', 'RFC 3267 octet aligned', 3],
  ])('tshark reads %s packets as "%s", %i frames in each, with no warnings', (packing, encoding, count) => {
    const frames = file.frames.map((frame, i) => ({ ...frame, quality: i % 7 !== 3 }));
    const capture = pack(
      encodeStorage({ ...file, frames }),
      '--packing',
      packing,
      '--frames-per-packet',
      `${count}`,
      '--mode-request',
      '5',
    );
    const band = wideband ? 'wb' : 'nb';
    const fields = [
      'rtp.seq',
      'rtp.timestamp',
      `amr.${band}.cmr`,
      `amr.${band}.toc.ft`,
      'amr.toc.q',
      'ip.checksum.status',
      'udp.checksum.status',
      '_ws.expert.severity',
    ];
    const preferences = [
      `amr.encoding.version:${encoding}`,
      `amr.mode:${wideband ? 'Wideband' : 'Narrowband'} AMR`,
      'ip.check_checksum:TRUE',
      'udp.check_checksum:TRUE',
    ];
    const path = scratch()('call.pcap');
    writeFileSync(path, capture);
    const args = ['-r', path, '-d', 'udp.port==5004,rtp', '-d', 'rtp.pt==96,amr', '-T', 'fields'];
    const lines = run('tshark', [
      ...args,
      ...fields.flatMap((field) => ['-e', field]),
      ...preferences.flatMap((each) => ['-o', each]),
    ]);
    const expected = range(0, frames.length / count).map((i) => {
      const own = frames.slice(count * i, count * (i + 1));
      return [i, ticks * count * i, 5, own.map(({ type }) => type), own.map(({ quality }) => +quality), 1, 1, ''].join(
        '\t',
      );
    });
    expect(lines.toString().split('\n').slice(0, -1)).toEqual(expected);
  });

  test.each(['1', '4'])('rtpamrdepay reads our packets of %s frames', (count) => {
    const name = wideband ? 'AMR-WB' : 'AMR';
    const caps = `application/x-rtp,media=audio,payload=96,clock-rate=${50 * ticks},encoding-name=${name},octet-align=(string)1`;
    const stored = encodeStorage(file);
    const capture = pack(stored, '--packing', 'octet-aligned', '--frames-per-packet', count);
    expect(gstreamer(`pcapparse ! ${caps} ! rtpamrdepay`, capture)).toEqual(stored.slice(wideband ? 9 : 6));
  });

  test('we read the packets of rtpamrpay, and make the same payloads', () => {
    const stream = Buffer.from(gstreamer('amrparse ! rtpamrpay ! rtpstreampay', encodeStorage(file)));
    const packets = [];
    for (let at = 0; at < stream.length; at += 2 + packets.at(-1).length)
      packets.push(stream.subarray(at + 2, at + 2 + stream.readUInt16BE(at)));
    const options = { wideband, octetAlign: true };
    expect(bare(drain(createDepacketizer(options), packets))).toEqual(file.frames);
    const payloads = (all) => all.map((packet) => headerOf(packet).payload);
    expect(payloads(drain(createPacketizer(options), file.frames))).toEqual(payloads(packets));
  });
});

const play = (path: string) => run('sox', ['-V1', path, '-t', 's16', '-']);

test('sox plays a call with pauses at full length, and just as it plays the original', () => {
  const path = scratch()('call.pcap');
  writeFileSync(path, pack(readBytes(DTX), '--frames-per-packet', '3'));
  const [{ file, frames }] = extract(path);
  expect(frames).toBe(1 + framesIn(DTX).findLastIndex(({ type }) => type !== 15));
  expect(play(file).equals(play(projectPath(DTX)).subarray(0, 320 * frames))).toBe(true);
});

test('wideband speech from an outside encoder comes back the same, and sox plays it', () => {
  const audio = run('sox', ['-V1', projectPath(ALL_MODES), '-r', '16000', '-t', 'wav', '-', 'trim', '0', '2']);
  const stored = Uint8Array.of(...Buffer.from('#!AMR-WB\n'), ...gstreamer('wavparse ! voamrwbenc band-mode=8', audio));
  const path = scratch()('call.pcap');
  writeFileSync(path, pack(stored));
  const [{ file, frames }] = extract(path);
  expect(frames).toBe(100);
  expect(readBytes(file)).toEqual(stored);
  expect(play(file)).toHaveLength(640 * frames);
});

test.each(['pcapng', 'nsecpcap', 'modpcap'])('we read what editcap writes as %s', (format) => {
  const path = scratch()('call');
  run('editcap', ['-F', format, projectPath('test/fixtures/amr-draft2000-lossy.pcap'), path]);
  expect(readBytes(extract(path)[0].file)).toEqual(readBytes(ALL_MODES));
});

/** For each stream: its distinct packets, its frames, and the start of its file's SHA-256. */
const CALLS = {
  'amr-call-bandwidth-efficient.pcap': {
    '0025b105': [526, 862, 'ad9f2222b5baab0e'],
    '710006b8': [246, 320, '7709ae533d28f474'],
    '00612603': [264, 352, '49367e08463ba8bd'],
    71008205: [279, 342, 'fe8803346ecfbd49'],
    '40c1b512': [59, 61, '2ce4cfeb906c1b2b'],
    '401dd106': [120, 126, 'd7bcb293d0cc890d'],
  },
  'amr-call-octet-aligned.pcapng': {
    '07090041': [281, 281, 'f0b3c2f1ce92bf66'],
    '07090060': [294, 294, '6f2dfca19915adee'],
  },
};

test.for(Object.entries(CALLS))(
  'the real call in %s gives its known files, which sox plays',
  ([name, expected], { skip }) => {
    const streams = extract(outsideSample(name, skip));
    const hashOf = (file: string) => createHash('sha256').update(readBytes(file)).digest('hex').slice(0, 16);
    expect(
      Object.fromEntries(streams.map(({ ssrc, packets, frames, file }) => [ssrc, [packets, frames, hashOf(file)]])),
    ).toEqual(expected);
    for (const { file, frames } of streams) expect(play(file)).toHaveLength(320 * frames);
  },
);
