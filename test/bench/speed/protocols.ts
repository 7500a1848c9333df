import { deepStrictEqual as same } from 'node:assert';
import { decodeRtp, unwrap } from 'airwire/amr';
import * as draft2000 from 'airwire/amr/draft2000';
import * as rfc4867 from 'airwire/amr/rfc4867';
import * as m17 from 'airwire/m17';
import * as v2 from 'airwire/m17/v2';
import * as winmor from 'airwire/winmor';
import { RtpPacket } from 'rtp.js/packets';
import { viewOf } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { amrFrames, chunksOf, draftPackets, many, winmorAudio } from './signals.js';
import { type Job, timed } from './timing.js';

const PER_SECOND = { unit: 'a second', scale: 1 };

/** Audio to events as a monitor, 100 ms at a time. Gives the number of blocks. */
export function hearWinmor(audio: Float32Array) {
  const demodulator = winmor.createDemodulator();
  const blocksIn = (events) => events.flatMap((found) => found.blocks ?? []).filter(Boolean).length;
  let blocks = 0;
  for (const chunk of chunksOf(audio, 800)) blocks += blocksIn(demodulator.push(chunk));
  return blocks + blocksIn(demodulator.flush());
}

function* m17Jobs(): Generator<Job> {
  const random = createRandom(2);
  const frames = many(1000, (frameNumber) => ({
    kind: 'stream' as const,
    lichChunk: random.bytes(5),
    lichCounter: frameNumber % 6,
    frameNumber,
    last: false,
    payload: random.bytes(16),
  }));
  const noisy = frames.map((frame) =>
    m17.bytesToSymbols(v2.encodeFrame(frame)).map((level) => level + 0.5 * random.gaussian()),
  );
  const right = noisy.filter(
    (symbols, i) => `${v2.decodeSoftFrame(symbols).value?.payload}` === `${frames[i].payload}`,
  );
  same(right.length >= 995, true);
  yield {
    name: 'M17 version 2 stream frames, σ = 0.5',
    ...PER_SECOND,
    target: 358_000,
    ours: timed(noisy, v2.decodeSoftFrame),
  };
}

function winmorJob(): Job {
  const audio = winmorAudio(4);
  same(hearWinmor(audio), 60);
  const name = 'WINMOR audio to frames, 15 × 16PSK';
  return { name, unit: '× real time', scale: audio.length / 8000, target: 100, ours: timed([audio], hearWinmor) };
}

function* amrJobs(): Generator<Job> {
  const frames = amrFrames(256);
  for (const [name, options] of Object.entries({ 'bandwidth-efficient': {}, 'octet-aligned': { octetAlign: true } })) {
    const payloads = frames.map((frame) => rfc4867.encodePayload({ frames: [frame] }, options));
    const decode = (payload) => rfc4867.decodePayload(payload, options);
    same(
      payloads.flatMap((payload) => unwrap(decode(payload)).frames),
      frames,
    );
    yield { name: `AMR payload, RFC 4867 ${name}`, ...PER_SECOND, target: 2e6, ours: timed(payloads, decode) };
  }

  const packets = draftPackets(259).slice(3);
  const payloads = packets.map((packet) => unwrap(decodeRtp(packet)).payload);
  const withParity = { redundancy: true };
  const decode = (payload) => draft2000.decodePayload(payload, withParity);
  same(
    unwrap(decode(payloads[0])).frames.map(({ data }) => data.length),
    [31, 31],
  );
  yield { name: 'AMR payload, 2000 draft with parity', ...PER_SECOND, target: 500_000, ours: timed(payloads, decode) };

  // rtp.js gives a view of the payload, where airwire makes a copy.
  const withRtpJs = (view) => {
    const packet = new RtpPacket(view);
    return [packet.getSequenceNumber(), packet.getTimestamp(), packet.getSsrc(), packet.getPayload()];
  };
  const packetizer = rfc4867.createPacketizer();
  const calls = frames.flatMap((frame) => packetizer.push(frame));
  const views = calls.map(viewOf);
  same(withRtpJs(views[9])[1], unwrap(decodeRtp(calls[9])).timestamp);
  const peers = [{ name: 'rtp.js', run: timed(views, withRtpJs) }];
  yield { name: 'RTP packet with one AMR frame', ...PER_SECOND, ours: timed(calls, decodeRtp), peers };
}

export function* protocolJobs(): Generator<Job> {
  yield* m17Jobs();
  yield winmorJob();
  yield* amrJobs();
}
