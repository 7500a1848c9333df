import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { createMonitor } from '../../../src/m17/monitor/index.js';
import { createBertSender, createSender, encodePacket, smsData } from '../../../src/m17/v2/index.js';
import { createSigner, createVerifier, publicKeyOf } from '../../../src/m17/v2/signature/index.js';
import { addresses, hearAll, named, sendAll } from '../../support/m17-air.js';

const send = (options = {}) => sendAll(createSender({ ...addresses, ...options }), createRandom(1).bytes(16 * 12));
const hear = (file, options = {}) => hearAll(createMonitor(options), file);
const sms = encodePacket({ ...addresses, ...smsData('Hi') });
const privateKey = createRandom(8).bytes(32);
const verify = createVerifier(publicKeyOf(privateKey));
const signed = send({ sign: createSigner(privateKey) });
const scrambled = send({ scramblerSeed: 5 });

test.each([
  ['a clear call and one with no key', [send(), scrambled], {}, true, 'no seed'],
  ['the other way round', [scrambled, send()], {}, true, 'no seed'],
  ['only a call with no key', [scrambled], {}, false, 'no seed'],
  [
    'a signed call, and one that lacks only its seed',
    [signed, send({ scramblerSeed: 5, sign: createSigner(privateKey) })],
    { verify },
    true,
    'no seed',
  ],
  ['a signed call and an unsigned one', [signed, send()], { verify }, false, 'not signed'],
  ['an unsigned call and a signed one', [send(), signed], { verify }, false, 'not signed'],
  ['a signed call and a bit error test', [signed, sendAll(createBertSender(), 3)], { verify }, false, 'not signed'],
  ['a signed call and a packet', [signed, sms], { verify }, false, 'not signed'],
  ['a signed call and unsigned data', [signed, send({ dataType: 'data' })], { verify }, false, 'not signed'],
  ['a signed call and an unsigned one with no key', [signed, scrambled], { verify }, false, 'not signed'],
  [
    'a call by another key',
    [send({ sign: createSigner(privateKey.toReversed()) }), signed],
    { verify },
    false,
    'invalid',
  ],
  ['a signed call that breaks off', [signed.subarray(0, -96)], { verify }, false, 'incomplete'],
])('%s is a fault of keys', (_, wires, options, keep, message) => {
  expect(hear(concatBytes(wires), options).at(-1)).toMatchObject({
    event: 'failure',
    keep,
    error: { code: 'bad-key', message: expect.stringContaining(message) },
  });
});

test('signed calls pass with their key or with none, also beside a scrap that gives nothing', () => {
  const file = concatBytes([signed, send().subarray(96, 240), signed]);
  for (const options of [{ verify }, {}]) expect(named(hear(file, options), 'failure')).toEqual([]);
});
