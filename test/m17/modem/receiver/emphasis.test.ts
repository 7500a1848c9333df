import { expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import * as draft from '../../../../src/m17/draft2020/index.js';
import { Emphasis } from '../../../../src/m17/modem/receiver/emphasis.js';
import * as v2 from '../../../../src/m17/v2/index.js';
import * as air from '../../../support/m17-air.js';
import { framesRight, voiceCall } from '../../../support/m17-iq.js';

const { deemphasized, demodulate, hearAll, join, modulate, named } = air;
const speech = createRandom(1).bytes(160);
const call = voiceCall(speech);

test.each([
  [75, 48_000],
  [300, 8000],
  [530, 44_100],
  [750, 48_000],
])('after %i µs at %i Hz, a call has no wrong bit from its first frame on', (microseconds, rate) => {
  const audio = deemphasized(modulate(call, rate), microseconds, rate).map((sample) => 0.1 - sample);
  const events = hearAll(v2.createReceiver(), demodulate(audio, rate));
  expect(named(events, 'frame').map(({ corrected }) => corrected)).toEqual(new Array(11).fill(0));
  expect(framesRight(events, speech)).toBe(20);
});

test('a weak call comes through an FM receiver with de-emphasis', () => {
  const audio = deemphasized(air.throughFm(createRandom(2), modulate(call), { cnrDb: 6, offsetHz: 500 }), 750);
  expect(framesRight(hearAll(v2.createReceiver(), demodulate(audio)), speech)).toBe(20);
});

test('the short packets of the draft are read as de-emphasis comes and goes', () => {
  const random = createRandom(3);
  const packet = modulate(draft.encodePacket({ ...air.addresses, type: 1, payload: random.bytes(40) }));
  const burst = join(new Float32Array(3300), packet, new Float32Array(3000));
  const audio = join(deemphasized(burst, 750), burst, deemphasized(burst, 200));
  const events = hearAll(draft.createReceiver(), demodulate(air.withWhiteNoise(random, audio, 0.02)));
  expect(named(events, 'packet')).toHaveLength(3);
});

test('plain symbols pass unchanged, however noisy', () => {
  const random = createRandom(4);
  const symbols = join(air.noise(random, 3000, 5), air.noisySymbols(random, random.bytes(1500), 0.9));
  const emphasis = new Emphasis();
  expect(join(emphasis.push(symbols), emphasis.finish())).toEqual(symbols);
});
