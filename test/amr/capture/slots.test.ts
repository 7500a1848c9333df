// The three clocks: sequence numbers, timestamps and capture time.
import { describe, expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { framesOf, range, steady } from '../../support/amr.js';
import { byTime, call, EPOCH, edit, extract, sdp } from '../../support/capture.js';

const speech = steady(100);
const packets = call(speech);
const pause = (slots: number) => framesOf(new Array(slots).fill(15));
const held = (slots: number) => speech.toSpliced(50, 0, ...pause(slots));
const dtx = framesOf([...'77777777778ff8fffffff8fff'.repeat(4), '7'].map((type) => Number.parseInt(type, 16)));
const withoutClock = (list) => edit(list, () => ({ time: 0 }));

describe.each([
  ['stand still', () => 5],
  ['step by -1', (_, i: number) => -i],
  ['count 80 for a frame', (timestamp: number) => timestamp / 2],
  ['count 960 for a frame', (timestamp: number) => timestamp * 6],
  ['count 1 for a frame', (timestamp: number) => timestamp / 160],
])('timestamps that %s', (words, fault) => {
  test.each([
    ['plain speech', speech, {}],
    ['pauses', dtx, {}],
    ['two frames in a packet', speech, { framesPerPacket: 2 }],
    ['repeats', speech, { repeat: 1 }],
    ['two channels', speech, { channels: 2 }],
  ])('with %s', async (_, frames, options) => {
    const faulty = edit(call(frames, options), ({ timestamp }, i) => ({ timestamp: fault(timestamp, i) }));
    const found = await extract(faulty);
    expect(found.frames).toEqual([frames]);
    expect(found.streams[0].tracks[0].channels).toBe(options.channels ?? 1);
    expect(found.words).toContain(words);
  });
});

test('a stuck timestamp does not make repeats of frames that are all the same', async () => {
  const same = new Array(100).fill(speech[0]);
  expect(await extract(edit(call(same), () => ({ timestamp: 0 })))).toMatchObject({
    frames: [same],
    codes: ['timestamps'],
  });
});

test('with no clock to agree, payloads of one length are not taken for AMR unless SDP or an option says so', async () => {
  const stuck = withoutClock(edit(packets, () => ({ timestamp: 0 })));
  expect(await extract(stuck)).toMatchObject({ frames: [], codes: ['unproved', 'no-amr'] });
  expect((await extract(stuck, { reading: { packing: 'bandwidth-efficient' } })).frames).toEqual([speech]);
  expect((await extract([sdp('RTP/AVP 96\na=rtpmap:96 AMR/8000'), ...stuck])).frames).toEqual([speech]);
});

test.each([800, 16_000, 2_400_000, 1e9, -800, -1e9])('a jump of %i with no pause leaves none', async (jump) => {
  const found = await extract(edit(packets, ({ timestamp }) => ({ timestamp: timestamp + jump }), 50));
  expect(found).toMatchObject({ frames: [speech], codes: ['timestamps'] });
});

const jumped = (list, slots: number, at: number, fields = {}) =>
  edit(list, ({ timestamp }, i) => ({ timestamp: timestamp + 160 * slots, ...(i === at && fields) }), at);
const jittered = (list, most: number) =>
  byTime(edit(list, ({ time }, i) => ({ time: time + most * createRandom(i).float() })));

test.each([
  ['one slot', jumped(packets, 1, 50)],
  ['a marker', jumped(packets, 10, 50, { marker: true })],
  ['jitter', jittered(jumped(packets, 4, 50), 0.03)],
  ['repeats, so that it leaves no gap', jumped(call(speech, { repeat: 2 }), 2, 50)],
])('a short jump within speech is taken out, with %s', async (_, sent) => {
  const found = await extract(sent);
  expect(found).toMatchObject({ frames: [speech], codes: ['timestamps'] });
  expect(found.words).toContain('jump 1 time: at 1 s');
});

test('a short jump in a pause, which a faster route would look like, is told and stays', async () => {
  const sent = call(dtx);
  const at = sent.findIndex(({ timestamp }) => timestamp === 50 * 160);
  const found = await extract(jittered(jumped(sent, 5, at), 0.005));
  expect(found.frames).toEqual([dtx.toSpliced(50, 0, ...pause(5))]);
  expect(found.words).toContain('packets come 0.1 s earlier');
});

test('a jump within a stall is told', async () => {
  const stall = ({ time }) => ({ time: time > EPOCH + 0.8 ? Math.max(time, EPOCH + 1.4) : time });
  expect((await extract(edit(jumped(packets, 10, 50), stall))).codes).toEqual(['timestamps']);
});

test('timestamps that run twice too fast from the middle on, or under a marker on every packet, leave no gaps', async () => {
  const half = edit(packets, ({ timestamp }) => ({ timestamp: 2 * timestamp - 8000 }), 50);
  const marked = edit(packets, ({ timestamp }) => ({ timestamp: 2 * timestamp, marker: true }));
  for (const sent of [half, marked])
    expect(await extract(sent)).toMatchObject({ frames: [speech], codes: ['timestamps'] });
  const repeating = edit(call(speech, { repeat: 1 }), ({ timestamp }) => ({ timestamp: 2 * timestamp - 9440 }), 60);
  for (const sent of [half, repeating])
    expect((await extract(withoutClock(sent))).words).toContain('run faster than its frames');
});

test('two channels under timestamps that run twice too fast are told, with the option that reads them', async () => {
  const sent = edit(call(speech, { channels: 2 }), ({ timestamp }) => ({ timestamp: 2 * timestamp }));
  expect((await extract(sent)).words).toContain('--channels 2');
  expect((await extract(sent, { reading: { channels: 2 } })).frames).toEqual([speech]);
});

test('timestamps that leave out the pauses of DTX get them back', async () => {
  const found = await extract(edit(call(dtx), (_, i) => ({ timestamp: 160 * i })));
  expect(found).toMatchObject({ frames: [dtx], codes: ['timestamps'] });
});

test('an unmarked hold of under a second, which a longer route would look like, is told', async () => {
  const found = await extract(edit(packets, ({ time }) => ({ time: time + 0.6 }), 50));
  expect(found.frames).toEqual([speech]);
  expect(found.words).toContain('packets come 0.6 s later');
});

test.each([
  [5, true],
  [25, true],
  [1500, true],
  [100, false],
])('a hold of %i slots with frozen timestamps is as long as the capture shows; marker %s', async (slots, marker) => {
  const found = await extract(
    edit(packets, ({ time }, i) => ({ time: time + slots / 50, marker: marker && i === 50 }), 50),
  );
  expect(found).toMatchObject({ frames: [held(slots)], codes: ['timestamps'] });
});

test('one wild timestamp moves nothing, even with no capture clock', async () => {
  for (const timestamp of [1e6, -1e6]) {
    const found = await extract(withoutClock(edit(packets, () => ({ timestamp }), 50, 51)));
    expect(found).toMatchObject({ frames: [speech], codes: ['timestamps'] });
  }
});

test.each([
  ['jitter of 0.4 s', ({ time }, i: number) => time + 0.4 * createRandom(i).float()],
  ['a stall of 1.5 s', ({ time }) => (time > EPOCH + 0.3 ? Math.max(time, EPOCH + 1.8) : time)],
  ['a stall at the very end', ({ time }) => (time > EPOCH + 1.5 ? EPOCH + 5 : time)],
  ['a longer route', ({ time }) => (time > EPOCH + 0.9 ? time + 0.25 : time)],
  ['a clock that runs 5% slow', ({ time }) => EPOCH + (time - EPOCH) * 0.95],
  ['a queue that fills and drains', ({ time }) => time + 0.1 * Math.sin((time - EPOCH) * 1.5)],
  ['a replay at ten times the speed', ({ time }) => EPOCH + (time - EPOCH) / 10],
  ['a replay at a third of the speed', ({ time }) => EPOCH + (time - EPOCH) * 3],
  ['a conversion with a packet every 20 ms', (_, i: number) => EPOCH + 0.02 * i],
  ['a conversion with a packet every second', (_, i: number) => EPOCH + i],
])('%s changes nothing', async (_, clock) => {
  for (const frames of [speech, dtx]) {
    const found = await extract(byTime(edit(call(frames), (packet, i) => ({ time: clock(packet, i) }))));
    expect(found).toMatchObject({ frames: [frames], codes: [] });
  }
});

test.each([1, 30])('a conversion in which %i lost packets take no time is no jump', async (count) => {
  const sent = edit(call(steady(400)).toSpliced(200, count), (_, i) => ({ time: EPOCH + 0.02 * i }));
  const found = await extract(sent);
  expect([found.codes, found.frames[0].length]).toEqual([[], 400]);
});

test('a conversion that hides a single short pause, and a radio schedule that a pause shifts, are no jump', async () => {
  const frames = speech.toSpliced(50, 0, ...framesOf([8, 15, 15, 15, 15]));
  const converted = edit(call(frames), (_, i) => ({ time: EPOCH + 0.02 * i }));
  const scheduled = edit(call(frames, { framesPerPacket: 2 }), ({ time }, i) => ({ time: time + (i < 26 ? 0.02 : 0) }));
  for (const sent of [converted, scheduled]) expect(await extract(sent)).toMatchObject({ frames: [frames], codes: [] });
});

test('a long pause is filled, and told only if no clock confirms it or it is past the limit', async () => {
  const sent = call(held(500));
  expect(await extract(sent)).toMatchObject({ frames: [held(500)], codes: [] });
  expect(await extract(withoutClock(sent))).toMatchObject({ frames: [held(500)], codes: ['pause'] });
  expect(await extract(sent, { maxPauseMs: 9000 })).toMatchObject({ frames: [speech], codes: ['pause'] });
});

test('wild timestamps cannot make hours of filler', async () => {
  const wild = withoutClock(edit(packets, ({ timestamp }, i) => ({ timestamp: timestamp + 400_000 * (i >> 2) })));
  const { streams } = await extract(wild, { maxPauseMs: 60_000 });
  expect(streams[0].tracks[0].frames).toBeLessThanOrEqual(3000 + 51 * 100);
});

test('repeats in packets of their own are copies, and stand in for a lost packet', async () => {
  const twice = range(0, 100).flatMap((i) => (i < 3 ? [packets[i]] : [packets[i], packets[i - 3]]));
  const numbered = edit(twice, (_, i) => ({ sequence: i, time: EPOCH + 0.01 * i }));
  const found = await extract(numbered.toSpliced(41, 1));
  expect(found).toMatchObject({ frames: [speech], codes: [], used: 100, copies: 96 });
  expect(found.streams[0].tracks[0]).toMatchObject({ received: 99, recovered: 1 });
});

test.each([
  ['jump ahead', ({ sequence }) => sequence + 20_000],
  ['go back a little', ({ sequence }) => sequence - 10],
  ['stand still', () => 50],
])('sequence numbers that %s lose no frame', async (_, fault) => {
  const found = await extract(edit(packets, (packet) => ({ sequence: fault(packet) }), 50));
  expect(found).toMatchObject({ frames: [speech], codes: ['sequence'] });
});

test('a clip that is played three times with the same numbers is kept three times', async () => {
  const rounds = range(0, 3).flatMap((round) => edit(packets, ({ time }) => ({ time: time + 2 * round })));
  const found = await extract(rounds.flatMap((packet) => [packet, packet]));
  expect(found).toMatchObject({ frames: [[...speech, ...speech, ...speech]], used: 300, copies: 300 });
  expect(found.codes).toContain('replay');
});

test('a clip that is too short to prove a replay is kept once, and told', async () => {
  const rounds = range(0, 5).flatMap((round) => edit(packets.slice(0, 10), ({ time }) => ({ time: time + round / 5 })));
  expect(await extract(rounds)).toMatchObject({ frames: [speech.slice(0, 10)], codes: ['replay'] });
});

test('captures that are joined out of order, and a second sender on the same addresses, are named', async () => {
  const long = call(steady(700));
  expect((await extract([...long.slice(600), ...long.slice(0, 600)])).words).toContain('joined out of order');
  expect((await extract(byTime(packets, call(steady(100, 5), { start: 0.01 })))).codes).toContain('shared-ssrc');
});

test('a capture that is merged with a late copy of itself, or appended to itself, is no replay', async () => {
  for (const both of [
    byTime(
      packets,
      edit(packets, ({ time }) => ({ time: time + 1 })),
    ),
    [...packets, ...packets],
  ])
    expect(await extract(both)).toMatchObject({ frames: [speech], codes: [], copies: 100 });
});

test('a packet that comes after the delay is left out and told', async () => {
  const late = packets.toSpliced(10, 1).toSpliced(60, 0, packets[10]);
  expect(await extract(late)).toMatchObject({ frames: [speech], codes: [] });
  const found = await extract(late, { delayMs: 200 });
  expect(found).toMatchObject({ frames: [speech.with(10, pause(1)[0])], codes: ['late'], leftOut: { late: 1 } });
});
