import { NO_SESSION, sessionText } from '../../ardop/callsign.js';
import { hashOf } from '../../ardop/codes.js';
import { fieldsOfType, HEADER_BYTES } from '../../ardop/frame.js';
import { allLayouts, type Layout } from '../../ardop/types.js';
import { countOnes, packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { type Bits, bitsOf, filled, hexNumber, numberOf } from '../explain/bit-strings.js';
import { asText, type FieldReader } from '../explain/field-reader.js';
import type { Part, Step } from '../explain/trace.js';
import { blockPart, readCallsign, readGrid, textsPart, thricePart } from './ardop-bodies.js';

export const traceCallsign = (): Part => ({ section: '7.2.1', fields: (reader) => readCallsign(reader, 'callsign') });

export const traceGrid = (): Part => ({ section: '7.2.3.13', fields: readGrid });

/** The wire does not tell the callsigns, so without the value it is shown as it stands. */
export function traceSessionId(_: Uint8Array, __: unknown, value?: { caller: string; target: string }): Part {
  const section = '7.1.3';
  const readId = (reader: FieldReader): number => reader.number('session', 8);
  if (!value) return { section, fields: readId };
  const [caller, target] = [sessionText('caller', value.caller), sessionText('target', value.target)];
  const hash = (input: Bits): number => hashOf(packBits(input));
  const step: Step = {
    name: 'crc',
    section,
    subject: 'the hash',
    apply: (input) => bitsOf(hash(input) % NO_SESSION, 8),
    carry: () => [],
    label: readId,
    mistakes: () => [
      { cause: 'a hash of 0xff is not changed to 0', apply: (input) => bitsOf(hash(input), 8) },
      {
        cause: 'the hash appends zeros, as a usual CRC does',
        apply: (input) => bitsOf(hash(concatBytes([input, filled(8)])), 8),
      },
    ],
  };
  function fields(reader: FieldReader): void {
    reader.data('caller', 8 * caller.length, { meaning: asText });
    reader.data('target', reader.remaining, { meaning: asText });
  }
  return { section, input: unpackBits(concatBytes([caller, target])), fields, steps: [step] };
}

/** A frame in words, as far as its type says. */
function nameOf(layout: Layout): string {
  const { type, kind, mode } = layout;
  if (mode) return `data, ${mode.name}, ${type === mode.type ? 'even' : 'odd'}`;
  const { quality, bandwidth, forced } = fieldsOfType(layout);
  if (kind === 'ack' || kind === 'nak') return `${kind}, quality ${quality}`;
  if (kind === 'connect') return `${kind}, ${forced ? 'only' : 'at most'} ${bandwidth} Hz`;
  return kind === 'connect-ack' ? `${kind}, ${bandwidth} Hz` : kind;
}

function headerPart(layout: Layout): Part {
  const right = `${hexNumber(layout.type, 8)} (${nameOf(layout)})`;
  function fields(reader: FieldReader): void {
    const type = reader.number('type', 8, {
      meaning: (found) => (found === layout.type ? nameOf(layout) : undefined),
      problem: (found) => found !== layout.type && `is not ${right}, as which the rest is read`,
    });
    reader.number('typeXorSession', 8, {
      meaning: (mixed) => `session ${hexNumber(mixed ^ type, 8)}`,
      problem: (mixed) =>
        !layout.hasSession && (mixed ^ type) !== NO_SESSION && 'the session of this frame must be 0xff',
      mistakes: {
        'the bare session, not XORed with the type': (bits) => bitsOf(numberOf(bits) ^ type, 8),
        'the type again, with no session': () => bitsOf(type, 8),
        'made with 0xff, not with the session': () => bitsOf(type ^ NO_SESSION, 8),
      },
    });
  }
  return { section: '7.1.3', bytes: HEADER_BYTES, fields };
}

/** A type that no frame has is read as the nearest one whose frame has the wire's length. */
export function traceFrame(wire: Uint8Array): Part[] {
  const cost = ({ type, bytes }: Layout): number =>
    type === wire[0] ? 0 : countOnes(type ^ wire[0]) + 8 * Number(wire.length !== HEADER_BYTES + bytes);
  const layout = allLayouts().reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const { mode, type, body } = layout;
  if (mode) return [headerPart(layout), ...Array.from({ length: mode.blocks }, (_, i) => blockPart(mode, type, i))];
  return body === 'none'
    ? [headerPart(layout)]
    : [headerPart(layout), body === 'texts' ? textsPart(layout) : thricePart(layout)];
}
