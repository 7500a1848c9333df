// M17 encoders with a switch for each mistake. A row has the stage that must be named, or null for none.
import {
  backwards,
  bits,
  byteSwapped,
  crcBits,
  flipped,
  groups,
  hexBits,
  lowBitFirst,
  number,
  range,
  same,
  sized,
  zeros,
} from './plain.js';

const CHARACTERS = ' ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-/.';
const base40 = (text, set = CHARACTERS) =>
  bits(
    [...text].reduce((sum, each, i) => sum + set.indexOf(each) * 40 ** i, 0),
    48,
  );
const P1 = [1, ...range(15).flatMap(() => [1, 0, 1, 1])];
const P2 = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0];
const P3 = [1, 1, 1, 1, 1, 1, 1, 0];
const NOISE = hexBits('d6b5e23082ff8462ba4e9690d898dd5d0cc85243911df86e682f35da14eacd76198dd580d133871357182d2978c3');
const SYNC = { lsf: '55f7', stream: 'ff5d', packet: '75ff', bert: 'df55' };

function golayCheck(data, generator = 0xc75) {
  const check = crcBits(data, { width: 11, poly: generator & 0x7ff, init: 0 });
  return [...check, [...data, ...check].reduce((a, b) => a ^ b)];
}

const golayWord = (data) => [...data, ...golayCheck(data)];

function contentsOf(value, bug) {
  const { address = base40, word = same, addresses = same, span = same, crcOrder = same, body = same } = bug;
  if (value.kind === 'bert') return hexBits(value.data).slice(0, 197);
  if (value.kind === 'packet') {
    const { trailer = (last, counter) => [last, ...bits(counter, 5)] } = bug;
    return [...body(hexBits(value.chunk)), ...trailer(+value.last, value.counter)];
  }
  if (value.kind === 'stream')
    return [...word([+value.last, ...bits(value.frameNumber, 15)]), ...body(hexBits(value.payload))];
  const both = addresses([value.destination, value.source]).flatMap((text) => address(text));
  const data = [...both, ...word(bits(value.type, 16)), ...body(hexBits(value.meta))];
  return [...data, ...crcOrder(crcBits(span(data), { width: 16, poly: 0x5935, init: 0xffff, ...bug.crc }))];
}

export function v2Frame(value, _, bug) {
  const {
    taps = [
      [0, 3, 4],
      [0, 1, 2, 4],
    ],
    tail = zeros(4),
    history = zeros(0),
    feed = same,
    coded = same,
  } = bug;
  const { pattern = { lsf: P1, stream: P2, packet: P3, bert: P2 }[value.kind], phase = 0 } = bug;
  const { place = (x) => (45 * x + 92 * x * x) % 368, noise = NOISE, sync = same, early = same, out = same } = bug;
  const { golay = golayWord, words = same, counter = (count) => bits(count << 5, 8) } = bug;
  const lich =
    value.kind === 'stream'
      ? words(
          groups([...hexBits(value.lichChunk), ...counter(value.lichCounter)], 12).map((data) => golay(data)),
        ).flat()
      : [];
  const input = [...feed(contentsOf(value, bug)), ...tail];
  const pairs = coded(
    input.flatMap((_, i) =>
      taps.map((delays) => delays.reduce((sum, d) => sum ^ (input[i - d] ?? history[d - i - 1] ?? 0), 0)),
    ),
  );
  const sent = early(sized([...lich, ...pairs.filter((_, i) => pattern[(i + phase) % pattern.length])], 368));
  return out([...sync(hexBits(SYNC[value.kind])), ...range(368).map((x) => sent[place(x)] ^ (noise[x] ?? 0))]);
}

const [ALL, LSF, STREAM, PACKET] = [undefined, ['lsf'], ['stream'], ['packet']];

