// `airwire/amr/capture` on inputs from the field, on GStreamer's other codecs, against sox, and in Chromium.

import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decodeRtp, decodeStorage, encodeStorage, unwrap } from '../../src/amr/index.js';
import { createRandom } from '../../src/core/random.js';
import { createCaptureReader, createDatagramReader } from '../../src/formats/index.js';
import { ALL_MODES, DTX, framesIn, range, steady } from '../support/amr.js';
import { launchChromium } from '../support/browser.js';
import { A, B, byTime, call, EPOCH, edit, extract, isBalanced, pcapOf, sdp, stream } from '../support/capture.js';
import { faultyCall } from '../support/capture-faults.js';
import { airwire, CLI, scratch } from '../support/cli.js';
import { outsideSample, projectPath, readBytes } from '../support/files.js';
import { bundle } from '../support/package.js';

/** What each input must be told to hold, or '' for not a word. Its right files lie beside it. */
const FIELD = {
  '01a': 'timestamps step by -1',
  '01b': 'timestamps count 160',
  '01c': 'timestamps stand still',
  '01d': 'timestamps count 160',
  '02a': 'Opus',
  '02b': 'EVS',
  '03a': 'spare byte',
  '03b': 'spare byte',
  '04a': 'has this SSRC too',
  '04b': 'has this SSRC too',
  '04c': '199 packets .*SRTP',
  '04d': 'replayed',
  '05a': 'timestamps jump',
  '05b': 'timestamps freeze',
  '06a': 'storage frames',
  '06b': 'storage frames',
  '07a': '180 packets .*EVS',
  '07b': '100 packets .*G.711',
  '07c': '200 packets of encrypted ESP',
  '08a': 'changes from AMR-WB bandwidth-efficient to AMR-WB octet-aligned',
  '08b': 'changes from AMR-WB bandwidth-efficient to AMR bandwidth-efficient',
  '09': '',
  '10a': '',
  '10b': 'RTSP',
  '10c': 'Iu framing',
  '10d': '',
  '10e': 'AMR-WB under SRTP',
  11: 'SDP says AMR-WB bandwidth-efficient .* octet-aligned',
  13: '',
};

function extractFile(capture: string, ...options: string[]) {
  const run = airwire(['amr', 'extract', capture, '--out-dir', scratch()(), '--json', ...options]);
  return { ...run, files: run.events().map(({ file }) => readFileSync(file)) };
}

