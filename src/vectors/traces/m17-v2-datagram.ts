import { unpackBits } from '../../core/bits.js';
import { CRC16_M17 } from '../../fec/crc.js';
import { LAYOUTS, MAGIC_BYTES, MODULES_BYTES } from '../../m17/v2/ip.js';
import { LSD_BYTES } from '../../m17/v2/link-setup.js';
import { type Bits, distance, fit } from '../explain/bit-strings.js';
import { asText, type FieldReader } from '../explain/field-reader.js';
import { crcStep } from '../explain/steps/crc.js';
import type { Part } from '../explain/trace.js';
import { readAddressField } from './m17.js';
import { readSetupData, readStreamContents, tracePacketData, traceSetup } from './m17-v2-contents.js';

const section = 'M17 Internet Interface';
const STREAM_ID_BITS = 16;

type Kind = keyof typeof LAYOUTS;

const magicOf = (kind: Kind): Bits => unpackBits(new TextEncoder().encode(LAYOUTS[kind][0]));

/** The kind with the nearest magic word, and then with the nearest length. */
function kindOf(wire: Uint8Array): Kind {
  const magic = fit(unpackBits(wire.subarray(0, MAGIC_BYTES)), 8 * MAGIC_BYTES);
  const cost = (kind: Kind): number =>
    distance(magic, magicOf(kind)) + Math.abs(wire.length - LAYOUTS[kind][1]) / 2 ** 20;
  return (Object.keys(LAYOUTS) as Kind[]).reduce((a, b) => (cost(b) < cost(a) ? b : a));
}

export function traceDatagram(wire: Uint8Array): Part[] {
  const kind = kindOf(wire);
  const readMagic = (reader: FieldReader): void => reader.fixed('magic', magicOf(kind), { meaning: asText });
  if (kind === 'packet') return [{ section, bytes: MAGIC_BYTES, fields: readMagic }, traceSetup(), tracePacketData()];
  if (kind === 'stream') return [streamPart(readMagic)];
  const fields = (reader: FieldReader): void => {
    readMagic(reader);
    if (LAYOUTS[kind][1] === MAGIC_BYTES || (kind === 'disc' && reader.remaining === 0)) return;
    readAddressField(reader, 'source', 'source');
    const label = { meaning: (bits: Bits) => asText(bits).replaceAll('\\u0000', '') };
    const problem = (bits: Bits): string | false =>
      !/^"[A-Z]+"$/.test(label.meaning(bits)) && 'must be letters from A to Z';
    if (kind === 'conn' || kind === 'lstn') reader.data('module', 8, { ...label, problem });
    else if (kind.endsWith('interlink')) reader.data('modules', 8 * MODULES_BYTES, { ...label, problem });
  };
  return [{ section, fields }];
}

function streamPart(readMagic: Part['fields']): Part {
  return {
    section,
    fields(reader) {
      readMagic(reader);
      reader.number('streamId', STREAM_ID_BITS);
      readSetupData(reader);
      readStreamContents(reader);
    },
    steps: [
      crcStep({
        section: '2.6',
        code: CRC16_M17,
        inputBits: 8 * LAYOUTS.stream[1] - CRC16_M17.width,
        spans: {
          'covers only the link setup': (input) =>
            input.subarray(8 * MAGIC_BYTES + STREAM_ID_BITS).subarray(0, 8 * LSD_BYTES),
        },
      }),
    ],
  };
}
