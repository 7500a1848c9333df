import { expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import * as draft from '../../../../src/m17/draft2020/index.js';
import { createIqListener } from '../../../../src/m17/monitor/iq/index.js';
import { addresses, hearAll, named } from '../../../support/m17-air.js';
import { framesRight, iqListener, Span, voiceCall } from '../../../support/m17-iq.js';
import { cut, drain } from '../../../support/stage.js';

const speech = { A: createRandom(1).bytes(160), B: createRandom(2).bytes(160) };
const [a, b] = [voiceCall(speech.A, 'A'), voiceCall(speech.B, 'B')];
const noisy = (seconds = 0.8, rate = 48_000) => new Span(rate, seconds).noise(createRandom(3));

/** Requires just these calls, each whole from its first frame and at its offset. */
function expectCalls({ sampleRate, iq }: Span, offsets: Record<string, number>, offsetHz?: number) {
  const events = hearAll(iqListener({ sampleRate, offsetHz }), iq);
  const setups = named(events, 'setup');
  expect(setups.map(({ source }) => source).sort()).toEqual(Object.keys(offsets));
  for (const setup of setups) {
    const own = events.slice(events.indexOf(setup)).filter(({ channel }) => channel === setup.channel);
    expect([setup.late, framesRight(own, speech[setup.source])]).toEqual([false, 20]);
    expect(Math.abs(setup.offsetHz - offsets[setup.source])).toBeLessThan(300);
  }
}

test.each([
  [24_000, -7500],
  [44_100, 0],
  [250_000, 120_000],
])('at %i Hz, a noiseless call at %i Hz that fills the input is heard once', (rate, hz) => {
  expectCalls(new Span(rate, 0.523).m17(a, { hz, db: 20 }), { A: hz });
});

test.each([20, 35])('two calls at once, 12.5 kHz and %i dB apart, are both heard', (apart) => {
  const span = noisy()
    .m17(a, { hz: 6250, db: 10 + apart, start: 0.1 })
    .m17(b, { hz: -6250, db: 10, start: 0.15 });
  expectCalls(span, { A: 6250, B: -6250 });
  expectCalls(span, { B: -6250 }, -3000);
});

test.each([0, 4000, 15_000])('a call at %i Hz is heard past a DC spike 50 dB above it', (hz) => {
  expectCalls(noisy().m17(a, { hz, db: 10 }).carrier({ db: 60 }), { A: hz });
});

test('a call is heard between FM voice and a carrier, each 30 dB above it', () => {
  const span = noisy().fmVoice(createRandom(4), { hz: -2500, db: 40 }).carrier({ hz: 17_000, db: 40 });
  expect(hearAll(iqListener(span), span.iq)).toEqual([]);
  expectCalls(span.m17(a, { hz: 10_000, db: 10, start: 0.2 }), { A: 10_000 });
});

test.each([
  [30, -3],
  [-2100, 10],
  [3500, 30],
])('a call is heard to the end of the input, with a drifting carrier %i Hz from it at %i dB', (apart, db) => {
  const span = noisy(0.63).m17(a, { hz: 9000, db: 10, start: 0.1 });
  expectCalls(span.carrier({ hz: 9000 + apart, db: 10 + db, hzPerSecond: 5 }), { A: 9000 });
});

test("a sender's own carrier and long preamble do not cost its link setup", () => {
  const lead = new Uint8Array(800).fill(0x77);
  const span = noisy(1.8).add(new Float32Array(28_800).fill(Math.SQRT1_2), { hz: 9000, db: 10, start: 0.1 });
  expectCalls(span.m17(Uint8Array.of(...lead, ...a), { hz: 9000, db: 10, start: 0.4 }), { A: 9000 });
});

test('with I and Q swapped, a call is heard at the opposite offset', () => {
  const span = noisy().m17(a, { hz: 9000, db: 10 });
  span.iq.set(span.iq.map((_, i) => span.iq[i ^ 1]));
  expectCalls(span, { A: -9000 });
});

test('the image that unequal I and Q make of a call is no second call', () => {
  const span = noisy().m17(a, { hz: 9000, db: 55 });
  span.iq.set(span.iq.map((value, i) => (i % 2 ? 1.05 * value : value)));
  expectCalls(span, { A: 9000 });
});

test('a reply that is 3 kHz off is heard from its first frame', () => {
  const span = noisy(1.4).m17(a, { hz: 9000, db: 10 }).m17(b, { hz: 12_000, db: 10, start: 0.7 });
  expectCalls(span, { A: 9000, B: 12_000 });
});

test('a call is followed as it drifts, even to where another signal has just been', () => {
  const long = createRandom(5).bytes(1200);
  const span = noisy(3.6).m17(voiceCall(long), { hz: -3000, db: 12, hzPerSecond: 2000, start: 0.4 });
  span.m17(createRandom(6).bytes(200), { hz: 4000, db: 12 });
  const events = hearAll(iqListener(span), span.iq);
  expect(framesRight(events, long)).toBe(150);
  expect(events.at(-1).offsetHz).toBeGreaterThan(2000);
});

test('the shortest packet of the draft is heard, with noise or without', () => {
  const wire = draft.encodePacket({ ...addresses, type: 1, payload: new Uint8Array() });
  for (const span of [noisy(0.4), new Span(48_000, 0.4)]) {
    span.m17(wire, { hz: 7000, db: 20, start: 0.15 });
    expect(named(hearAll(iqListener(span, draft), span.iq), 'packet')).toHaveLength(1);
  }
});

test('a listener starts just before its signal, is flushed two seconds after it, and is put on one clock', () => {
  const span = noisy(4, 24_000).m17(a, { hz: 5000, db: 10, start: 1 });
  const listen = () => ({ push: () => [], flush: () => [{ event: 'own', time: 0 }, { event: 'flushed' }] });
  const [own, flushed, ...others] = createIqListener({ sampleRate: 24_000, listen }).push(span.iq);
  expect([own.time, flushed.time, others]).toEqual([expect.closeTo(0.85, 0.8), expect.closeTo(3.55, 0.5), []]);
});

test('chunks do not matter, it is as new after a flush, and wild values pass', () => {
  const { iq } = noisy().m17(a, { hz: 500, db: 12, start: 0.2 }).carrier({ db: 30 });
  iq.set([Number.NaN, Infinity], 1000);
  iq.set([3e38, -1e11], 9000);
  const listener = iqListener({ sampleRate: 48_000 });
  const whole = drain(listener, [iq]);
  expect(framesRight(whole, speech.A)).toBe(20);
  const pairs = cut(new Float64Array(iq.buffer), 1, 900);
  const chunks = pairs.map(({ byteOffset, length }) => new Float32Array(iq.buffer, byteOffset, 2 * length));
  expect(drain(listener, chunks)).toEqual(whole);
  expect(drain(listener, [])).toEqual([]);
});