describe('inputs from the field', () => {
  test.for(Object.entries(FIELD))('amr/%s', async ([id, words], { skip }) => {
    const folder = outsideSample('field/amr', skip);
    const names = readdirSync(folder).filter((name) => name.startsWith(`${id}-`));
    const [capture, ...right] = names.sort().map((name) => readBytes(`${folder}/${name}`));
    // These two may be named and not read.
    if (id === '10b' || id === '10c') right.length = 0;
    const found = await extract(capture);
    expect(found.files.map(({ bytes }) => Buffer.from(bytes))).toEqual(right.map((bytes) => Buffer.from(bytes)));
    expect(found.words).toMatch(new RegExp(words || '^$'));
    // Without the SDP in its first packet, it gives the same files.
    const size = 16 + new DataView(capture.buffer).getUint32(32, true);
    const bare = found.leftOut.sdp ? Buffer.concat([capture.subarray(0, 24), capture.subarray(24 + size)]) : capture;
    expect((await extract(bare)).files).toEqual(found.files);
  });

  test.for([
    ['12-to-interleave.awb', ['--interleaving', '32', '--frames-per-packet', '2'], { channels: 1, interleaved: true }],
    ['14-stereo.amr', [], { channels: 2 }],
  ])('amr/%s comes back from `amr pack`', ([name, options, reading], { skip }) => {
    const [file, capture] = [outsideSample(`field/amr/${name}`, skip), scratch()('call.pcap')];
    airwire(['amr', 'pack', file, '-o', capture, ...options]);
    const run = extractFile(capture);
    expect([run.status, run.stderr, run.events()]).toMatchObject([0, '', [reading]]);
    // No-data frames at the very end are not sent.
    const original = readFileSync(file);
    expect(original.subarray(0, run.files[0].length).equals(run.files[0])).toBe(true);
    expect(original.subarray(run.files[0].length).every((byte) => byte === 0x7c)).toBe(true);
  });

  test.for([
    ['vxlan-flags.pcap'],
    ['ip4-frag-overlap.pcap'],
    ['snap-llc.pcap'],
    ['gtp-srcport.pcap'],
    ['ip6-frag-nexthdr.pcap'],
    ['ng-version2.pcapng'],
    ['pt77.pcap', 'pt77.sdp'],
    ['snap-llc.pcap', 'ptime.sdp'],
  ])('formats/%s gives right.amr', ([name, description], { skip }) => {
    const folder = outsideSample('field/formats', skip);
    const run = extractFile(`${folder}/${name}`, ...(description ? ['--sdp', `${folder}/${description}`] : []));
    expect([run.status, run.files]).toEqual([0, [readFileSync(`${folder}/right.amr`)]]);
  });

  test('formats/udplite-snap.pcap gives truncated events', ({ skip }) => {
    const packets = createCaptureReader().push(readBytes(outsideSample('field/formats/udplite-snap.pcap', skip)));
    const events = packets.flatMap((packet) => createDatagramReader().push(packet));
    expect(events.map(({ event }) => event)).toEqual(new Array(40).fill('truncated'));
  });

  test('the counts add up to the packets that capinfos counts, in every sample', async ({ skip }) => {
    const folder = outsideSample('.', skip);
    const paths = readdirSync(folder, { recursive: true }).filter((name) => /\.pcap(ng)?$/.test(name));
    // Wireshark stops at a section of unknown version.
    const known = paths.filter((name) => !name.includes('ng-version2'));
    const counts = execFileSync('capinfos', ['-TrcM', ...known], { cwd: folder, encoding: 'utf8' })
      .trim()
      .split('\n');
    expect(counts.length).toBeGreaterThan(30);
    for (const [name, count] of counts.map((line) => line.split('\t')))
      expect([name, (await extract(readBytes(`${folder}/${name}`))).packets]).toEqual([name, Number(count)]);
    const lines = airwire(['amr', 'inspect', `${folder}/amr-call-octet-aligned.pcapng`, '--json']).events();
    expect(lines.map((line) => [line.event, line.packets, isBalanced(line)])).toEqual([
      ['stream', 562, true],
      ['stream', 578, true],
      ['capture', 1430, true],
    ]);
  });
});

test('1,500 calls with faults give the right frames or a cause, and those with a sound sender the right frames', async () => {
  const outcomes = { right: 0, told: 0 };
  for (const seed of range(0, 1500)) {
    const { items, judge } = faultyCall(seed, seed < 300 ? 0 : 2);
    const found = await extract(items);
    const outcome = judge(found);
    if (seed < 300) expect(found.codes, `seed ${seed}`).not.toContain('timestamps');
    expect(seed < 300 ? ['right'] : ['right', 'told'], `seed ${seed}`).toContain(outcome);
    outcomes[outcome]++;
  }

  expect(outcomes.right).toBeGreaterThan(1150);
}, 240_000);

const AMR_SDP = ['AMR/8000', 'AMR-WB/16000'].flatMap((map) => [map, `${map}\na=fmtp:96 octet-align=1`]);

test('10,000 streams of random payloads give no file, with SDP that says AMR or without', async () => {
  const random = createRandom(1);
  for (let batch = 0; batch < 40; batch++) {
    const items = range(0, 250).flatMap((ssrc) => {
      // Most have a length that some mode has, and all have the timestamps of AMR.
      const size = random.chance(0.7)
        ? random.pick([7, 14, 15, 16, 18, 20, 22, 27, 32, 33, 34, 61, 62])
        : random.integer(1, 200);
      const payloads = range(0, random.pick([2, 3, 5, 10, 25, 50])).map(() =>
        random.bytes(batch % 2 ? size : random.integer(1, 70)),
      );
      return stream(payloads, { ssrc, ticks: random.pick([160, 320]) });
    });
    const signalling = batch % 4 < 2 ? [] : [sdp(`RTP/AVP 96\na=rtpmap:96 ${AMR_SDP[(batch >> 2) % 4]}`)];
    const found = await extract([...signalling, ...items]);
    expect([found.streams.length, found.files]).toEqual([250, []]);
  }
}, 240_000);