export const V2_MISTAKES = [
  ['fields', 'addresses swapped', LSF, { addresses: backwards }],
  ['fields', 'addresses little-endian', LSF, { address: (text) => byteSwapped(base40(text)) }],
  ['fields', 'first character most significant', LSF, { address: (text) => base40(backwards(text).join('')) }],
  [
    'fields',
    'digits before letters',
    LSF,
    { address: (text) => base40(text, ' 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-/.') },
  ],
  ['fields', 'an address is one too high', LSF, { address: (text) => bits(number(base40(text)) + 1, 48) }],
  ['fields', 'a 16-bit word little-endian', [...LSF, ...STREAM], { word: byteSwapped }],
  ['fields', 'end flag in the lowest bit', STREAM, { word: ([last, ...rest]) => [...rest, last] }],
  ['fields', 'bytes reversed', [...LSF, ...STREAM, ...PACKET], { body: byteSwapped }],
  ['fields', 'LICH counter in the low bits', STREAM, { counter: (count) => bits(count, 8) }],
  ['fields', 'LICH counter from 1', STREAM, { counter: (count) => bits((count + 1) << 5, 8) }],
  [
    'fields',
    'packet counter not shifted',
    PACKET,
    { trailer: (last, counter) => bits((last << 7) | counter, 8).slice(0, 6) },
  ],
  ['fields', 'end flag inverted', PACKET, { trailer: (last, counter) => [1 - last, ...bits(counter, 5)] }],
  ['crc', 'starts at 0', LSF, { crc: { init: 0 } }],
  ['crc', 'CCITT polynomial', LSF, { crc: { poly: 0x1021 } }],
  ['crc', 'a typing slip in the polynomial', LSF, { crc: { poly: 0x5953 } }],
  ['crc', 'reflected', LSF, { crc: { refin: true } }],
  ['crc', 'final XOR', LSF, { crc: { xorout: 0xffff } }],
  ['crc', 'little-endian', LSF, { crcOrder: byteSwapped }],
  ['crc', 'zeros', LSF, { crcOrder: () => zeros(16) }],
  ['crc', 'left out', LSF, { crcOrder: () => [] }],
  ['crc', 'over 30 bytes', LSF, { span: (data) => sized(data, 240) }],
  ['crc', 'without META', LSF, { span: (data) => data.slice(0, 112) }],
  ['golay', 'check bits first', STREAM, { golay: (data) => [...golayCheck(data), ...data] }],
  ['golay', 'the other generator', STREAM, { golay: (data) => [...data, ...golayCheck(data, 0xae3)] }],
  ['golay', 'a generator that is none', STREAM, { golay: (data) => [...data, ...golayCheck(data, 0xc57)] }],
  ['golay', 'no check bits', STREAM, { golay: (data) => sized(data, 24) }],
  ['golay', 'data sent twice', STREAM, { golay: (data) => [...data, ...data] }],
  ['golay', 'low bit first', STREAM, { golay: (data) => backwards(golayWord(data)) }],
  ['golay', 'words reversed', STREAM, { words: backwards }],
  [
    'convolve',
    'swapped',
    ALL,
    {
      taps: [
        [0, 1, 2, 4],
        [0, 3, 4],
      ],
    },
  ],
  [
    'convolve',
    'mirrored',
    ALL,
    {
      taps: [
        [0, 1, 4],
        [0, 2, 3, 4],
      ],
    },
  ],
  [
    'convolve',
    'a missing tap',
    ALL,
    {
      taps: [
        [0, 3, 4],
        [0, 1, 4],
      ],
    },
  ],
  [
    'convolve',
    "GSM's polynomials",
    ALL,
    {
      taps: [
        [0, 3, 4],
        [0, 1, 3, 4],
      ],
    },
  ],
  [
    'convolve',
    'the K = 7 code',
    ALL,
    {
      taps: [
        [0, 2, 3, 5, 6],
        [0, 1, 2, 3, 6],
      ],
    },
  ],
  ['convolve', 'second output inverted', ALL, { coded: (all) => all.map((bit, i) => bit ^ (i & 1)) }],
  ['convolve', 'low bit first', [...LSF, ...STREAM], { feed: lowBitFirst }],
  ['convolve', 'no tail', ALL, { tail: [], slight: true }],
  ['convolve', 'a tail of ones', ALL, { tail: [1, 1, 1, 1], slight: true }],
  ['convolve', 'a register of ones', ALL, { history: [1, 1, 1, 1], slight: true }],
  ['puncture', 'left out', ALL, { pattern: [1] }],
  ['puncture', 'P1', [...STREAM, ...PACKET], { pattern: P1 }],
  ['puncture', 'P2', [...LSF, ...PACKET], { pattern: P2 }],
  ['puncture', 'P3', [...LSF, ...STREAM], { pattern: P3 }],
  ['puncture', 'one late', ALL, { phase: 1 }],
  ['puncture', 'P1 without its first 1', LSF, { pattern: P1.slice(1) }],
  ['puncture', 'every fourth', LSF, { pattern: [1, 1, 1, 0] }],
  ['puncture', 'P2 backwards', STREAM, { pattern: backwards(P2) }],
  ['interleave', 'left out', ALL, { place: same }],
  ['interleave', 'coefficients swapped', ALL, { place: (x) => (92 * x + 45 * x * x) % 368 }],
  ['interleave', 'no square', ALL, { place: (x) => (45 * x + 92 * x) % 368 }],
  ['interleave', '29 for 92', ALL, { place: (x) => (45 * x + 29 * x * x) % 368 }],
  ['interleave', 'other coefficients', ALL, { place: (x) => (47 * x + 46 * x * x) % 368 }],
  ['interleave', 'counts from 1', ALL, { place: (x) => (45 * (x + 1) + 92 * (x + 1) ** 2) % 368 }],
  ['interleave', 'a table of bytes', ALL, { place: (x) => ((45 * x + 92 * x * x) % 368) % 256 }],
  ['interleave', '^ for a power', ALL, { place: (x) => ((45 * x + 92 * x) ^ 2) % 368 }],
  ['randomize', 'left out', ALL, { noise: [] }],
  ['randomize', 'low bit first', ALL, { noise: lowBitFirst(NOISE) }],
  ['randomize', 'backwards', ALL, { noise: backwards(NOISE) }],
  ['randomize', 'a byte late', ALL, { noise: NOISE.slice(8) }],
  ['randomize', 'counts the sync word', ALL, { noise: [...NOISE.slice(16), ...NOISE] }],
  ['randomize', '46 bits, not bytes', ALL, { noise: NOISE.slice(0, 46) }],
  ['randomize', 'a byte of the table lost', ALL, { noise: NOISE.toSpliced(80, 8) }],
  ['randomize', 'OR', ALL, { noise: [], out: (all) => all.map((bit, i) => bit | (NOISE[i - 16] ?? 0)) }],
  ['randomize', 'spares the LICH', STREAM, { noise: [...zeros(96), ...NOISE] }],
  ['randomize', 'covers the sync word', ALL, { noise: [], out: (all) => all.map((bit, i) => bit ^ NOISE[i % 368]) }],
  ['sync', 'little-endian', ALL, { sync: byteSwapped }],
  ['sync', 'left out', ALL, { sync: () => [] }],
  ['sync', 'that of a link setup', [...STREAM, ...PACKET], { sync: () => hexBits('55f7') }],
  ['sync', "the draft's", ALL, { sync: () => hexBits('3243') }],
  ['sync', 'inverted', ALL, { sync: flipped }],
  [null, 'randomized before interleaving', ALL, { noise: [], early: (all) => all.map((bit, i) => bit ^ NOISE[i]) }],
  [null, 'the wire low bit first', ALL, { out: lowBitFirst }],
  [null, 'upside down', ALL, { out: (all) => all.map((bit, i) => bit ^ (~i & 1)) }],
  [null, 'an unrelated randomizer', ALL, { noise: range(368).map((i) => ((i * i * i) >> 3) & 1) }],
  [null, 'a block interleaver', ALL, { place: (x) => 16 * (x % 23) + Math.floor(x / 23) }],
  [
    null,
    'nibbles out of order before the Golay code',
    STREAM,
    { golay: (data) => golayWord([...data.slice(8), ...data.slice(0, 8)]) },
  ],
  [null, 'two mistakes', LSF, { noise: [], crc: { init: 0 } }],
];

