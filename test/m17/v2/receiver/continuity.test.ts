import { expect, test } from 'vitest';
import { concatBytes } from '../../../../src/core/bytes.js';
import { createRandom } from '../../../../src/core/random.js';
import { scramble } from '../../../../src/m17/index.js';
import { createReceiver } from '../../../../src/m17/v2/index.js';
import { hearAll, named, noisySymbols, speechIn } from '../../../support/m17-air.js';
import { bentStream, inOrder, swapBytes } from '../../../support/m17-bent.js';

const speech = createRandom(1).bytes(16 * 40);
const hear = (frames, options = {}) => hearAll(createReceiver(options), concatBytes(frames));
const story = (events) =>
  events
    .filter(({ event, warning }) => warning || !['frame', 'voice'].includes(event))
    .map((each) => each.warning ?? each.reason ?? each.event);
const wild = createRandom(2);

const BENT = [
  ['swapped with their flag', { wordOf: (i, last) => swapBytes(inOrder(i, last)) }, 'swapped'],
  ['swapped before their flag is set', { wordOf: (i, last) => inOrder(swapBytes(i), last) }, 'swapped'],
  ['stuck at 0', { wordOf: (_, last) => inOrder(0, last) }, 'stays at 0'],
  ['stuck halfway', { wordOf: (i, last) => inOrder(Math.min(i, 20), last) }, 'stays at 20'],
  ['wrapping at 12', { wordOf: (i, last) => inOrder(i % 12, last) }, 'from 11 to 0'],
  [
    'wrapping at 16, and the LICH counter with them',
    { wordOf: (i, last) => inOrder(i % 16, last), counterOf: (_, number) => number % 6 },
    'from 15 to 0',
  ],
  ['going up by two', { wordOf: (i, last) => inOrder(2 * i, last) }, 'goes from'],
  ['going down', { wordOf: (i, last) => inOrder(1000 - i, last) }, 'goes from'],
  ['of random bits, end flag and all', { wordOf: () => wild.integer(100, 0xff00) }, 'goes from'],
];

test.each(BENT)('frame numbers %s are one call, clean or in noise, and are told of once', (_, bend, warning) => {
  const wire = concatBytes(bentStream(speech, bend));
  for (const input of [wire, noisySymbols(createRandom(3), wire, 0.55)]) {
    const events = hearAll(createReceiver(), input);
    expect(story(events)).toEqual(['setup', expect.stringContaining(warning), 'sender']);
    expect(speechIn(events)).toEqual(speech);
  }
});

test.each(BENT)('so they are after a late start: %s', (_, bend) => {
  const events = hear(bentStream(speech, bend).slice(2 + 7));
  expect([named(events, 'setup').length, named(events, 'end').length, named(events, 'gap')]).toEqual([1, 1, []]);
  expect(speechIn(events)).toEqual(speech.subarray(16 * 7));
});

test.each([[(i, last) => swapBytes(inOrder(i, last))], [(i, last) => inOrder(swapBytes(i) & 0x7fff, last)]])(
  'swapped numbers keep the keystream in step past 128, which falls on the end flag: %#',
  (wordOf) => {
    const long = createRandom(4).bytes(16 * 270);
    const frames = bentStream(scramble(long, { bits: 8, seed: 9 }), { wordOf, type: 5 | (1 << 3) });
    const events = hear(frames.slice(0, -1), { scramblerSeed: 9 });
    expect(named(events, 'voice').map(({ number }) => number)).toEqual([...new Array(270).keys()]);
    expect([speechIn(events), events.at(-1).reason]).toEqual([long, 'sender']);
  },
);

test('a swapped stream can be joined where every frame seems to be the last', () => {
  const long = createRandom(5).bytes(16 * 150);
  const events = hear(bentStream(long, { wordOf: (i, last) => swapBytes(inOrder(i, last)) }).slice(2 + 130));
  expect([speechIn(events), named(events, 'end').length]).toEqual([long.subarray(16 * 130), 1]);
});

test('a fade in a stream with stuck numbers is a gap as long as the time shows', () => {
  const frames = bentStream(speech, { wordOf: () => 7 }).fill(new Uint8Array(48), 20, 23);
  expect(named(hear(frames), 'gap').map(({ missing }) => missing)).toEqual([3]);
});

test('frames that a recording dropped are a gap, and nothing odd', () => {
  for (const missing of [1, 6, 11]) {
    const events = hear(bentStream(speech).toSpliced(12, missing));
    expect(story(events)).toEqual(['setup', 'gap', 'sender']);
    expect(named(events, 'gap')).toEqual([{ event: 'gap', number: 10, missing }]);
  }
});

test.each([
  ['another source', { source: 'N0CALL' }, []],
  ['another destination', { destination: 'W1AW' }, []],
  ['other timing', {}, [new Uint8Array(5)]],
])('a jump to %s is another call, from its first frame on', (_, fields, pause) => {
  const events = hear([...bentStream(speech).slice(0, 2 + 24), ...pause, ...bentStream(speech, fields).slice(2)]);
  expect(story(events)).toEqual(['setup', 'replaced', 'setup', 'sender']);
  expect(speechIn(events.slice(events.findIndex(({ reason }) => reason)))).toEqual(speech);
});
