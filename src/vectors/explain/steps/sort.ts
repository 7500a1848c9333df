// The sorting of frames as a stage.
import { concatBytes } from '../../../core/bytes.js';
import { aligned, type Bits, fit, reversed } from '../bit-strings.js';
import type { Piece } from '../field-reader.js';
import type { Step } from '../trace.js';
import { moving, orderOf, scatter } from './permutation.js';

/** How frames are sorted. */
export interface Sorting {
  readonly section: string;
  /** How many bits a frame sends in each turn. */
  readonly unit: number;
  /** The encoder's own sorting. */
  sort(frames: readonly Bits[]): Bits;
  /** The length of each frame on this wire. */
  readonly lengths: readonly number[];
  /** The length of all that comes before them. */
  readonly start: number;
  /** The frames' fields, where the fields do not hold whole frames. Default: each group of fields is a frame. */
  isSorted?(field: Piece): boolean;
}

/** The stage `sort`, in which frames take turns after a header. */
export function sortStep({
  section,
  unit,
  sort,
  lengths,
  start,
  isSorted = ({ group }) => group !== '',
}: Sorting): Step {
  // A mistake in the fields can change the lengths of the frames, so those are taken from the fields.
  const by =
    (change: (frames: Bits[], header: Bits, fields: Piece[][]) => Bits[]) =>
    (input: Bits, fields: readonly Piece[]): Bits => {
      const groups = new Map<string, Piece[]>();
      for (const field of fields.filter(isSorted))
        if (!groups.get(field.group)?.push(field)) groups.set(field.group, [field]);
      const sizes = Array.from(groups.values(), (group) => group.reduce((sum, { bits }) => sum + bits.length, 0));
      const [header, ...frames] = cut(input, [input.length - sizes.reduce((a, b) => a + b, 0), ...sizes]);
      return concatBytes(change(frames, header, [...groups.values()]));
    };
  const after = (change: (frames: Bits[], fields: Piece[][]) => Bits[]): Step['apply'] =>
    by((frames, header, fields) => [header, ...change(frames, fields)]);
  const headersApart = (headers: (some: Bits[]) => Bits, data: (some: Bits[]) => Bits): Step['apply'] =>
    after((frames, fields) => {
      const ends = fields.map(
        (group, i) => frames[i].length - (group.find(({ kind }) => kind === 'data')?.bits.length ?? 0),
      );
      return [
        headers(frames.map((frame, i) => frame.subarray(0, ends[i]))),
        data(frames.map((frame, i) => frame.subarray(ends[i]))),
      ];
    });
  const inTurnsOf =
    (size: number) =>
    (frames: Bits[]): Bits => {
      const turns: Bits[] = [];
      for (let at = 0; frames.some(({ length }) => at < length); at += size)
        turns.push(...frames.map((frame) => frame.subarray(at, at + size)));
      return concatBytes(turns);
    };
  const sizeOf = (frames: Bits[], pick: (...sizes: number[]) => number): number =>
    pick(...frames.map(({ length }) => length));
  const cutTo = (end: (frames: Bits[]) => number): Step['apply'] =>
    after((frames) => [sort(frames.map((frame) => frame.subarray(0, end(frames))))]);
  const otherUnit = unit === 1 ? 8 : 1;
  const mistakes: Readonly<Record<string, Step['apply']>> = {
    [`sorting goes by ${unit === 1 ? 'bytes, not bits' : 'bits, not bytes'}`]: after((frames) => [
      inTurnsOf(otherUnit)(frames),
    ]),
    'sorting takes two turns at a time': after((frames) => [inTurnsOf(2 * unit)(frames)]),
    'sorting takes the last frame first': after((frames) => [sort(frames.toReversed())]),
    'sorting takes the longest frame first': after((frames) => [sort(frames.toSorted((a, b) => b.length - a.length))]),
    'sorting takes the shortest frame first': after((frames) => [sort(frames.toSorted((a, b) => a.length - b.length))]),
    'sorting starts at the end of each frame': after((frames) => [sort(frames.map((frame) => reversed(frame, unit)))]),
    'sorting fills the shorter frames with zeros': after((frames) => [
      sort(frames.map((frame) => fit(frame, sizeOf(frames, Math.max)))),
    ]),
    'sorting drops all after the end of the shortest frame': cutTo((frames) => sizeOf(frames, Math.min)),
    'sorting drops all after the end of the first frame': cutTo((frames) => frames[0].length),
    'sorting drops all after the end of the last frame': cutTo((frames) => frames[frames.length - 1].length),
    'sorting stops at the end of the shortest frame, and the rest follows unsorted': after((frames) => {
      const shortest = sizeOf(frames, Math.min);
      return [sort(frames.map((frame) => fit(frame, shortest))), ...frames.map((frame) => frame.subarray(shortest))];
    }),
    'sorting leaves out the frame headers, which come first': headersApart(concatBytes, sort),
    'sorting covers only the frame headers': headersApart(sort, concatBytes),
    'sorting is left out, and all the frame headers come first': headersApart(concatBytes, concatBytes),
    'sorting takes the frame headers apart from the data': headersApart(sort, sort),
    [`sorting takes the frame headers first, and the data by ${otherUnit === 8 ? 'bytes' : 'bits'}`]: headersApart(
      concatBytes,
      inTurnsOf(otherUnit),
    ),
    'sorting takes the payload header for a frame': by((frames, header) => [sort([header, ...frames])]),
    'sorting takes the payload header as part of the first frame': by(
      ([first = new Uint8Array(), ...others], header) => [sort([concatBytes([header, first]), ...others])],
    ),
  };
  const padding: Readonly<Record<string, Step['apply']>> = {
    'each frame is padded to whole bytes before sorting': after((frames) => [sort(frames.map(aligned))]),
    'the payload header is padded to a whole byte': by((frames, header) => [aligned(header), sort(frames)]),
    'the payload header and each frame are padded to whole bytes': by((frames, header) => [
      aligned(header),
      sort(frames.map(aligned)),
    ]),
  };
  const total = lengths.reduce((a, b) => a + b, start);
  const order = orderOf((input) => {
    const [header, ...frames] = cut(input, [start, ...lengths]);
    return concatBytes([header, sort(frames)]);
  }, total);
  return {
    name: 'sort',
    section,
    subject: 'sorting',
    ...moving(order),
    apply: after((frames) => [sort(frames)]),
    mistakes: () => [
      ...Object.entries(mistakes).map(([cause, apply]) => ({ cause, apply })),
      { cause: 'sorting is done backwards', apply: (input) => scatter(input, order) },
      ...Object.entries(padding).map(([cause, apply]) => ({ cause, apply, stage: null })),
    ],
  };
}

/** What frames of these lengths get of a wire that has only `total` bits for them, when they take turns. */
export function shareOut(total: number, lengths: readonly number[], unit: number): number[] {
  const shares = lengths.map(() => 0);
  for (let left = total, open = [...lengths.keys()]; left > 0 && open.length > 0; ) {
    open = open.filter((i) => shares[i] < lengths[i]);
    for (const i of open.slice(0, left / unit)) shares[i] += unit;
    left -= unit * open.length;
  }
  return shares;
}

function cut(bits: Bits, lengths: readonly number[]): Bits[] {
  let at = 0;
  return lengths.map((length) => {
    at += length;
    return bits.subarray(at - length, at);
  });
}