export function draftFrame({ sequence, payload, chunk }, _, bug) {
  const { word = same, sync = same, body = same, crcOrder = same } = bug;
  const { span = (_, head, tail) => [...head, ...zeros(32), ...tail] } = bug;
  const [first, head, tail] = [
    sync(hexBits('3243')),
    [...word(bits(sequence, 16)), ...body(hexBits(payload))],
    hexBits(chunk),
  ];
  const standard = { width: 32, poly: 0x04c11db7, init: 0xffffffff, refin: true, xorout: 0xffffffff };
  const crc = crcOrder(crcBits(span(first, head, tail), { ...standard, ...bug.crc }));
  return bug.last ? [...first, ...head, ...tail, ...crc] : [...first, ...head, ...crc, ...tail];
}

export const DRAFT_MISTAKES = [
  ['fields', 'sequence little-endian', ALL, { word: byteSwapped }],
  ['fields', 'sequence from 0', ALL, { word: (all) => bits(number(all) - 1, 16) }],
  ['fields', 'sequence in one byte', ALL, { word: (all) => all.slice(8) }],
  ['fields', 'sequence in four bytes', ALL, { word: (all) => [...zeros(16), ...all] }],
  ['fields', 'sync little-endian', ALL, { sync: byteSwapped }],
  ['fields', 'sync of version 2', ALL, { sync: () => hexBits('ff5d') }],
  ['fields', 'sync left out', ALL, { sync: () => [] }],
  ['fields', 'payload low bit first', ALL, { body: lowBitFirst }],
  ['crc', 'starts at 0', ALL, { crc: { init: 0 } }],
  ['crc', 'no final XOR', ALL, { crc: { xorout: 0 } }],
  ['crc', 'BZIP2', ALL, { crc: { refin: false } }],
  ['crc', 'MPEG-2', ALL, { crc: { refin: false, xorout: 0 } }],
  ['crc', 'Castagnoli', ALL, { crc: { poly: 0x1edc6f41 } }],
  ['crc', 'an unheard-of polynomial', ALL, { crc: { poly: 0x741b8cd7 } }],
  ['crc', 'little-endian', ALL, { crcOrder: byteSwapped }],
  ['crc', 'left out', ALL, { crcOrder: () => [] }],
  ['crc', 'covers the sync word', ALL, { span: (sync, head, tail) => [...sync, ...head, ...zeros(32), ...tail] }],
  ['crc', 'no zeros', ALL, { span: (_, head, tail) => [...head, ...tail] }],
  ['crc', 'not the chunk', ALL, { span: (_, head) => head }],
  ['crc', 'only the payload', ALL, { span: (_, head) => head.slice(16) }],
  [null, 'after the chunk', ALL, { last: true }],
];
