// An encoder of the 2000 draft's payload with a switch for each mistake.
import { backwards, bits, groups, hexBits, lowBitFirst, range, same, sized, zeros } from './plain.js';

export const SPEECH_BITS = [95, 103, 118, 134, 148, 159, 204, 244];

const turns = (lists) =>
  range(Math.max(...lists.map(({ length }) => length))).flatMap((i) => lists.flatMap((list) => list[i] ?? []));
const toBytes = (all) => [...all, ...zeros(-all.length & 7)];

export function draftPayload({ quality, lengthFlags, modeRequest, frames }, _, bug) {
  const { flags = same, requestBits = 5, more = same, type = (each) => bits(each, 5), data = same, head = same } = bug;
  const { sort = (header, lists) => [...header, ...turns(lists)], pad = toBytes, octets = same, order = same } = bug;
  const header = [
    ...flags([+quality, +lengthFlags, +(modeRequest !== undefined)]),
    ...(modeRequest === undefined ? [] : bits(modeRequest, requestBits)),
  ];
  const lists = order(frames).map((frame, i) => {
    const stated = frame.octets !== undefined;
    const fields = [
      [more(+(i < frames.length - 1))],
      lengthFlags ? [+stated] : [],
      type(frame.type),
      stated ? bits(octets(frame.octets), 7) : [],
    ];
    return [
      ...head(fields).flat(),
      ...data(hexBits(frame.data).slice(0, stated ? undefined : SPEECH_BITS[frame.type])),
    ];
  });
  return pad(sort(header, lists));
}

const [ALL, SEVERAL, FLAGGED] = [undefined, ['several', 'flagged'], ['flagged']];

export const AMR_MISTAKES = [
  ['fields', 'Q inverted', ALL, { flags: ([q, ...rest]) => [1 - q, ...rest] }],
  ['fields', 'Q and I swapped', ALL, { flags: ([q, i, r]) => [i, q, r] }],
  ['fields', 'header backwards', ALL, { flags: backwards }],
  ['fields', 'no R', ALL, { flags: ([q, i]) => [q, i] }],
  ['fields', 'CMR of 4 bits', FLAGGED, { requestBits: 4 }],
  ['fields', 'CMR though R is 0', ['single', 'several'], { flags: (all) => [...all, ...bits(15, 5)] }],
  ['fields', 'F inverted', ALL, { more: (bit) => 1 - bit }],
  ['fields', 'F always 0', SEVERAL, { more: () => 0 }],
  ['fields', 'F after FT', ['single', 'several'], { head: ([f, ...rest]) => [...rest, f] }],
  ['fields', 'FT of 4 bits', ALL, { type: (each) => bits(each, 4) }],
  ['fields', 'FT low bit first', ALL, { type: (each) => backwards(bits(each, 5)) }],
  ['fields', 'L though I is 0', ['single', 'several'], { head: ([f, , ...rest]) => [f, [0], ...rest] }],
  ['fields', 'no L', FLAGGED, { head: ([f, , ...rest]) => [f, ...rest] }],
  ['fields', 'LEN less one', FLAGGED, { octets: (count) => count - 1 }],
  ['fields', 'LEN counts the header', FLAGGED, { octets: (count) => count + 2 }],
  ['fields', 'speech low bit first', ALL, { data: lowBitFirst }],
  ['fields', 'speech backwards', ALL, { data: backwards }],
  ['fields', 'speech right-aligned', ALL, { data: (all) => toBytes(all).slice(-all.length) }],
  ['sort', 'left out', SEVERAL, { sort: (header, lists) => [...header, ...lists.flat()] }],
  [
    'sort',
    'by bytes',
    SEVERAL,
    { sort: (header, lists) => [...header, ...turns(lists.map((list) => groups(list, 8)))] },
  ],
  ['sort', 'last frame first', SEVERAL, { sort: (header, lists) => [...header, ...turns(backwards(lists))] }],
  ['sort', 'with the header', SEVERAL, { sort: (header, lists) => turns([header, ...lists]) }],
  [
    'sort',
    'not the frame headers',
    ['several'],
    {
      sort: (header, lists) => [
        ...header,
        ...lists.flatMap((list) => list.slice(0, 6)),
        ...turns(lists.map((list) => list.slice(6))),
      ],
    },
  ],
  [
    'sort',
    'short frames filled',
    SEVERAL,
    {
      sort: (header, lists) => [
        ...header,
        ...turns(lists.map((list) => sized(list, Math.max(...lists.map(({ length }) => length))))),
      ],
    },
  ],
  [
    'sort',
    'as far as the first frame goes',
    SEVERAL,
    { sort: (header, lists) => [...header, ...turns(lists.map((list) => list.slice(0, lists[0].length)))] },
  ],
  ['pad', 'ones', ALL, { pad: (all) => [...all, ...zeros(-all.length & 7).fill(1)] }],
  ['pad', 'leftovers', ALL, { pad: (all) => [...all, ...[1, 0, 1, 1, 0, 0, 1].slice(0, -all.length & 7)] }],
  ['pad', 'eight where none is due', ALL, { pad: (all) => [...all, ...zeros(8 - (all.length % 8))] }],
  ['pad', 'to 32 bits', ALL, { pad: (all) => [...all, ...zeros(-all.length & 31)] }],
  ['pad', 'in front', SEVERAL, { pad: (all) => [...zeros(-all.length & 7), ...all] }],
  ['pad', 'last bits dropped', SEVERAL, { pad: (all) => all.slice(0, all.length & ~7) }],
  [null, 'the wire low bit first', ALL, { pad: (all) => lowBitFirst(toBytes(all)) }],
  [
    null,
    'three bits a turn',
    SEVERAL,
    { sort: (header, lists) => [...header, ...turns(lists.map((list) => groups(list, 3)))] },
  ],
  [
    null,
    'the data alone by nibbles',
    ['several'],
    {
      sort: (header, lists) => [
        ...header,
        ...turns(lists.map((list) => list.slice(0, 6))),
        ...turns(lists.map((list) => groups(list.slice(6), 4))),
      ],
    },
  ],
];
