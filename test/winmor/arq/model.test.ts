import { describe, expect, test } from 'vitest';
import { lastPsn } from '../../../src/winmor/arq/inbound.js';
import { sendLastPsn } from '../../../src/winmor/arq/moves.js';
import { withSession } from '../../../src/winmor/arq/state.js';
import { allRules } from '../../../src/winmor/arq/step.js';
import { runModel } from './model.js';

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
