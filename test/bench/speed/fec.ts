import { deepStrictEqual as same } from 'node:assert';
import zxing from '@zxing/library';
import { convolutional, crc32, reedSolomon, unwrap } from 'airwire/fec';
import CRC32 from 'crc-32';
import { packBits } from '../../../src/core/bits.js';
import { createRandom } from '../../../src/core/random.js';
import { changeBytes } from '../../../src/vectors/damage.js';
import { buildLibfec, LIBFEC_MISSING, toLibfecSoft } from '../../support/libfec.js';
import { many } from './signals.js';
import { type Contestant, type Job, timed } from './timing.js';

const random = createRandom(1);
const driver = buildLibfec();
if (!driver) console.error(`${LIBFEC_MISSING}, so it is left out.`);

function libfec(job, inputs, expected, target) {
  if (driver) same(driver(job, inputs).output, Buffer.concat(expected));
  return { name: 'libfec', target, run: driver && ((seconds) => driver(job, inputs, seconds).rate) };
}

function viterbi(): Job {
  const code = convolutional({ constraint: 7, polynomials: [0x6d, 0x4f] });
  const messages = many(64, () => random.bytes(2048).map((byte) => byte & 1));
  const blocks = messages.map((bits) =>
    Int8Array.from(code.encode(bits), (bit) => 64 * bit - 32 + 16 * random.gaussian()),
  );
  same(
    blocks.map((soft) => unwrap(code.decode(soft))),
    messages,
  );
  return {
    name: `Viterbi K=7, soft, 2048-bit blocks (${code.engine()})`,
    unit: 'Mbit/s',
    scale: 2048 / 1e6,
    ours: timed(blocks, code.decode),
    peers: [
      libfec(
        ['viterbi', 2048],
        blocks.map(toLibfecSoft),
        messages.map((bits) => packBits(bits)),
        8,
      ),
    ],
  };
}

function* reedSolomonJobs(): Generator<Job> {
  const code = reedSolomon({ symbolBits: 8, parity: 32 });
  const data = many(256, () => random.bytes(223));
  const words = data.map(code.encode);
  const damaged = words.map((word) => changeBytes(random, 16)(word.slice()));
  same(
    damaged.map((word) => unwrap(code.decode(word))),
    data,
  );

  // None of zxing's own fields has both this polynomial and α¹ as the first root.
  const decoder = new zxing.ReedSolomonDecoder(new zxing.GenericGF(0x11d, 256, 1));
  const withZxing = (word) => {
    const symbols = new Int32Array(word);
    decoder.decode(symbols, 32);
    return symbols;
  };
  same(Uint8Array.from(withZxing(damaged[0])), words[0]);

  const size = { unit: 'MB/s', scale: 223 / 1e6, processes: 5 };
  const [wordOut, dataOut] = [new Uint8Array(255), new Uint8Array(223)];
  const decode = (word) => code.decodeInto(word, dataOut);
  const peer = (job, inputs, expected, target) => libfec([job, 8, 32, 255], inputs, expected, target);
  yield {
    name: 'Reed-Solomon (255,223) encode',
    ...size,
    ours: timed(data, (each) => code.encodeInto(each, wordOut)),
    peers: [peer('rs-encode', data, words, 8)],
  };
  yield {
    name: 'Reed-Solomon clean decode',
    ...size,
    ours: timed(words, decode),
    peers: [peer('rs-decode', words, data, 6)],
  };
  yield {
    name: 'Reed-Solomon decode, 16 errors',
    ...size,
    ours: timed(damaged, decode),
    peers: [peer('rs-decode', damaged, data, 3), { name: 'zxing', run: timed(damaged, withZxing), target: 10 }],
  };
  yield {
    name: 'Reed-Solomon encode to a new array',
    ...size,
    ours: timed(data, code.encode),
    peers: [peer('rs-encode', data, words)],
  };
  yield {
    name: 'Reed-Solomon decode to a new array, clean',
    ...size,
    ours: timed(words, (word) => code.decode(word)),
    peers: [peer('rs-decode', words, data)],
  };
}

function crc(): Job {
  const frames = many(256, () => random.bytes(96));
  same(
    frames.map(crc32.compute),
    frames.map((frame) => CRC32.buf(frame) >>> 0),
  );
  return {
    name: 'CRC-32 on 96 bytes',
    unit: 'MB/s',
    scale: 96 / 1e6,
    ours: timed(frames, (frame) => crc32.compute(frame)),
    // Both give an unsigned number, and within a tenth counts as level.
    peers: [{ name: 'crc-32', run: timed(frames, (frame) => CRC32.buf(frame) >>> 0), target: 0.9 }],
  };
}

/** How fast this machine is: 1 where libfec's Viterbi decoder does 14.8 Mbit/s, or where there is no libfec. */
export function machineSpeed(): Contestant {
  const [{ run }] = viterbi().peers;
  return (seconds) => (run ? (run(seconds) * 2048) / 14.8e6 : 1);
}

export function* fecJobs(): Generator<Job> {
  yield viterbi();
  yield* reedSolomonJobs();
  yield crc();
}