describe("GStreamer's other codecs give no file", () => {
  /** The packets of each branch, which all encode four seconds of speech and one of silence. */
  function encode(branches: string[]) {
    const path = scratch();
    execFileSync('sox', ['-V1', projectPath(DTX), '-r', '48000', path('in.wav'), 'trim', '0', '4', 'pad', '0', '1']);
    const sinks = branches.map(
      (branch, i) =>
        `t. ! queue ! audioconvert ! audioresample ! ${branch} ! rtpstreampay ! filesink buffer-mode=unbuffered location=${path(`${i}`)}`,
    );
    execFileSync('gst-launch-1.0', [
      '-q',
      ...`filesrc location=${path('in.wav')} ! wavparse ! tee name=t ${sinks.join(' ')}`.split(' '),
    ]);
    return branches.map((_, i) => {
      const [bytes, packets] = [readFileSync(path(`${i}`)), []];
      for (let at = 0; at < bytes.length; at += 2 + bytes.readUInt16BE(at))
        packets.push(unwrap(decodeRtp(bytes.subarray(at + 2, at + 2 + bytes.readUInt16BE(at)))));
      return packets;
    });
  }

  async function expectNoFile(branches: string[], rate: number, map: string, words: string) {
    for (const [i, packets] of encode(branches).entries()) {
      expect(packets.length).toBeGreaterThan(20);
      const sent = edit(stream(packets), ({ payload: packet }) => ({
        ...{ ...packet, payloadType: 96 },
        time: EPOCH + ((packet.timestamp - packets[0].timestamp) >>> 0) / rate,
      }));
      for (const said of [undefined, map, AMR_SDP[i % 4]]) {
        const found = await extract(said ? [sdp(`RTP/AVP 96\na=rtpmap:96 ${said}`, B), ...sent] : sent);
        expect(found.files, `${branches[i]}, SDP ${said}`).toEqual([]);
        if (said === map || (!said && words === 'Opus')) expect(found.words, branches[i]).toContain(words);
      }
    }
  }

  test.each(['cbr', 'vbr'])(
    'Opus at %s',
    async (type) => {
      const branches = [6, 8, 12, 16, 20, 24, 32, 48, 64].flatMap((kilobits, i) =>
        [10, 20, 40, 60].map((ms, j) => {
          const caps = `audio/x-raw,rate=${[8000, 16_000, 48_000][(i + j) % 3]},channels=${i % 4 === 3 ? 2 : 1}`;
          const kind = `audio-type=${j === 2 ? 'generic' : 'voice'} complexity=1`;
          return `${caps} ! opusenc bitrate=${1000 * kilobits} bitrate-type=${type} frame-size=${ms} ${kind} ! rtpopuspay`;
        }),
      );
      await expectNoFile(branches, 48_000, 'opus/48000/2', 'Opus');
    },
    240_000,
  );

  test.each([
    ['mulawenc ! rtppcmupay', 'PCMU'],
    ['alawenc ! rtppcmapay', 'PCMA'],
  ])(
    'G.711 from %s, under a dynamic payload type',
    async (encoder, name) => {
      const branches = [5, 10, 20, 30, 40].map(
        (ms) => `audio/x-raw,rate=8000 ! ${encoder} min-ptime=${1e6 * ms} max-ptime=${1e6 * ms}`,
      );
      await expectNoFile(branches, 8000, `${name}/8000`, name);
    },
    240_000,
  );
});

