// Both ways against ardopcf: its audio of each kind of frame, and its decoding of ours for every type code.
import { expect, test } from 'vitest';
import { decodeFrame, encodeFrame, modulate, unwrap } from '../../src/ardop/index.js';
import { fromHex, toHex } from '../../src/core/hex.js';
import { decodeWav } from '../../src/formats/wav.js';
import { hear, join, silence } from '../support/ardop-air.js';
import { ARDOPCF, heardByArdopcf, NO_ARDOPCF } from '../support/ardopcf.js';
import { outsideSample, readBytes } from '../support/files.js';

const { cases } = JSON.parse(new TextDecoder().decode(readBytes('vectors/reference/ardop.frame.json')));

test("each of ardopcf's recordings gives its frame, and nothing else", ({ skip }) => {
  const recorded = cases.filter(({ note }) => note);
  const heard = recorded.map(({ note }) => {
    const { samples } = unwrap(decodeWav(readBytes(outsideSample(`ardop/${note}`, skip))));
    return hear(samples).map((event) => toHex(encodeFrame(event)));
  });
  expect(heard).toEqual(recorded.map(({ wire }) => [wire]));
});

/** What ardopcf's log must say of the fields that are not in the header. */
function wordsFor(frame) {
  if (frame.kind === 'id') return `IDFrame: ${frame.caller} [${frame.grid}]`;
  if (frame.kind === 'connect-ack') return `${frame.leaderMs} ms`;
  if (frame.kind === 'ping-ack') return `S:N=${frame.peerSnrDb} and Quality=${frame.quality}`;
  return frame.target ? `${frame.caller} ${frame.target}` : 'received OK';
}

test('ardopcf decodes our audio of all 121 type codes', ({ skip }) => {
  if (!ARDOPCF) {
    console.warn(`Skipped: ${NO_ARDOPCF}`);
    skip(NO_ARDOPCF);
  }
  expect(cases).toHaveLength(121);
  for (const { wire } of cases) {
    const frame = unwrap(decodeFrame(fromHex(wire)));
    const heard = heardByArdopcf(join(silence(0.5), modulate(frame), silence(0.5)));
    const expected = {
      type: fromHex(wire)[0],
      session: frame.session ?? 0xff,
      ...(frame.data && { data: frame.data }),
    };
    expect(heard, wire.slice(0, 4)).toMatchObject([expected]);
    expect(heard[0].log.toUpperCase()).toContain(wordsFor(frame).toUpperCase());
  }
}, 120_000);
