import { concat, concatBytes } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { attempt, ok } from '../../../src/core/result.js';
import {
  amr,
  amrDraft2000,
  amrRfc4867,
  dsp,
  fec,
  formats,
  m17,
  m17Draft2020,
  m17V2,
  unwrap,
  winmor,
} from '../../../src/index.js';
import { decode, decodeVectorFile, verifyVectors } from '../../../src/vectors/index.js';
import { registry } from '../../../src/vectors/registry.js';
import { readBytes, vectorFiles } from '../../support/files.js';
import { modulate } from '../../support/m17-air.js';
import { drain } from '../../support/stage.js';
import { converted, decoder, inputs, stage, type Target, wires } from '../target.js';

const capture = readBytes('test/fixtures/amr-draft2000-lossy.pcap').subarray(0, 3000);
const captured = formats.createCaptureReader().push(capture);
const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
const block = (type: number, body: Uint8Array) => {
  const padding = new Uint8Array(-body.length & 3);
  const length = 12 + body.length + padding.length;
  return concatBytes([words(type, length), body, padding, words(length)]);
};
const pcapng = concatBytes([
  block(0x0a0d0d0a, words(0x1a2b3c4d, 1, -1, -1)),
  block(1, words(1, 0xffff, 0x10009, 9, 0)),
  ...captured.slice(0, 4).map(({ data }) => block(6, concatBytes([words(0, 1, 2, data.length, data.length), data]))),
]);
const wav = formats.encodeWav({ sampleRate: 8000, samples: new Float32Array(40).fill(0.25) });
const sdp = amrRfc4867.encodeSdp({ payloadType: 97, wideband: true, crc: true, interleaving: 6, channels: 2 });
const speech = unwrap(amr.decodeStorage(readBytes('vectors/samples/speech-dtx.amr'))).frames.slice(0, 160);
const call = (format, sending, options) => ({ input: drain(format.createPacketizer(sending), speech), options });

const draftStreams = wires('m17.draft2020.stream', 'm17.draft2020.packet');
const v2Streams = wires('m17.v2.stream', 'm17.v2.packet', 'm17.v2.bert');
const keysOf = (options) => ({ scramblerSeed: options?.scramblerSeed });
const withSymbols = (seeds) => [...seeds, ...converted(seeds, m17.bytesToSymbols)];

const angles = (steps, { modulation }) =>
  Float32Array.from(steps, (step) => (2 * Math.PI * step) / Number.parseInt(modulation, 10));
const iq = (steps, options) => {
  let phase = 0;
  const turn = (angle) => {
    phase += angle;
    return [Math.cos(phase), Math.sin(phase)];
  };
  return Float32Array.from([0, ...angles(steps, options)].flatMap(turn));
};
const link = { sessionId: winmor.sessionIdOf('N0CALL', 'AB1CD'), bandwidth: 500 } as const;
const blocks = [1, 2, 3].map((psn) => ({ psn, data: createRandom(psn).bytes(16) }));
const exchanges = ['4fsk', '4psk', '16psk'].map((modulation) => {
  const frames = [
    { kind: 'connect', caller: 'N0CALL', target: 'AB1CD' },
    { kind: 'control', code: 1 },
    { kind: 'data', modulation, blocks },
  ];
  return concat(
    Float32Array,
    frames.flatMap((frame) => [winmor.modulate(frame, link), new Float32Array(12_000)]),
  );
});

const viterbi = fec.convolutional({ constraint: 5, polynomials: [0x19, 0x17] });
const softBits = inputs(Int8Array.from(viterbi.encode(new Uint8Array(60).fill(1, 20, 40)), (bit) => 100 * bit - 50));
const text = (bytes) => new TextDecoder().decode(bytes);

export const targets: Target[] = [
  ...registry
    .filter((codec) => codec.decode)
    .map(({ name }) => decoder(name, wires(name), (wire, options) => decode(name, wire, options))),
  decoder('soft Viterbi', softBits, viterbi.decode),
  decoder('list Viterbi', softBits, (soft) => viterbi.decodeList(soft, 8)),
  decoder('WAV file', inputs(wav), formats.decodeWav),
  decoder('SDP', inputs(new TextEncoder().encode(sdp)), (bytes) => amrRfc4867.decodeSdp(text(bytes))),
  decoder('M17 soft frame', converted(wires('m17.v2.frame'), m17.bytesToSymbols), m17V2.decodeSoftFrame),
  decoder('WINMOR block of any session', wires('winmor.block'), winmor.decodeAnyBlock),
  decoder('WINMOR trellis phases', converted(wires('winmor.tcm'), angles), winmor.decodeTrellisPhases),
  decoder('WINMOR trellis samples', converted(wires('winmor.tcm'), iq), winmor.decodeTrellisSamples, 20),
  decoder(
    'vector file',
    inputs(...vectorFiles().map(readBytes)),
    (bytes) => {
      const file = decodeVectorFile(bytes);
      return file.ok ? { ok: true, value: verifyVectors(file.value) } : file;
    },
    20,
  ),
  stage('WAV reader', inputs(wav), formats.createWavReader, 100),
  decoder('audio reader', inputs(wav), (bytes) =>
    attempt(() => ok(drain(formats.createAudioReader({ sampleRate: 8000 }), [bytes]))),
  ),
  stage('capture reader', inputs(capture, pcapng), formats.createCaptureReader, 100),
  stage(
    'datagram reader',
    inputs(captured.slice(0, 3).map(({ data }) => data)),
    () => {
      const reader = formats.createDatagramReader();
      const push = (data) => [0, 1, 101, 113, 276].map((linkType) => reader.push({ linkType, time: 0, data }));
      return { push, flush: reader.flush };
    },
    100,
  ),
  stage('AMR storage reader', wires('amr.storage'), () => amr.createStorageReader(), 100),
  stage(
    'AMR draft depacketizer',
    [
      call(amrDraft2000, { parity: { depth: 3 } }, { redundancy: true }),
      call(amrDraft2000, { parity: 'default', framesPerPacket: 3 }, { redundancy: true }),
      call(amrDraft2000, { repeat: 2, repeatOctets: 6 }, {}),
    ],
    amrDraft2000.createDepacketizer,
    10,
  ),
  stage(
    'AMR RFC 4867 depacketizer',
    [
      {},
      { framesPerPacket: 2, repeat: 1 },
      { framesPerPacket: 2, interleaving: 6, crc: true },
      { channels: 2, robustSorting: true },
    ].map((options) => call(amrRfc4867, options, options)),
    amrRfc4867.createDepacketizer,
    10,
  ),
  stage('M17 draft receiver', withSymbols(draftStreams), (options) => m17Draft2020.createReceiver(keysOf(options)), 10),
  stage('M17 version 2 receiver', withSymbols(v2Streams), (options) => m17V2.createReceiver(keysOf(options)), 10),
  stage(
    'M17 demodulator',
    converted(v2Streams, (wire) => modulate(wire.subarray(0, 600))),
    () => m17.createDemodulator({ sampleRate: 48_000 }),
    2,
  ),
  stage('resampler', inputs(exchanges[0].subarray(0, 2000)), () => dsp.createResampler({ from: 44_100, to: 8000 }), 2),
  stage(
    'WINMOR demodulator',
    exchanges.flatMap((input) => [{ input }, { input, options: link }]),
    winmor.createDemodulator,
    1,
  ),
  stage('WINMOR station', inputs(...exchanges), () => winmor.createStation({ callsign: 'AB1CD', bandwidth: 500 }), 1),
];
