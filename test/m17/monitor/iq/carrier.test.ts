import { expect, test } from 'vitest';
import { meanPower } from '../../../../src/dsp/samples.js';
import { cancelCarrier } from '../../../../src/m17/monitor/iq/carrier.js';
import { Span } from '../../../support/m17-iq.js';

const block = () => new Span(48_000, 0.08).carrier({ hz: 1234.5, db: 20, hzPerSecond: 5 }).iq;

test('a drifting carrier goes down by 50 dB, from a guess that is 200 Hz off', () => {
  const iq = block();
  cancelCarrier(iq, 1034 / 48_000);
  expect(meanPower(iq) / meanPower(block())).toBeLessThan(1e-5);
});

test.each([0, 1920, 3840])('a tone as long as a preamble is left alone, from value %i on', (start) => {
  const burst = block().map((value, i) => (i >= start && i < start + 3840 ? value : 0));
  const iq = burst.slice();
  cancelCarrier(iq, 1234 / 48_000);
  expect(iq).toEqual(burst);
});
