import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { printedRules } from '../../../src/winmor/arq/appendix-c.js';
import { CLIENT, SERVER } from './air.js';
import {
  ACK_ALL,
  ack,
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
  REQUEST,
} from './probe.js';

test('every rule has a test named for it', () => {
  const names = readFileSync(new URL(import.meta.url), 'utf8').matchAll(/test\(.rule ([\d.]+):/g);
  expect([...names].map(([, id]) => id)).toEqual(printedRules().map(({ id }) => id));
});

describe('IDLE', () => {
  test('rule 1.1: a connect request is answered again with the idle of the bandwidth, no repeat', () => {
    const link = idle();
    expect(link.hear(CONNECT)).toEqual({ rules: ['1.1'], phase: 'idle', sent: IDLE, reports: [] });
    expect(link.wait(100).rules).toEqual([]);
    expect(link.hear({ ...CONNECT, caller: 'W1AW' }).sent).toBeUndefined();
  });

  test('rule 1.2: an idle with nothing to send is answered with an idle, no repeat', () => {
    const link = idle();
    expect(link.hear(IDLE)).toMatchObject({ rules: ['1.2'], phase: 'idle', sent: IDLE });
    expect(link.wait(100).rules).toEqual([]);
  });

  test('rule 1.3: an idle with data pending is answered with data', () => {
    const link = idle();
    link.write(30);
    const result = link.hear(IDLE);
    expect(result).toMatchObject({ rules: ['1.3'], phase: 'iss' });
    expect(result.sent.blocks).toEqual([
      { psn: 1, data: PAYLOAD.slice(0, 24), parity: 'weak' },
      { psn: 2, data: PAYLOAD.slice(24, 30), parity: 'weak' },
      { psn: 0, data: new Uint8Array(), parity: 'weak' },
    ]);
  });

  test('rule 1.4: a disconnect request is answered with ACK(0)', () => {
    const reports = [{ event: 'disconnected', reason: 'peer', complete: true }];
    expect(idle().hear(DISCONNECT)).toMatchObject({ rules: ['1.4'], phase: 'disconnected', sent: ack(0), reports });
  });

  test('rule 1.5: inactivity sends a disconnect request, with repeat', () => {
    const link = idle({ timeout: 50 });
    expect(link.wait()).toMatchObject({ rules: ['1.5'], phase: 'disconnecting', sent: DISCONNECT });
    expect(link.state.now).toBeCloseTo(2.9 + 50, 0);
    expect(link.wait().sent).toEqual(DISCONNECT);
    expect(link.hear(ack(0)).reports).toMatchObject([{ reason: 'timeout' }]);
  });

  test('an endless exchange of idles counts as inactivity', () => {
    const link = idle({ timeout: 50 });
    while (link.state.phase === 'idle' && link.state.now < 100) link.hear(IDLE);
    expect(link.state.phase).toBe('disconnecting');
    expect(link.state.now).toBeLessThan(56);
  });
});

describe('DISCONNECTED', () => {
  test('rule 2.1: the pilot of a connect request makes a connection pending', () => {
    expect(disconnected().give({ event: 'detect', kind: 'connect' })).toEqual({
      rules: ['2.1'],
      phase: 'connect-pending',
      sent: undefined,
      reports: [],
    });
    expect(disconnected().give({ event: 'detect', kind: 'data' }).phase).toBe('disconnected');
  });

  test("rule 2.2: the last session's disconnect request is answered with ACK(0)", () => {
    const link = idle();
    link.hear(DISCONNECT);
    expect(link.hear({ ...DISCONNECT, sessionId: 0x3dfa })).toEqual({
      rules: ['2.2'],
      phase: 'disconnected',
      sent: ack(0),
      reports: [],
    });
    expect(link.hear({ ...DISCONNECT, sessionId: 0x3dfb }).sent).toBeUndefined();
    expect(disconnected().hear(DISCONNECT).sent).toBeUndefined();
  });
});

describe('CONNECTING', () => {
  test('rule 3.1: an idle sets the bandwidth and is answered with an idle, with repeat', () => {
    const link = connecting({ bandwidth: 2000 });
    expect(link.hear({ ...IDLE, verified: false }).phase).toBe('connecting');
    const reports = [{ event: 'connected', peer: SERVER, bandwidth: 500 }];
    expect(link.hear(IDLE)).toEqual({ rules: ['3.1'], phase: 'idle', sent: IDLE, reports });
    expect(link.wait().sent).toEqual(IDLE);
  });

  test('rule 3.2: a call times out', () => {
    const link = connecting({ callTimeout: 20 });
    link.write(10);
    const reports = [
      { event: 'disconnected', reason: 'no-answer', complete: false, written: 10, acknowledged: 0, received: 0 },
    ];
    expect(link.waitOut()).toMatchObject({ rules: ['3.2'], phase: 'disconnected', sent: undefined, reports });
    expect(link.state.now).toBeGreaterThanOrEqual(20);
    expect(link.state.now).toBeLessThan(25);
  });
});

describe('CONNECT PENDING', () => {
  test('rule 4.1: a call to this station is answered with the idle of its bandwidth, no repeat', () => {
    for (const [bandwidth, code] of [
      [200, 0],
      [500, 1],
      [1000, 2],
      [2000, 4],
    ]) {
      const link = disconnected({ bandwidth });
      const reports = [{ event: 'connected', peer: CLIENT, bandwidth }];
      expect(link.hear(CONNECT, true)).toEqual({
        rules: ['4.1'],
        phase: 'idle',
        sent: { kind: 'control', code },
        reports,
      });
      expect(link.wait(100).rules).toEqual([]);
    }
  });

  test('rule 4.2: a failed sumcheck or another target goes back to disconnected', () => {
    const back = { rules: ['4.2'], phase: 'disconnected', sent: undefined };
    expect(disconnected().hear({ ...CONNECT, target: 'AB1CD' }, true)).toMatchObject(back);
    for (const end of [(link) => link.give({ event: 'error' }), (link) => link.wait()]) {
      const link = disconnected();
      link.give({ event: 'detect', kind: 'connect' });
      expect(end(link)).toMatchObject(back);
    }
  });
});

describe('DISCONNECTING', () => {
  test('rule 5.1: the request is repeated five times', () => {
    const link = disconnecting();
    for (let i = 0; i < 5; i++)
      expect(link.wait()).toMatchObject({ rules: ['5.1'], phase: 'disconnecting', sent: DISCONNECT });
  });

  test('rule 5.2: then the station disconnects without an answer', () => {
    const link = disconnecting();
    for (let i = 0; i < 5; i++) link.wait();
    expect(link.wait()).toMatchObject({
      rules: ['5.2'],
      phase: 'disconnected',
      sent: undefined,
      reports: [{ reason: 'closed' }],
    });
  });
});

describe('IRS', () => {
  test('rule 6.1: each correct carrier is acknowledged, no repeat', () => {
    const link = irs();
    const reports = [{ event: 'data', data: Uint8Array.of(4, 5) }];
    expect(link.hear(data(4, 5, undefined))).toEqual({ rules: ['6.1'], phase: 'irs', sent: ack(0x0180), reports });
    expect(link.hear(data(undefined, undefined, undefined)).sent).toEqual(ack(0));
    expect(link.wait(100).rules).toEqual([]);
  });

  test('rule 6.2: data with a poor match to the ID is not answered', () => {
    for (const foreign of [{ matchesSession: false }, { sessionId: 1 }]) {
      expect(irs().hear({ ...data(4, 5, 6), ...foreign })).toEqual({
        rules: ['6.2'],
        phase: 'irs',
        sent: undefined,
        reports: [],
      });
    }
  });

  test('rule 6.3: a request is answered with the top bit and the last PSN in order', () => {
    const link = irs(data(1, undefined, 3));
    expect(link.hear(REQUEST)).toMatchObject({ rules: ['6.3'], phase: 'irs-mode-shift', sent: ack(0x8001) });
    // The block that was held as PSN 3 is gone.
    expect(link.hear(data(2, undefined, undefined)).reports).toEqual([{ event: 'data', data: Uint8Array.of(2) }]);
  });
});

describe('IRS MODE SHIFT', () => {
  test('rule 7.1: data is acknowledged', () => {
    expect(irsModeShift().hear(data(4, 5, 6))).toMatchObject({ rules: ['7.1'], phase: 'irs', sent: ACK_ALL });
  });

  test('rule 7.2: an idle is answered with an idle, no repeat', () => {
    const link = irsModeShift();
    expect(link.hear(IDLE)).toMatchObject({ rules: ['7.2'], phase: 'idle', sent: IDLE });
    expect(link.wait(100).rules).toEqual([]);
  });
});

describe('ISS', () => {
  test('rule 8.1: an ACK draws the next packets, and the strong parity of those that it leaves out', () => {
    const link = iss(1000);
    const result = link.hear(ack(0x0140));
    expect(result).toMatchObject({ rules: ['8.1'], phase: 'iss' });
    expect(brief(result.sent)).toBe('4psk 4 2s 5');
    expect(brief(link.wait().sent)).toBe('4psk 4s 2 5s');
  });

  test('rule 8.2: an ACK that calls for a speed shift draws a request for the last PSN, with repeat', () => {
    const link = iss(4000, { speed: 'auto' });
    expect(link.hear(ACK_ALL)).toMatchObject({ rules: ['8.2'], phase: 'iss-mode-shift', sent: REQUEST });
    expect(link.wait().sent).toEqual(REQUEST);
  });

  test('rule 8.3: the ACK of the last bytes draws an idle, with repeat', () => {
    const link = iss(72);
    expect(link.hear(ACK_ALL)).toMatchObject({ rules: ['8.3'], phase: 'idle', sent: IDLE });
    expect(link.wait().sent).toEqual(IDLE);
  });
});

describe('ISS MODE SHIFT', () => {
  test('rule 9.1: the last PSN draws the data after it, cut for the new mode', () => {
    const result = issModeShift().hear(lastPsn(3));
    expect(result).toMatchObject({ rules: ['9.1'], phase: 'iss' });
    expect(brief(result.sent)).toBe('8psk 4 5 6');
    expect(result.sent.blocks[0].data).toEqual(PAYLOAD.slice(72, 72 + 64));
  });

  test('rule 9.2: the last PSN with nothing left to send draws an idle, with repeat', () => {
    const link = iss(72, { speed: 'auto' });
    link.waitOut();
    link.hear(lastPsn(3));
    expect(link.hear(lastPsn(3))).toMatchObject({ rules: ['9.2'], phase: 'idle', sent: IDLE });
    expect(link.wait().sent).toEqual(IDLE);
  });

  test('rule 9.3: an idle or a failed sumcheck draws the request again', () => {
    const again = { rules: ['9.3'], phase: 'iss-mode-shift', sent: REQUEST };
    expect(issModeShift().hear(IDLE)).toMatchObject(again);
    expect(issModeShift().hear({ ...lastPsn(3), verified: false })).toMatchObject(again);
    const link = issModeShift();
    link.give({ event: 'tick', now: link.state.sent.end + 1.3 });
    expect(link.give({ event: 'error' })).toMatchObject(again);
  });

  test('rule 9.4: inactivity sends a disconnect request, with repeat', () => {
    const link = issModeShift();
    expect(link.waitOut()).toMatchObject({ rules: ['9.4'], phase: 'disconnecting', sent: DISCONNECT });
    expect(link.waitOut().reports).toMatchObject([{ reason: 'timeout', complete: false, acknowledged: 72 }]);
  });
});
