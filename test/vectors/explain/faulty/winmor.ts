// An encoder of WINMOR's data block with a switch for each mistake.
import {
  backwards,
  bits,
  byteSwapped,
  crcBits,
  flipped,
  groups,
  hexBits,
  number,
  range,
  same,
  sized,
  zeros,
} from './plain.js';

/** Data, weak parity, strong parity and fill, in bytes. */
export const LAYOUTS = {
  '4fsk': [16, 16, 36, 0],
  '4fsk-long': [32, 6, 42, 0],
  '4psk': [24, 10, 38, 0],
  '8psk': [64, 12, 80, 0],
  '16psk': [96, 20, 120, 1],
};

function times(a, b, field) {
  let product = 0;
  for (let bit = 7; bit >= 0; bit--) product = (product << 1) ^ (product & 0x80 ? field : 0) ^ ((b >> bit) & 1 ? a : 0);
  return product;
}

function parityOf(message, count, { field = 0x11d, root = 1 }) {
  let generator = [1];
  let power = range(root).reduce((value) => times(value, 2, field), 1);
  for (let i = 0; i < count; i++, power = times(power, 2, field)) {
    generator = [...generator, 0].map((term, j) => term ^ times(generator[j - 1] ?? 0, power, field));
  }
  let register = zeros(count);
  for (const byte of groups(message, 8).map(number)) {
    const feedback = byte ^ register[0];
    register = register.map((_, j) => (register[j + 1] ?? 0) ^ times(feedback, generator[j + 1], field));
  }
  return register.flatMap((byte) => bits(byte, 8));
}

export function block({ psn, data }, { modulation, sessionId, withParity }, bug) {
  const [size, weak, strong, fill] = LAYOUTS[modulation];
  const {
    header = same,
    filler = 0,
    span = same,
    crcOrder = same,
    covered = same,
    parity = same,
    count = same,
    inverse = flipped,
  } = bug;
  const { join = (message, check) => [...message, ...check], end = same } = bug;
  const head = header([bits(sessionId, 16), bits(psn, 8), bits(data.length / 2, 8)], size).flat();
  const fields = [...head, ...hexBits(data), ...range(size - data.length / 2).flatMap(() => bits(filler, 8))];
  const message = [
    ...fields,
    ...crcOrder(crcBits(span(fields, 4 * data.length), { width: 16, poly: 0x1021, init: 0xffff, ...bug.crc })),
  ];
  const check = (symbols) => parity(parityOf(covered(message, symbols), symbols, bug));
  const first = [...join(message, check(count(weak))), ...end(zeros(8 * fill))];
  return withParity ? [...first, ...inverse(head.slice(0, 16)), ...check(strong), ...end(zeros(8 * fill))] : first;
}

const [ALL, WEAK] = [undefined, ['weak']];

export const BLOCK_MISTAKES = [
  ['fields', 'session ID little-endian', ALL, { header: ([id, ...rest]) => [byteSwapped(id), ...rest] }],
  ['fields', 'session ID inverted', ALL, { header: ([id, ...rest]) => [flipped(id), ...rest] }],
  ['fields', 'PSN and count swapped', ALL, { header: ([id, psn, count]) => [id, count, psn] }],
  ['fields', 'session ID last', ALL, { header: ([id, psn, count]) => [psn, count, id] }],
  ['fields', 'count includes the padding', ALL, { header: ([id, psn], size) => [id, psn, bits(size, 8)] }],
  ['fields', 'padded with 0xff', ALL, { filler: 0xff }],
  ['fields', 'padded with 0x55', ALL, { filler: 0x55 }],
  ['crc', 'starts at 0', ALL, { crc: { init: 0 } }],
  ['crc', 'starts at 0x1d0f', ALL, { crc: { init: 0x1d0f } }],
  ['crc', 'X.25', ALL, { crc: { refin: true, xorout: 0xffff } }],
  ['crc', 'little-endian', ALL, { crcOrder: byteSwapped }],
  ['crc', 'left out', WEAK, { crcOrder: () => [] }],
  ['crc', 'not the session ID', ALL, { span: (fields) => fields.slice(16) }],
  ['crc', 'not the padding', ALL, { span: (fields, dataBits) => fields.slice(0, 32 + dataBits) }],
  ['reed-solomon', 'first root 0', ALL, { root: 0 }],
  ['reed-solomon', 'first root 7', ALL, { root: 7 }],
  ['reed-solomon', "CCSDS's field", ALL, { field: 0x187 }],
  ['reed-solomon', 'a rare field', ALL, { field: 0x1f5 }],
  ['reed-solomon', 'parity reversed', ALL, { parity: byteSwapped }],
  ['reed-solomon', 'parity zeros', ALL, { parity: (all) => zeros(all.length) }],
  ['reed-solomon', 'parity first', WEAK, { join: (message, check) => [...check, ...message] }],
  ['reed-solomon', 'left out', WEAK, { join: same, end: () => [] }],
  ['reed-solomon', 'half the parity', WEAK, { count: (symbols) => symbols / 2, end: () => [] }],
  ['reed-solomon', 'not the CRC', ALL, { covered: (message) => message.slice(0, -16) }],
  ['reed-solomon', 'shortened at the end', ALL, { covered: (message, symbols) => sized(message, 8 * (255 - symbols)) }],
  [
    'reed-solomon',
    'not shortened',
    WEAK,
    { join: (message, check) => [...zeros(2040 - message.length - check.length), ...message, ...check] },
  ],
  ['reed-solomon', 'message reversed', ALL, { covered: byteSwapped }],
  ['reed-solomon', 'session ID of the repeat not inverted', ['both'], { inverse: same }],
  ['reed-solomon', 'no fill', ALL, { end: () => [] }],
  [null, 'the block backwards', WEAK, { join: (message, check) => backwards([...message, ...check]) }],
];
