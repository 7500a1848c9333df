import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lastPsn } from '../../src/winmor/arq/inbound.js';
import { sendLastPsn } from '../../src/winmor/arq/moves.js';
import { withSession } from '../../src/winmor/arq/state.js';
import { allRules, step } from '../../src/winmor/arq/step.js';
import { CONTROL_CODES } from '../../src/winmor/control.js';
import { runModel } from '../winmor/arq/model.js';
import { ACK_ALL, ack, CONNECT, data, IDLE, idle, lastPsn as lastPsnAck, PAYLOAD } from '../winmor/arq/probe.js';

const LINKS = Number(process.env.LINKS ?? 2000);

test(`${LINKS} links deliver a prefix, never claim too much, and end disconnected`, { timeout: LINKS * 60 }, () => {
  const counts = {};
  const faults = [];
  for (let seed = 0; seed < LINKS; seed++) {
    const { air, faults: found, ...covered } = runModel(seed);
    faults.push(...found.map((fault) => `seed ${seed}: ${fault}`));
    const shiftedAfterWrap = covered.wrapped && air.fired.has('8.2');
    const marks = Object.entries({ ...covered, shiftedAfterWrap, failed: !covered.complete }).filter(([, is]) => is);
    for (const name of [...air.fired, ...marks.map(([mark]) => mark)]) counts[name] = (counts[name] ?? 0) + 1;
  }
  expect(faults).toEqual([]);

  // The links must also get somewhere, and meet all that the test is for.
  expect(counts.complete).toBeGreaterThan(0.85 * LINKS);
  for (const name of ['failed', 'twoWay', 'shiftedAfterWrap', 'break', 'shift-unanswered', 'psn-disputed']) {
    expect(counts[name], name).toBeGreaterThan(0.05 * LINKS);
  }
  const rare = [
    'online',
    'offline',
    'offline-in-session',
    'wait',
    'still-busy',
    'wait-aborted',
    'never-clear',
    'call-aborted',
    'peer-calls-again',
    'other-session',
    'resume-shift',
  ];
  expect(allRules().filter(({ id }) => !counts[id] && !rare.includes(id))).toEqual([]);
});

describe('the model catches a broken rule', () => {
  const without = (...ids) => allRules().filter(({ id }) => !ids.includes(id));
  const changed = (id, act) => allRules().map((rule) => (rule.id === id ? { ...rule, act: act(rule.act) } : rule));

  /** Names one block too many as the last. */
  const overstate = (link, signal) => {
    const { inbound } = link.session;
    const lie = lastPsn(inbound) > 0 ? withSession(link, { inbound: { ...inbound, next: inbound.next + 1 } }) : link;
    return sendLastPsn(lie, signal);
  };

  test.each([
    ['the receiver takes an idle on trust', without('idle-in-doubt'), /success was reported/],
    ['the last PSN is one too high', changed('6.3', ([drop]) => [drop, overstate]), /not a prefix/],
    ['held blocks outlast a speed shift', changed('6.3', ([, answer]) => [answer]), /not a prefix/],
    ['a receiver never times out', without('inactivity'), /still connected/],
    ['a disconnect request is repeated for ever', without('5.2'), /still connected/],
  ])('%s', (_, rules, fault) => {
    const seeds = Array.from({ length: 500 }, (_, seed) => seed);
    expect(seeds.some((seed) => runModel(seed, rules).faults.some((found) => fault.test(found)))).toBe(true);
  });
});

const blocks = fc.option(fc.record({ psn: fc.oneof(fc.nat(6), fc.nat(255)), data: fc.uint8Array({ maxLength: 2 }) }), {
  nil: undefined,
});
const frames = fc.oneof(
  fc.constantFrom(CONNECT, IDLE, IDLE, ACK_ALL, ack(0)),
  fc.constantFrom(...Object.values(CONTROL_CODES), 3).map((code) => ({ kind: 'control', code })),
  fc.nat(0xffff).map(ack),
  fc.nat(7).map(lastPsnAck),
  fc.array(blocks, { minLength: 3, maxLength: 3 }).map((list) => ({ ...data(), blocks: list })),
);
const events = fc.oneof(
  { weight: 6, arbitrary: frames.map((frame) => ({ event: 'frame', ...frame })) },
  fc.constantFrom({ event: 'error' }, { event: 'break' }, { event: 'close' }, { event: 'detect', kind: 'connect' }),
  fc.nat(400).map((length) => ({ event: 'write', data: PAYLOAD.subarray(0, length) })),
);

test('any events in any order: step is pure, never sends over itself, and a link left alone disconnects', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(70), events), { maxLength: 40, size: 'max' }), (script) => {
      const link = idle();
      let sentUntil = 0;
      const give = (event) => {
        const before = structuredClone(link.state);
        const result = step(link.state, event);
        expect(link.state).toEqual(before);
        expect(step(before, event).actions).toEqual(result.actions);
        for (const { start, end } of result.actions.filter((action) => action.event === 'send')) {
          expect(start).toBeGreaterThan(sentUntil);
          sentUntil = end;
        }
        link.state = result.state;
      };
      for (const [tenths, event] of script) {
        link.give({ event: 'tick', now: Math.max(link.state.now, sentUntil) + tenths / 10 });
        give(event);
      }
      for (let i = 0; i < 250; i++) link.give({ event: 'tick', now: link.state.now + 1 });
      expect(link.state.phase).toBe('disconnected');
    }),
    { numRuns: 40 },
  );
});
