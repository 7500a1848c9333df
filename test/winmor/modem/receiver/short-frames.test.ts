import { expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { softFsk } from '../../../../src/dsp/demodulation/soft-fsk.js';
import { decodeFrame, encodeFrame } from '../../../../src/winmor/index.js';
import { readCoded, readConnect, readUnverified } from '../../../../src/winmor/modem/receiver/short-frames.js';
import { softPsk } from '../../../../src/winmor/modem/receiver/soft-psk.js';
import { filterOutputs, framesIn, hear, onAir, randomFaults, sessionId } from '../../../support/winmor-air.js';

const FRAMES = [
  { kind: 'control', code: 0xaa },
  { kind: 'control', code: 0x37 },
  { kind: 'ack', bits: 0x0140 },
  { kind: 'ack', bits: 0x5a3c },
  { kind: 'ack', bits: 0x80c8 },
];
const CONNECT = { kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15' };
const bodyOf = (frame, id = sessionId) => encodeFrame(frame, { sessionId: id }).subarray(1);

test.each([...FRAMES, CONNECT])('%o decodes from audio 1 dB below the target of 4FSK data', (frame) => {
  const random = createRandom(1);
  for (let i = 0; i < 4; i++) {
    const audio = onAir(frame, { ...randomFaults(random), snrDb: -12 }, { lead: 1000 });
    expect(framesIn(hear(audio, { sessionId }))).toMatchObject([{ ...frame, verified: true }]);
  }
});

test('the search for the likeliest ACK reads many that its parity alone cannot, and none wrongly', () => {
  const random = createRandom(2);
  const frame = FRAMES[2];
  const softs = Array.from({ length: 100 }, () => softFsk(filterOutputs(random, bodyOf(frame), '4fsk', -15)));
  const byParity = softs.filter(
    (soft) => decodeFrame(Uint8Array.of(0x27, ...soft.bestReading().bytes), { sessionId }).ok,
  );
  const bySearch = softs.flatMap((soft) => readCoded(soft, 'ack', sessionId) ?? []);
  expect(bySearch.length).toBeGreaterThan(byParity.length + 15);
  expect(new Set(bySearch.map(({ bits }) => bits))).toEqual(new Set([frame.bits]));
});

test.each(FRAMES)("another session's %o is read only as unverified", (frame) => {
  const random = createRandom(3);
  for (let other = 1; other <= 20; other++) {
    const soft = softFsk(filterOutputs(random, bodyOf(frame, sessionId ^ other), '4fsk', -10));
    expect([readCoded(soft, frame.kind, sessionId), readUnverified(soft, frame.kind)]).toEqual([undefined, frame]);
  }
});

test('random symbols are no frame', () => {
  const random = createRandom(4);
  for (let i = 0; i < 150; i++) {
    const snrDb = random.pick([-40, -14, 0]);
    const soft = softFsk(filterOutputs(random, random.bytes(5), '4fsk', snrDb));
    expect(readCoded(soft, 'ack', sessionId) ?? readCoded(soft, 'control', sessionId)).toBeUndefined();
    expect(readConnect(softPsk(filterOutputs(random, random.bytes(18), '4psk', snrDb), '4psk'))).toBeUndefined();
  }
});
