import { concatBytes } from '../../../src/core/bytes.js';
import { chain } from '../../../src/core/chain.js';
import { createRandom } from '../../../src/core/random.js';
import { encodeIq, encodeWav } from '../../../src/formats/index.js';
import { createIqModulator } from '../../../src/m17/index.js';
import { createMonitor, createNarrator } from '../../../src/m17/monitor/index.js';
import { encodeSymbols } from '../../../src/m17/monitor/symbol-files.js';
import { encodeDatagram, smsData } from '../../../src/m17/v2/index.js';
import { modulate } from '../../support/m17-air.js';
import {
  bentPacket,
  bentStream,
  captureOf,
  inOrder,
  streamDatagrams,
  swapBytes,
  voiceSetup,
} from '../../support/m17-bent.js';
import { inputs, stage, type Target } from '../target.js';

const speech = createRandom(1).bytes(16 * 14);
const swapped = { wordOf: (index, last) => swapBytes(inOrder(index, last)) };
const sms = bentPacket(smsData('Hello'), 0);
const others = [
  { kind: 'packet', ...voiceSetup, type: 0, ...smsData('Hello') },
  { kind: 'conn-interlink', source: 'M17-M17', modules: 'AB' },
].map((each) => ({ time: 0.1, payload: encodeDatagram(each) }));
const iq = createIqModulator({ sampleRate: 24_000 }).push(sms);
const narrated = (options) => chain(createMonitor({ withSymbols: true, ...options }), createNarrator());

export const targets: Target[] = [
  stage(
    'M17 monitor, captures',
    inputs(
      captureOf([...streamDatagrams(speech, { wrongCrc: 'zero' }), ...others]),
      captureOf([
        ...streamDatagrams(speech, { ...swapped, wrongCrc: 'zero' }),
        ...streamDatagrams(speech, { port: 1 }),
      ]),
    ),
    narrated,
    20,
  ),
  stage(
    'M17 monitor, recordings',
    [
      ...inputs(
        concatBytes(bentStream(speech, swapped)),
        encodeSymbols(sms, 'sym-int16'),
        encodeSymbols(sms, 'sym-float32'),
      ),
      ...inputs(
        encodeWav({ sampleRate: 8000, samples: modulate(sms, 8000) }),
        encodeWav({ sampleRate: 24_000, channels: 2, samples: iq }),
      ),
      { input: encodeIq(iq, 'cf32'), options: { format: 'cf32', sampleRate: 24_000, can: 0 } },
    ],
    narrated,
    3,
  ),
];
