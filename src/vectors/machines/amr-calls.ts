// The calls that the AMR vectors with memory are made from, and what the network does to each.
import { z } from 'zod';
import type { Frame } from '../../amr/frame-types.js';
import type { CommonPacketizerOptions } from '../../amr/packetizer.js';
import type { Random } from '../../core/random.js';
import { randomFrame } from '../codecs/amr-frames.js';

const flag = z.boolean().optional();
const number = z.number().optional();
const sender = {
  payloadType: number.describe('default 96'),
  ssrc: number,
  sequence: number.describe('of the first packet'),
  timestamp: number.describe('of the first frame'),
  framesPerPacket: number.describe('new frames of each channel in a packet; default 1'),
  repeat: number.describe('earlier frames that a packet carries again'),
  modeRequest: number,
};

/** What both ends of an RFC 4867 call agree on. */
export const rfcLayout = z.strictObject({
  wideband: flag,
  octetAlign: flag,
  crc: flag,
  robustSorting: flag,
  interleaving: number.describe('the most slots in an interleaving group'),
  channels: number.describe('1 to 6'),
});
/** The options of the two packetizers. */
export const rfcSender = rfcLayout.extend(sender);
export const draftSender = z.strictObject({
  ...sender,
  repeatOctets: number.describe('the bytes that repeats are cut to'),
  parityDepth: number.describe('DEPTH'),
  parityOctets: number.describe('R_LEN; default: the longest frame that is covered'),
  defaultParity: flag.describe('parity without R_LEN and DEPTH'),
});

/** A call as it is sent, and some ways in which it arrives. */
export interface Call<Options> {
  readonly note: string;
  readonly options: Options;
  readonly frames: readonly Frame[];
  /** By what went wrong: the packets that come, by their place among those sent. */
  readonly arrivals: Readonly<Record<string, readonly number[]>>;
}

type Arrivals = Call<unknown>['arrivals'];

/** Gives the maker of a format's calls, which draws their frames and their first RTP numbers. */
function callsOf<Options extends { wideband?: boolean; sequence?: number }>(random: Random) {
  return (note: string, options: Options, types: readonly number[], arrivals: Arrivals = {}): Call<Options> => {
    const word = (): number => random.integer(0, 0x7fffffff);
    const numbers = { ssrc: word(), sequence: random.integer(0, 0xffff), timestamp: word() };
    const frames = types.map((type) => randomFrame(random, type, options.wideband));
    return { note, options: { ...numbers, ...options }, frames, arrivals };
  };
}

const times = (count: number, type: number): number[] => new Array<number>(count).fill(type);
const allBut = (count: number, ...lost: number[]): number[] =>
  Array.from({ length: count }, (_, i) => i).filter((i) => !lost.includes(i));
/** A talkspurt, a pause as 3GPP TS 26.093 times it, and another talkspurt: nine packets of one frame. */
const pause = (mode: number, noise = 8): number[] => [
  ...times(3, mode),
  noise,
  15,
  15,
  noise,
  ...times(7, 15),
  noise,
  15,
  ...times(3, mode),
];

/** What both formats can do. */
function commonCalls(random: Random): Call<CommonPacketizerOptions>[] {
  const call = callsOf<CommonPacketizerOptions>(random);
  const mode = (): number => random.integer(0, 7);
  const damaged = call('a damaged frame', {}, times(3, mode()), { 'it stays damaged': [0, 1, 2] });
  return [
    call('one frame in a packet', {}, times(4, mode()), {
      'one lost': [0, 1, 3],
      'reordered, with a copy': [1, 0, 3, 1, 2],
    }),
    call('both numbers wrap', { sequence: 0xfffe, timestamp: 2 ** 32 - 480 }, times(6, mode()), {
      'reordered and lost across the wrap': [0, 2, 1, 5, 4],
    }),
    call('a pause, and the marker after it', {}, pause(mode()), {
      'nothing lost': allBut(9),
      'comfort noise lost': allBut(9, 4),
    }),
    call('three frames in a packet', { framesPerPacket: 3, modeRequest: mode() }, Array.from({ length: 11 }, mode), {
      'one lost, and the last comes first': [3, 0, 2],
    }),
    call('each frame is repeated twice', { repeat: 2 }, Array.from({ length: 8 }, mode), {
      'two lost in a row come back': allBut(8, 3, 4),
      'of three lost in a row, two come back': allBut(8, 2, 3, 4),
    }),
    { ...damaged, frames: damaged.frames.map((frame, i) => ({ ...frame, quality: i !== 1 })) },
  ];
}

/** One round of calls in RFC 4867. */
export function rfcCalls(random: Random): Call<z.infer<typeof rfcSender>>[] {
  const call = callsOf<z.infer<typeof rfcSender>>(random);
  const mode = (): number => random.integer(0, 7);
  return [
    ...commonCalls(random),
    call('wideband counts 320 a frame', { wideband: true, octetAlign: true }, pause(8, 9), {
      'the first speech after the pause lost': allBut(9, 6),
    }),
    call('no data between frames is sent, and at the end is not', { framesPerPacket: 5 }, [7, 8, 15, 8, 15, 8, 7], {
      reordered: [1, 0],
    }),
    call('interleaving', { interleaving: 6, framesPerPacket: 2 }, Array.from({ length: 12 }, mode), {
      reordered: [2, 0, 3, 1, 5, 4],
      'a lost packet leaves holes apart': allBut(6, 1),
    }),
    call('two channels', { channels: 2, crc: true, robustSorting: true }, Array.from({ length: 8 }, mode), {
      'one lost, and reordered': [0, 3, 2],
    }),
  ];
}

/** One round of calls in the 2000 draft. */
export function draftCalls(random: Random): Call<z.infer<typeof draftSender>>[] {
  const call = callsOf<z.infer<typeof draftSender>>(random);
  const mode = (): number => random.integer(0, 7);
  return [
    ...commonCalls(random),
    call('repeats that are cut short', { repeat: 1, repeatOctets: 6 }, times(4, mode()), {
      'the whole frame wins, though it comes second': [0, 2, 1, 3],
    }),
    call('parity of depth 3', { parityDepth: 3 }, times(10, mode()), {
      'a burst of three comes back': allBut(10, 3, 4, 5),
      'of a burst of four, the last three come back': allBut(10, 2, 3, 4, 5),
      'a late packet completes the equations': [0, 1, 2, 8, 6, 9, 7],
    }),
    call('short frames are filled from the one before', { parityDepth: 2, parityOctets: 31 }, [7, 7, 0, 2, 7, 0, 5], {
      'two lost in a row come back': allBut(7, 2, 3),
    }),
    call('parity over the first bytes', { parityDepth: 3, parityOctets: 2 }, times(5, mode())),
    call('parity without lengths', { defaultParity: true }, times(6, mode()), { 'one lost comes back': allBut(6, 3) }),
    call('depth 1 in a pause', { parityDepth: 3 }, pause(mode()), {
      'the comfort noise that ends speech comes back': allBut(9, 3),
      'the first speech after the pause comes back': allBut(9, 6),
    }),
    call('parity counts frames, not packets', { parityDepth: 2, framesPerPacket: 2 }, times(8, mode()), {
      'a lost packet comes back': allBut(4, 1),
    }),
  ];
}
