// Transmissions and captures from senders that bend the rules of M17 version 2.
import { concatBytes } from '../../src/core/bytes.js';
import { encodePcap, encodeDatagram as wrap } from '../../src/formats/index.js';
import { cutBytes } from '../../src/m17/cutter.js';
import { encodeDatagram, encodeFrame, encodePacket, encodeSetup } from '../../src/m17/v2/index.js';
import { endMarker, preamble } from '../../src/m17/v2/sync.js';
import { addresses } from './m17-air.js';

export const voiceSetup = { ...addresses, type: 5, meta: new Uint8Array(14) };

/** The 16 bits before a payload, as they should be. */
export const inOrder = (index: number, last: boolean) => (last ? 0x8000 : 0) | index;
export const swapBytes = (word: number) => ((word & 0xff) << 8) | (word >> 8);

/** The contents of a stream's frames, with the 16 bits that `wordOf` gives for each. */
function contentsOf(speech: Uint8Array, wordOf) {
  return cutBytes(speech, 16).map((payload, index, all) => {
    const word = wordOf(index, index === all.length - 1);
    return { frameNumber: word & 0x7fff, last: word >= 0x8000, payload };
  });
}

/** Preamble, link setup, frames and end marker, one by one. `counterOf` gives the LICH counter. */
export function bentStream(
  speech: Uint8Array,
  { wordOf = inOrder, counterOf = (index, _) => index % 6, ...fields } = {},
) {
  const setup = { ...voiceSetup, ...fields };
  const chunks = cutBytes(encodeSetup(setup), 5);
  const frames = contentsOf(speech, wordOf).map((contents, index) => {
    const lichCounter = counterOf(index, contents.frameNumber);
    return encodeFrame({ kind: 'stream', lichCounter, lichChunk: chunks[lichCounter], ...contents });
  });
  return [preamble('lsf'), encodeFrame({ kind: 'lsf', ...setup }), ...frames, endMarker()];
}

/** A packet under a link setup with any TYPE. */
export function bentPacket(data, type: number) {
  const frames = cutBytes(encodePacket({ ...addresses, ...data }), 48);
  return concatBytes(frames.with(1, encodeFrame({ kind: 'lsf', ...voiceSetup, type })));
}

/** The datagrams of a stream, 40 ms apart from `start`. */
export const streamDatagrams = (speech: Uint8Array, { wordOf = inOrder, start = 0, port = 40_000, ...fields } = {}) =>
  contentsOf(speech, wordOf).map((contents, index) => ({
    time: start + 0.04 * index,
    port,
    payload: encodeDatagram({ kind: 'stream', streamId: 0x1234, ...voiceSetup, ...fields, ...contents }),
  }));

/** 21 January 2026, 09:30:05 UTC. */
export const CAPTURE_START = 1_768_987_805;

/** A capture of datagrams from a reflector to its clients, in the order of their times. */
export const captureOf = (datagrams) =>
  encodePcap(
    datagrams
      .toSorted((a, b) => a.time - b.time)
      .map(({ time, port = 40_000, payload }) =>
        wrap({
          time: CAPTURE_START + time,
          source: { address: '192.0.2.1', port: 17_000 },
          destination: { address: '192.0.2.2', port },
          payload,
        }),
      ),
  );
