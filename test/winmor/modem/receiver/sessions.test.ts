import { expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { createDemodulator } from '../../../../src/winmor/index.js';
import { dataFrame, framesIn, inForm, onAir, sessionId } from '../../../support/winmor-air.js';

const IDLE = { kind: 'control', code: 1 };
const frame = dataFrame(createRandom(1), '8psk', 3);
/** Here a block needs a second reception of its weak form. */
const FAINT = { snrDb: -6.6 };

function listener(options = {}) {
  const demodulator = createDemodulator(options);
  let seed = 0;
  const send = (sent, channel = { snrDb: 15 }, modulation = {}) =>
    framesIn(demodulator.push(onAir(sent, { seed: ++seed, ...channel }, modulation)))[0];
  return { send, forget: demodulator.forget };
}

const decoded = (event) => event.blocks.map(Boolean);

test('a monitor marks control frames unverified until a data frame or a connect tells the session', () => {
  for (const teacher of [frame, { kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15' }]) {
    const { send } = listener();
    const before = send(IDLE);
    expect([before.code, before.verified, before.sessionId]).toEqual([1, false, undefined]);
    send(teacher);
    expect(send(IDLE)).toMatchObject({ ...IDLE, verified: true, sessionId });
  }
});

test('a monitor follows two sessions at once, and learns one from a strong parity alone', () => {
  const { send } = listener();
  send(frame);
  expect(send(inForm(frame, 'strong'), undefined, { sessionId: 0x1234 })).toMatchObject({
    sessionId: 0x1234,
    blocks: frame.blocks,
  });
  for (const id of [sessionId, 0x1234]) expect(send(IDLE, undefined, { sessionId: id }).sessionId).toBe(id);
});

test('a monitor that has only guessed the session still adds up repeats', () => {
  const { send } = listener();
  expect(send(frame, FAINT)).toMatchObject({ matchesSession: false, blocks: [undefined, undefined, undefined] });
  expect(send(frame, FAINT)).toMatchObject({ sessionId, blocks: frame.blocks });
});

test("rules 6.1 and 6.2: a station knows its own frame though no block decodes, and refuses another session's", () => {
  const { send } = listener({ sessionId, bandwidth: 500 });
  const lost = [undefined, undefined, undefined];
  for (const parity of ['weak', 'strong']) {
    expect(send(inForm(frame, parity), { snrDb: -9 })).toMatchObject({ matchesSession: true, sessionId, blocks: lost });
  }
  expect(send(frame, undefined, { sessionId: 0x1234 })).toMatchObject({ matchesSession: false, blocks: lost });
  expect(send(IDLE, undefined, { sessionId: 0x1234 })).toMatchObject({ ...IDLE, verified: false });
});

test('each carrier has its own form', () => {
  const blocks = frame.blocks.map((block, i) => ({ ...block, parity: i === 1 ? 'strong' : 'weak' }));
  expect(listener({ sessionId }).send({ ...frame, blocks }).blocks).toMatchObject(blocks);
});

test.each([
  ['nothing', () => {}, [true, true, true]],
  ['an ACK', ({ send }) => send({ kind: 'ack', bits: 0 }), [true, true, true]],
  ["another session's frame", ({ send }) => send(frame, undefined, { sessionId: 0x1234 }), [true, true, true]],
  ['forget(1)', ({ forget }) => forget(1), [true, false, true]],
  ['forget()', ({ forget }) => forget(), [false, false, false]],
  ['a control frame', ({ send }) => send(IDLE), [false, false, false]],
  ['another mode', ({ send }) => send(dataFrame(createRandom(2), '4psk', 3)), [false, false, false]],
])('what memory ARQ keeps through %s', (_, between, kept) => {
  const station = listener({ sessionId, bandwidth: 500 });
  expect(decoded(station.send(frame, FAINT))).toEqual([false, false, false]);
  between(station);
  expect(decoded(station.send(frame, FAINT))).toEqual(kept);
});