describe('the WAV file is what sox makes of the storage file', () => {
  const play = (path: string) => execFileSync('sox', ['-V1', path, '-t', 's16', '-'], { maxBuffer: 2 ** 28 });

  test.for([
    ['amr-call-bandwidth-efficient.pcap', 4],
    ['amr-call-octet-aligned.pcapng', 2],
    ['field/amr/05b-hold-ts-frozen.pcap', 0],
  ])('for %s', ([name, sides], { skip }) => {
    const rows = extractFile(outsideSample(name, skip), '--wav').events();
    expect(rows).not.toEqual([]);
    for (const { file, wav } of rows) {
      const [ours, theirs] = [wav, file].map((path) => new Int16Array(Uint8Array.from(play(path)).buffer));
      const { wideband, frames } = unwrap(decodeStorage(readBytes(file)));
      const hasNoise = !wideband && frames.some(({ type }) => type === 8);
      expect(ours.length).toBe(theirs.length);
      expect(ours.reduce((most, sample, i) => Math.max(most, Math.abs(sample - theirs[i])), 0)).toBeLessThanOrEqual(
        hasNoise ? 24 : 0,
      );
    }
    expect(rows.filter(({ call }) => call && existsSync(call))).toHaveLength(sides);
  });

  test('with clipped peaks, loss and damaged frames', async () => {
    const path = scratch();
    execFileSync('sox', [
      '-V1',
      '-D',
      projectPath(ALL_MODES),
      '-C',
      '7',
      '-t',
      'amr-nb',
      path('loud.amr'),
      'gain',
      '6',
    ]);
    const loud = edit(framesIn(path('loud.amr')), ({ type }) => type > 7 && framesIn(ALL_MODES)[0]);
    const frames = edit(loud, () => ({ quality: false }), 100, 105);
    const { files } = await extract(call(frames).toSpliced(200, 7), { wav: true });
    for (const { name, bytes } of files) writeFileSync(path(name), bytes);
    expect(play(path('00000001.wav')).equals(play(path('00000001.amr')))).toBe(true);
  });
});

test('memory stays flat at ten times the input, from a file and from a pipe', () => {
  const path = scratch();
  const report = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";
  const minute = encodeStorage({ wideband: false, channels: 1, frames: steady(3000) });
  const [short, long] = [10, 100].map((minutes) => {
    const file = Buffer.concat([minute, ...new Array(minutes - 1).fill(minute.subarray(6))]);
    airwire(['amr', 'pack', '-', '-o', path('call.pcap')], { input: file });
    return ['"$@" call.pcap', 'cat call.pcap | "$@" -'].map((line) => {
      const args = ['-c', line, 'sh', process.execPath, '--import', report, CLI, 'amr', 'extract'];
      const { stderr } = spawnSync('sh', args, { cwd: path(), encoding: 'utf8' });
      expect(readFileSync(path('00000001.amr')).equals(file)).toBe(true);
      return Number(stderr);
    });
  });

  expect(long[0] / short[0]).toBeLessThan(1.25);
  expect(long[1] / short[1]).toBeLessThan(1.25);
});

test('a worker in Chromium makes the same report and files of a gzipped Blob, sound included', async () => {
  const frames = framesIn(DTX);
  const capture = gzipSync(
    pcapOf(byTime(call(frames), call(frames, { ssrc: 2, source: B, destination: A, start: 1 }))),
  );
  const worker = bundle(`
    import { extractCapture } from 'airwire/amr/capture';
    const { value } = await extractCapture(await (await fetch('/capture')).blob(), { wav: true });
    postMessage({ ...value, files: value.files.map((file) => ({ ...file, bytes: file.bytes.join() })) });`).text;
  const server = createServer(({ url }, response) => {
    response.setHeader('content-type', url === '/' ? 'text/html' : 'text/javascript');
    response.end({ '/worker.js': worker, '/capture': capture }[url] ?? '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchChromium();
  onTestFinished(() => browser.close().finally(() => server.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const found = await page.evaluate(`new Promise((resolve, onerror) =>
    Object.assign(new Worker('/worker.js', { type: 'module' }), { onerror, onmessage: ({ data }) => resolve(data) }))`);
  const { frames: _, codes, words, ...expected } = await extract(capture, { wav: true });
  expect(expected.files).toHaveLength(5);
  expect(found).toEqual({ ...expected, files: expected.files.map((file) => ({ ...file, bytes: file.bytes.join() })) });
});
