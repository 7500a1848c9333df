import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { cutBytes } from '../../../src/m17/cutter.js';
import { createReceiver, createSender, decodeFrame } from '../../../src/m17/draft2020/index.js';
import { addresses, dataIn, hearAll, named } from '../../support/m17-air.js';
import { voiceStart } from '../../support/m17-values.js';

test('after 65,535 comes 1, and a receiver joins across that', () => {
  const sender = createSender({ ...addresses, start: { ...voiceStart, streamType: 1 } });
  sender.push(new Uint8Array(84 * 65_530));
  const data = createRandom(2).bytes(84 * 15);
  const wire = sender.push(data);
  expect(
    cutBytes(wire, 96)
      .map((frame) => decodeFrame(frame).value.sequence)
      .slice(3, 7),
  ).toEqual([65534, 65535, 1, 2]);
  const events = hearAll(createReceiver(), wire);
  expect(dataIn(events)).toEqual(data);
  expect([named(events, 'gap'), named(events, 'end').length]).toEqual([[], 1]);
});
