import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import * as draft from '../../../src/m17/draft2020/index.js';
import { createMonitor } from '../../../src/m17/monitor/index.js';
import { createSender } from '../../../src/m17/v2/index.js';
import { errorsIn, thrownBy } from '../../support/errors.js';
import { addresses, hearAll, named, sendAll } from '../../support/m17-air.js';
import { bentStream } from '../../support/m17-bent.js';
import { voiceStart } from '../../support/m17-values.js';

const speech = Uint8Array.from({ length: 16 * 12 }, (_, i) => i);
const send = (options = {}) => sendAll(createSender({ ...addresses, ...options }), speech);
const hear = (wires, options = {}) => hearAll(createMonitor({ format: 'bin', ...options }), concatBytes(wires));
const outcomeOf = (wires, options) =>
  named(hear(wires, options), 'failure').flatMap((event) => [...errorsIn([event]), event.keep]);
const sign = () => new Uint8Array(64);
const unknownCipher = () => bentStream(speech, { type: 0x1d });
const NO_SEED = 'bad-key: the stream is scrambled with 8 bits, but no seed was given';

test.each([
  [{ hmacKey: Uint8Array.of(1) }, 'hmacKey is for revision draft2020'],
  [{ revision: 'draft2020', hmacKey: new Uint8Array() }, 'hmacKey must be at least 1 bytes long'],
  [{ revision: 'draft2020', verify: () => true }, 'verify is not part of draft2020'],
  [{ revision: 'draft2020', aes: { keyBytes: 16, crypt() {} } }, 'aes is not part of draft2020'],
  [{ revision: 'draft2020', can: 1 }, 'can is not part of draft2020'],
  [{ scramblerSeed: 0 }, 'scramblerSeed must be'],
])('a key that would have no effect is refused: %#', (options, message) => {
  expect(thrownBy(() => createMonitor(options))).toMatch(`bad-value: ${message}`);
});

test('with a public key, the first transmission that does not satisfy it is named, and nothing is kept', () => {
  const [yes, no] = [{ verify: () => true }, { verify: () => false }];
  expect(outcomeOf([send({ sign })], yes)).toEqual([]);
  expect(outcomeOf([send({ sign }), send()], no)).toEqual(["bad-key: a stream's signature is invalid", false]);
  expect(outcomeOf([send(), send({ sign })], no)).toEqual([expect.stringMatching('is not signed'), false]);
  expect(outcomeOf([send({ sign }), ...unknownCipher()], yes)).toEqual([]);
  expect(outcomeOf([send({ sign }), ...bentStream(speech).slice(0, 2)], yes)).toEqual([]);
});

test('the first missing key is named before any other error', () => {
  const wires = [...unknownCipher(), send({ scramblerSeed: 1 }), send({ scramblerSeed: 256 })];
  expect(outcomeOf(wires)).toEqual([NO_SEED, false]);
  expect(outcomeOf([...wires, send()])).toEqual([NO_SEED, true]);
});

test('another error fails an input only if nothing was read', () => {
  expect(outcomeOf([...unknownCipher(), ...bentStream(speech, { type: 0x75 })])).toEqual([
    'unsupported: heard M17, but could not read it: encryption type must be 0, 1 or 2, but is 3',
    false,
  ]);
  expect(outcomeOf([...unknownCipher(), send()])).toEqual([]);
  expect(outcomeOf(unknownCipher().slice(0, 2))).toEqual([]);
});

test('a transmission keeps its first error, unless a key is missing later', () => {
  const errorOf = (first: number, second: number) => {
    const wires = [
      ...bentStream(speech, { type: first }).slice(0, 8),
      ...bentStream(speech, { type: second }).slice(8),
    ];
    return errorsIn(named(hear(wires), 'transmission'));
  };
  expect([errorOf(0x1d, 0x0d), errorOf(0x0d, 0x1d)]).toEqual([[NO_SEED], [NO_SEED]]);
  expect(errorOf(0x1d, 0x75)).toEqual([expect.stringMatching('encryption type must be')]);
});

test("the draft's Start Stream packet is nothing to keep when the HMAC key is missing", () => {
  const hmacKey = Uint8Array.of(1);
  const wire = sendAll(draft.createSender({ ...addresses, start: { ...voiceStart, paddingType: 1 }, hmacKey }), speech);
  expect(outcomeOf([wire], { revision: 'draft2020' })).toEqual([expect.stringMatching(/^bad-key: .* no key/), false]);
  expect(outcomeOf([wire], { revision: 'draft2020', hmacKey })).toEqual([]);
});
