import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addedRules } from '../../../src/winmor/arq/additions.js';
import { CLIENT, SERVER } from './air.js';
import {
  ACK_ALL,
  ack,
  BREAK,
  brief,
  CONNECT,
  connecting,
  DISCONNECT,
  data,
  disconnected,
  disconnecting,
  IDLE,
  idle,
  irs,
  irsModeShift,
  iss,
  issModeShift,
  lastPsn,
  PAYLOAD,
  probe,
  REQUEST,
  waiting,
} from './probe.js';

test('every addition has a test named for it', () => {
  const ids = addedRules().map(({ id }) => id);
  const names = readFileSync(new URL(import.meta.url), 'utf8').matchAll(/test\('rule ([a-z-]+):/g);
  expect([...names].map(([, id]) => id)).toEqual(ids);
});

describe('connecting', () => {
  test('rule online: the station answers again', () => {
    const link = disconnected();
    link.give({ event: 'offline' });
    expect(link.give({ event: 'online' })).toMatchObject({ rules: ['online'], phase: 'disconnected' });
    expect(link.hear(CONNECT).sent).toEqual(IDLE);
  });

  test('rule offline: the station neither sends nor receives', () => {
    const link = disconnected();
    expect(link.give({ event: 'offline' })).toMatchObject({ rules: ['offline'], phase: 'offline', reports: [] });
    expect(link.hear(CONNECT)).toMatchObject({ phase: 'offline', sent: undefined });
    expect(() => link.give({ event: 'connect', target: CLIENT })).toThrow('but is offline');
  });

  test('rule offline-in-session: the session ends without a word', () => {
    const link = iss(100);
    const reports = [{ reason: 'aborted', complete: false }];
    expect(link.give({ event: 'offline' })).toMatchObject({ rules: ['offline-in-session'], sent: undefined, reports });
    expect(link.wait().rules).toEqual([]);
    expect(disconnecting().give({ event: 'offline' }).phase).toBe('offline');
  });

  test('rule wait: with waitForClear a call waits, and says why', () => {
    const link = probe({ callsign: CLIENT, waitForClear: true });
    const reports = [{ event: 'waiting', cause: 'listening' }];
    expect(link.give({ event: 'connect', target: SERVER })).toEqual({
      rules: ['wait'],
      phase: 'waiting',
      sent: undefined,
      reports,
    });
    expect(link.wait()).toMatchObject({ rules: ['call'], phase: 'connecting', sent: CONNECT });
  });

  test('rule still-busy: each new cause is reported once', () => {
    const link = waiting();
    link.wait(1);
    for (const [event, cause] of [
      [{ event: 'busy' }, 'signal'],
      [{ event: 'error' }, 'winmor'],
    ]) {
      link.give(event);
      expect(link.wait()).toMatchObject({
        rules: ['still-busy'],
        phase: 'waiting',
        reports: [{ event: 'waiting', cause }],
      });
      link.give(event);
      expect(link.wait(1).rules).toEqual([]);
    }
  });

  test('rule wait-aborted: an abort ends the wait, even on a channel that has just cleared', () => {
    const link = waiting({ morseId: true });
    link.give({ event: 'abort' });
    expect(link.give({ event: 'tick', now: 10 })).toMatchObject({
      rules: ['wait-aborted'],
      phase: 'disconnected',
      sent: undefined,
      reports: [{ reason: 'aborted' }],
    });
  });

  test('rule never-clear: the station gives up without a word on the air', () => {
    for (const [options, seconds] of [
      [{}, 300],
      [{ busyTimeout: 40, morseId: true }, 40],
    ]) {
      const link = waiting(options);
      link.write(10);
      for (let now = 1; now < seconds; now++) {
        expect(link.give({ event: 'tick', now }).phase).toBe('waiting');
        link.give({ event: 'busy' });
      }
      expect(link.give({ event: 'tick', now: seconds })).toEqual({
        rules: ['never-clear'],
        phase: 'disconnected',
        sent: undefined,
        reports: [
          { event: 'disconnected', reason: 'busy', complete: false, written: 10, acknowledged: 0, received: 0 },
        ],
      });
    }
  });

  test('rule call: the command sends a connect request', () => {
    const result = probe({ callsign: 'n0call-0' }).give({ event: 'connect', target: 'ab1cd-15' });
    expect(result).toMatchObject({ rules: ['call'], phase: 'connecting', sent: CONNECT });
  });

  test('rule call-aborted: an abort ends the calling', () => {
    const link = connecting();
    link.give({ event: 'abort' });
    expect(link.wait()).toMatchObject({
      rules: ['call-aborted'],
      phase: 'disconnected',
      reports: [{ reason: 'aborted' }],
    });
  });

  test('rule undetected-call: a call is answered though its pilot went unnoticed', () => {
    expect(disconnected().hear(CONNECT, false)).toMatchObject({ rules: ['undetected-call', '4.1'], sent: IDLE });
  });

  test('rule crossed-calls: the lower callsign answers', () => {
    const lower = disconnected();
    lower.give({ event: 'connect', target: CLIENT });
    expect(lower.hear(CONNECT)).toMatchObject({ rules: ['crossed-calls', '4.1'], phase: 'idle', sent: IDLE });
    expect(connecting().hear({ kind: 'connect', caller: SERVER, target: CLIENT }).phase).toBe('connecting');
    // A station that has not called yet answers whatever its callsign, but only the station that its data is for.
    expect(waiting().hear({ kind: 'connect', caller: SERVER, target: CLIENT })).toMatchObject({
      phase: 'idle',
      sent: IDLE,
    });
    expect(waiting().hear({ kind: 'connect', caller: 'W1AW', target: CLIENT }).phase).toBe('waiting');
  });

  test('rule peer-calls-again: one call is stale, but a second starts a new session with new PSNs', () => {
    const link = irs();
    expect(link.hear(CONNECT)).toMatchObject({ phase: 'irs', sent: undefined });
    link.hear(data(4, 5, 6));
    expect(link.hear(CONNECT).phase).toBe('irs');
    const reports = [{ event: 'disconnected', reason: 'restarted', received: 6 }, { event: 'connected' }];
    expect(link.hear(CONNECT)).toMatchObject({ rules: ['peer-calls-again', '4.1'], sent: IDLE, reports });
    expect(link.hear(data(1, 2, 3)).reports).toEqual([{ event: 'data', data: Uint8Array.of(1, 2, 3) }]);
  });

  test("two calls restart a session in which this station called or sent data, but not a fresh one or another's", () => {
    const sent = iss(72);
    sent.hear(ACK_ALL);
    const received = irs();
    received.hear(IDLE);
    const twice = (link, call) => [link.hear(call).rules[0], link.hear(call).rules[0]];
    expect(twice(sent, CONNECT)).toEqual([undefined, 'peer-calls-again']);
    expect(twice(received, CONNECT)).toEqual([undefined, 'peer-calls-again']);
    expect(twice(idle({ caller: true }), { kind: 'connect', caller: SERVER, target: CLIENT })).toEqual([
      undefined,
      'peer-calls-again',
    ]);
    expect(twice(idle(), CONNECT)).toEqual(['1.1', '1.1']);
    expect(twice(irs(), { ...CONNECT, caller: 'W1AW' })).toEqual([undefined, undefined]);
  });

  test('rule other-session: a known PSN with other contents ends the session, unacknowledged', () => {
    const link = irs();
    const result = link.hear({ ...data(), blocks: [{ psn: 1, data: Uint8Array.of(9) }, undefined, undefined] });
    expect(result).toMatchObject({ rules: ['other-session'], phase: 'disconnecting', sent: DISCONNECT });
    expect(link.hear(ack(0)).reports).toMatchObject([{ reason: 'restarted' }]);
  });
});

describe('taking turns', () => {
  test('rule data-in-idle: data or a request makes the station the receiver', () => {
    expect(idle().hear(data(1, 2, 3))).toMatchObject({ rules: ['data-in-idle', '6.1'], phase: 'irs', sent: ACK_ALL });
    expect(idle().hear(REQUEST)).toMatchObject({ rules: ['data-in-idle', '6.3'], sent: lastPsn(0) });
  });

  test('rule idle-in-doubt: after any loss an idle draws the last PSN, until the sender asks for it', () => {
    const link = irs(data(1, 2, undefined));
    link.hear(data(0, 0, 3));
    for (let i = 0; i < 2; i++)
      expect(link.hear(IDLE)).toMatchObject({ rules: ['idle-in-doubt'], phase: 'irs', sent: lastPsn(3) });
    link.hear(REQUEST);
    expect(link.hear(IDLE).sent).toEqual(IDLE);
  });

  test('rule idle-in-irs: an idle is treated as in IDLE', () => {
    expect(irs().hear(IDLE)).toMatchObject({ rules: ['idle-in-irs', '1.2'], phase: 'idle', sent: IDLE });
    const link = irs();
    link.write(10);
    expect(link.hear(IDLE)).toMatchObject({ rules: ['idle-in-irs', '1.3'], phase: 'iss' });
  });

  test('rule turn-after-shift: a station with data takes the turn that rule 7.2 would give back', () => {
    const link = irsModeShift();
    link.write(10);
    expect(link.hear(IDLE)).toMatchObject({ rules: ['turn-after-shift', '1.3'], phase: 'iss' });
  });

  test('rule send-break: a break replaces each ACK until the sender stops', () => {
    const link = irs();
    link.give({ event: 'break' });
    for (let i = 0; i < 2; i++)
      expect(link.hear(data(4, 5, 6))).toEqual({ rules: ['send-break'], phase: 'irs', sent: BREAK, reports: [] });
    expect(link.hear(IDLE).sent).toEqual(IDLE);
    expect(link.hear(data(4, 5, 6)).sent).toEqual(ACK_ALL);
  });

  test('a break outlasts the last-PSN exchange that a doubt puts before it', () => {
    const link = irs(data(1, undefined, 3));
    link.give({ event: 'break' });
    link.write(10);
    const answers = [data(4, 2, 5), IDLE, REQUEST, data(2, 3, 4), IDLE].map((frame) => link.hear(frame).sent);
    expect(answers).toMatchObject([BREAK, lastPsn(1), lastPsn(1), BREAK, { kind: 'data' }]);
  });

  test('rule break: the sender offers the turn, and later goes on where it stopped', () => {
    const link = iss(1000);
    link.hear(ack(0x0140));
    expect(link.hear(BREAK)).toMatchObject({ rules: ['break'], phase: 'idle', sent: IDLE });
    expect(brief(link.hear(IDLE).sent)).toBe('4psk 4 2 5');
  });

  test('rule both-sending: the answering station gives way, and the caller does not', () => {
    expect(iss(100).hear(data(1, 2, 3))).toMatchObject({ rules: ['both-sending', '6.1'], phase: 'irs', sent: ACK_ALL });
    expect(iss(100).hear(REQUEST)).toMatchObject({ rules: ['both-sending', '6.3'], sent: lastPsn(0) });
    // Who gives way in a session has nothing to do with the callsigns.
    expect(iss(100, { caller: true, callsign: 'AA1A' }).hear(data(1, 2, 3)).phase).toBe('iss');
    expect(iss(100, { caller: true }).hear(data(1, 2, 3))).toMatchObject({ phase: 'iss', sent: undefined });
  });
});

describe('repeats', () => {
  test('rule repeat-call: a call is repeated', () => {
    expect(connecting().wait()).toMatchObject({
      rules: ['repeat-call'],
      sent: CONNECT,
      waited: expect.closeTo(5.08, 1),
    });
  });

  test('rule repeat-idle: an idle is repeated after the long wait, and by any station that has data', () => {
    expect(idle({ caller: true }).wait()).toMatchObject({
      rules: ['repeat-idle'],
      sent: IDLE,
      waited: expect.closeTo(15, 0),
    });
    const link = idle();
    link.write(1);
    expect(link.wait()).toMatchObject({ rules: ['repeat-idle'], sent: IDLE, waited: expect.closeTo(19, 0) });
  });

  test('rule shift-unanswered: a sender that hears no ACK at all goes down the whole ladder', () => {
    const link = iss(4000, { speed: 'auto', caller: true });
    const modes = [];
    for (let i = 0; i < 2; i++) {
      expect(link.waitOut()).toMatchObject({ rules: ['shift-unanswered'], phase: 'iss-mode-shift', sent: REQUEST });
      modes.push(brief(link.hear(lastPsn(0)).sent));
    }
    expect(modes).toEqual(['4fsk 1 2 3', '4fsk 1']);
  });

  test('rule repeat-data: unanswered data is repeated with weak and strong parity in turn', () => {
    const link = iss(1000);
    const repeats = Array.from({ length: 4 }, () => link.wait());
    expect(repeats.map(({ rules }) => rules[0])).toEqual(Array(4).fill('repeat-data'));
    expect(repeats.map(({ sent }) => brief(sent))).toEqual([
      '4psk 1s 2s 3s',
      '4psk 1 2 3',
      '4psk 1s 2s 3s',
      '4psk 1 2 3',
    ]);
    // The answering station stops to listen before each fourth repeat.
    expect(repeats.map(({ waited }) => Math.round(waited))).toEqual([3, 3, 3, 15]);
  });

  test('rule repeat-request: an unanswered request for the last PSN is repeated', () => {
    expect(issModeShift().wait()).toMatchObject({ rules: ['repeat-request'], sent: REQUEST });
  });
});

describe('the last PSN', () => {
  test('rule late-request: an answer that might be misheard as an ACK leaves the receiver in doubt', () => {
    const link = irsModeShift();
    link.wait(5);
    expect(link.hear(REQUEST)).toMatchObject({ rules: ['late-request'], phase: 'irs', sent: lastPsn(3) });
    expect(link.hear(IDLE).rules).toEqual(['idle-in-doubt']);
  });

  test('rule request-again: a repeated request gets the same answer', () => {
    expect(irsModeShift().hear(REQUEST)).toMatchObject({
      rules: ['request-again'],
      phase: 'irs-mode-shift',
      sent: lastPsn(3),
    });
  });

  test('rule unexpected-psn: a surprise counts when it is heard twice, and an impossible PSN never', () => {
    const link = issModeShift();
    for (const psn of [200, 200, 2, 1])
      expect(link.hear(lastPsn(psn))).toMatchObject({ rules: ['unexpected-psn'], sent: REQUEST });
    expect(link.hear(lastPsn(1)).sent.blocks[0]).toEqual({ psn: 2, data: PAYLOAD.slice(24, 24 + 64), parity: 'weak' });
  });

  test('rule resume-shift: a shift that was interrupted comes before any data', () => {
    const link = issModeShift();
    link.hear(data(1, 2, 3));
    expect(link.hear(IDLE)).toMatchObject({
      rules: ['idle-in-irs', 'resume-shift'],
      phase: 'iss-mode-shift',
      sent: REQUEST,
    });
  });

  test('rule past-window: a block too far ahead draws the last PSN', () => {
    expect(irs().hear(data(88, 0, 0)).sent).toEqual(ACK_ALL);
    expect(irs().hear(data(89, 0, 0))).toMatchObject({ rules: ['past-window'], phase: 'irs', sent: lastPsn(3) });
  });

  test('rule psn-disputed: a last PSN that was not asked for undoes a misheard ACK', () => {
    const link = iss(72);
    link.hear(ACK_ALL);
    expect(link.hear(lastPsn(2))).toMatchObject({ rules: ['psn-disputed'], phase: 'iss-mode-shift', sent: REQUEST });
    expect(link.hear(lastPsn(2)).sent.blocks[0]).toMatchObject({ psn: 3, data: PAYLOAD.slice(48, 72) });
    const sending = iss(1000);
    expect(sending.hear(lastPsn(1))).toMatchObject({ rules: ['psn-disputed'], sent: REQUEST });
    expect(brief(sending.hear(lastPsn(1)).sent)).toBe('4psk 2 3 4');
  });
});

describe('disconnecting', () => {
  test('rule close: the station disconnects once the other has declined the turn', () => {
    const link = disconnected();
    link.hear(CONNECT);
    link.give({ event: 'close' });
    expect(link.hear(IDLE).sent).toEqual(IDLE);
    // An idle that comes late is a repeat, from a station that may have missed the offer.
    link.wait(10);
    expect(link.hear(IDLE).sent).toEqual(IDLE);
    expect(link.hear(IDLE)).toMatchObject({ rules: ['close'], phase: 'disconnecting', sent: DISCONNECT });
  });

  test('a receiver that wants to close gives the turn back first', () => {
    const link = irs();
    link.give({ event: 'close' });
    expect([link.hear(IDLE).sent, link.hear(IDLE).sent]).toEqual([IDLE, DISCONNECT]);
  });

  test('rule inactivity: every connected state times out, and an abort does not wait', () => {
    for (const link of [iss(100), irs(), irsModeShift()]) {
      expect(link.waitOut()).toMatchObject({ rules: ['inactivity'], phase: 'disconnecting', sent: DISCONNECT });
    }
    const link = iss(1000);
    link.give({ event: 'abort' });
    expect(link.hear(ACK_ALL).sent).toEqual(DISCONNECT);
    expect(link.hear(ack(0)).reports).toMatchObject([{ reason: 'aborted', complete: false, acknowledged: 72 }]);
  });

  test('rule disconnect: a request is answered in every connected state', () => {
    for (const link of [iss(100), issModeShift(), irs(), irsModeShift()]) {
      expect(link.hear(DISCONNECT)).toMatchObject({
        rules: ['disconnect'],
        phase: 'disconnected',
        sent: ack(0),
        reports: [{ reason: 'peer' }],
      });
    }
    expect(connecting().hear(DISCONNECT)).toMatchObject({ phase: 'connecting', sent: undefined });
  });

  test('rule disconnect-answered: ACK(0) ends the session, and no other ACK does', () => {
    const link = disconnecting();
    expect(link.hear(ACK_ALL).phase).toBe('disconnecting');
    expect(link.hear(ack(0))).toMatchObject({
      rules: ['disconnect-answered'],
      phase: 'disconnected',
      reports: [{ reason: 'closed' }],
    });
  });

  test('rule both-disconnecting: crossed requests end the session', () => {
    expect(disconnecting().hear(DISCONNECT)).toMatchObject({
      rules: ['both-disconnecting'],
      phase: 'disconnected',
      sent: ack(0),
    });
  });
});
