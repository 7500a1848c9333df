// The library's calls: their inputs, callbacks and files.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { extractCapture, inspectCapture, unwrap } from '../../../src/amr/capture/index.js';
import { decodePayload } from '../../../src/amr/rfc4867/index.js';
import { concatBytes } from '../../../src/core/bytes.js';
import { decodeWav } from '../../../src/formats/index.js';
import { ALL_MODES, framesIn, framesOf, range, steady } from '../../support/amr.js';
import { A, B, byTime, C, call, extract, pcapOf } from '../../support/capture.js';
import { faultyCall } from '../../support/capture-faults.js';
import { cut } from '../../support/stage.js';

const speech = framesIn(ALL_MODES).slice(0, 60);
const capture = pcapOf(call(speech));

test('bytes, a Blob and chunks give the same, gzipped or not', async () => {
  const expected = await extractCapture(capture);
  expect(unwrap(expected).files).toHaveLength(1);
  for (const bytes of [capture, gzipSync(capture)]) {
    for (const input of [bytes, new Blob([bytes]), () => [bytes.subarray(0, 1), ...cut(bytes.subarray(1), 1, 300)]])
      expect(await extractCapture(input)).toEqual(expected);
  }
});

test('a gzip file that is cut short gives what it holds', async () => {
  const frames = steady(2000);
  const packed = gzipSync(pcapOf(call(frames)));
  const found = await extract(packed.subarray(0, packed.length >> 1));
  expect(found.words).toContain('gzip');
  expect(found.frames[0].length).toBeGreaterThan(950);
  expect(found.frames[0].at(-1)).toEqual(frames[found.frames[0].length - 1]);
});

test.each([
  [new Uint8Array(), 'it is empty'],
  [new TextEncoder().encode('#!AMR\n'), 'not a pcap or pcapng capture'],
  [Uint8Array.of(0x1f, 0x8b, 1, 2, 3, 4), 'gzip'],
])('a file that cannot be read is a failure: case %#', async (bytes, words) => {
  expect(await inspectCapture(bytes)).toMatchObject({ ok: false, error: { message: expect.stringContaining(words) } });
});

test('bad arguments throw, and so does a callback that wants to stop', async () => {
  await expect(inspectCapture('call.pcap')).rejects.toThrow('capture must be');
  await expect(inspectCapture(capture, { reading: { band: 'wide', format: 'draft2000' } })).rejects.toThrow(
    'fit no format',
  );
  await expect(inspectCapture(capture, { delayMs: -1 })).rejects.toThrow('delayMs');
  await expect(inspectCapture(capture, { onProgress: () => Promise.reject(new Error('stop')) })).rejects.toThrow(
    'stop',
  );
});

test('chunks that can be had only once are told, and do not pass for an empty capture', async () => {
  const once = [capture].values();
  await expect(inspectCapture(() => once)).rejects.toThrow('start anew');
});

test.each([{}, { framesPerPacket: 2, interleaving: 6, crc: true }, { repeat: 1 }])(
  'each packet can be read by its options, and holds the frames of its slots: %j',
  async (options) => {
    const [frames, packets] = [[], []];
    const sent = call(speech, options).toSpliced(20, 2).slice(1);
    await inspectCapture(pcapOf(sent), {
      onFrame: (each) => frames.push(each),
      onPacket: (each) => packets.push(each),
    });
    expect(frames.map(({ slot }) => slot)).toEqual(range(0, frames.length));
    expect(frames.some(({ status }) => status === 'lost')).toBe(true);
    expect(packets.map(({ number, sequence }) => [number, sequence])).toEqual(
      sent.map(({ sequence }, i) => [i + 1, sequence]),
    );
    for (const { payload, options, slot, slots, stride } of packets) {
      expect(range(0, slots).map((i) => frames[slot + i * stride])).toMatchObject(
        unwrap(decodePayload(payload, options)).frames,
      );
    }
  },
);

const soundOf = ({ files }, name: string) => unwrap(decodeWav(files.find((file) => file.name === name).bytes));
const channelOf = ({ samples, channels }, channel: number) => samples.filter((_, i) => i % channels === channel);
const bytesOf = (samples) => Buffer.from(Float32Array.from(samples).buffer);

test('a two-way call is one stereo file, aligned by capture time, and a third stream is not in it', async () => {
  const back = call(speech.slice(10), { ssrc: 2, source: B, destination: A, start: 0.5 });
  const found = await extract(byTime(call(speech), back, call(speech, { ssrc: 3, source: C })), { wav: true });
  expect(found.files.filter(({ kind }) => kind === 'call')).toMatchObject([
    { tracks: ['00000001.amr', '00000002.amr'] },
  ]);
  const [left, right, both] = ['00000001', '00000002', 'call-00000001-00000002'].map((stem) =>
    soundOf(found, `${stem}.wav`),
  );
  expect([left.samples.length, right.samples.length, both.channels, both.sampleRate]).toEqual([9600, 8000, 2, 8000]);
  expect(Math.max(...left.samples)).toBeGreaterThan(0.1);
  expect(bytesOf(channelOf(both, 0)).equals(bytesOf([...left.samples, ...new Float32Array(2400)]))).toBe(true);
  expect(bytesOf(channelOf(both, 1)).equals(bytesOf([...new Float32Array(4000), ...right.samples]))).toBe(true);
});

test('a call between the two bands is at 16 kHz, and a file that goes to a sink is the same', async () => {
  const back = call(framesOf(new Array(10).fill(2), true), { wideband: true, ssrc: 2, source: B, destination: A });
  const items = byTime(call(speech), back);
  const found = await extract(items, { wav: true });
  expect(soundOf(found, 'call-00000001-00000002.wav')).toMatchObject({
    sampleRate: 16_000,
    samples: { length: 2 * 19_200 },
  });
  const written = {};
  const open = ({ name }, pieces = []) => ({
    write: (bytes) => pieces.push(bytes),
    rewriteStart: (header) => pieces[0].set(header),
    commit: () => Object.assign(written, { [name]: Buffer.from(concatBytes(pieces)) }),
  });
  const some = await extract(items, { wav: ({ kind }) => kind === 'call' });
  expect(some.files.map(({ kind }) => kind).sort()).toEqual(['call', 'storage', 'storage']);
  await extractCapture(pcapOf(items), { wav: true, open });
  expect(found.files.map(({ name, bytes }) => written[name].equals(bytes))).toEqual(new Array(5).fill(true));
});

const SEED = 1000 * Number(process.env.SEED ?? 1);

test('a call with any options and faults gives the right frames, or a finding that names a cause', async () => {
  for (const seed of range(SEED, 25)) {
    const { items, judge } = faultyCall(seed);
    expect(judge(await extract(items)), `seed ${seed}`).not.toBe('wrong in silence');
  }
});
