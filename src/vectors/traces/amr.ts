// AMR files, RTP packets and the order of a frame's bits, and the labels that both payload formats use.

import {
  type Band,
  bandOf,
  checkType,
  FRAME_MS,
  MAX_CHANNELS,
  NARROWBAND,
  NO_DATA,
  SPEECH_LOST,
} from '../../amr/frame-types.js';
import { clashesWithRtcp, VERSION } from '../../amr/rtp.js';
import { SENSITIVITY_ORDER } from '../../amr/sensitivity-tables.js';
import { encodeStorageHeader } from '../../amr/storage.js';
import { unpackBits } from '../../core/bits.js';
import { asText, between, type FieldReader } from '../explain/field-reader.js';
import { padStep } from '../explain/steps/framing.js';
import { permutationStep } from '../explain/steps/permutation.js';
import type { Part } from '../explain/trace.js';

export function typeInWords(type: number, band: Band): string {
  const bits = band.bits[type];
  if (bits === undefined) return 'reserved';
  if (type < band.comfortNoise) return `${band.name} ${bits / FRAME_MS} kbit/s`;
  if (type === NO_DATA) return 'no data';
  return type === SPEECH_LOST ? 'speech lost' : 'comfort noise';
}

export function readMore(reader: FieldReader): boolean {
  return reader.flag('more', 'F: the last frame', 'F: another frame follows');
}

export function readQuality(reader: FieldReader): void {
  reader.flag('quality', 'Q: damaged', 'Q: sound');
}

export function traceStorage(wire: Uint8Array): Part {
  const [, wide, multiple] = /^.{5}(-WB)?(_MC)?/s.exec(String.fromCharCode(...wire.subarray(0, 11))) ?? [];
  const wideband = wide !== undefined;
  const band = bandOf({ wideband });
  const header = encodeStorageHeader({ wideband, channels: multiple ? 2 : 1 });
  const magic = header.subarray(0, header.indexOf(0x0a) + 1);
  return {
    section: '5.3',
    fields(reader) {
      const section = multiple ? '5.2' : '5.1';
      reader.fixed('magic', unpackBits(magic), { section, meaning: asText });
      if (multiple) {
        reader.zeros('reserved', 8 * (header.length - magic.length) - 4, { section });
        reader.number('channels', 4, { section, problem: between(1, MAX_CHANNELS) });
      }
      for (let i = 0, known = true; known && reader.remaining > 0; i++) {
        reader.group(`frames[${i}]`, () => {
          reader.zeros('lead', 1);
          const type = reader.number('type', 4, {
            meaning: (found) => typeInWords(found, band),
            problem: (found) => band.bits[found] === undefined && 'has no length, so nothing after it can be read',
          });
          readQuality(reader);
          reader.zeros('reserved', 2);
          const bits = band.bits[type];
          known = bits !== undefined;
          reader.data('data', bits ?? 0);
          reader.zeros('padding', -(bits ?? 0) & 7);
        });
      }
    },
  };
}

export function traceRtp(wire: Uint8Array): Part {
  return {
    section: '5.1',
    fields(reader) {
      reader.constant('version', 2, VERSION);
      const padded = reader.flag('hasPadding', 'P: no padding', 'P: padding follows the payload');
      const extended = reader.flag('hasExtension', 'X: no extension', 'X: an extension follows the header');
      const sources = reader.number('csrcCount', 4);
      reader.flag('marker', 'M: clear', 'M: a talkspurt starts');
      reader.number('payloadType', 7, { problem: (type) => clashesWithRtcp(type) && 'clashes with RTCP' });
      reader.number('sequence', 16);
      reader.number('timestamp', 32);
      reader.number('ssrc', 32);
      for (let i = 0; i < sources; i++) reader.number(`csrcs[${i}]`, 32);
      if (extended) reader.group('extension', () => readExtension(reader));
      const count = wire[wire.length - 1];
      const fits = count > 0 && 8 * count <= reader.remaining;
      reader.data('payload', reader.remaining - (padded ? 8 * (fits ? count : 1) : 0));
      if (!padded) return;
      reader.data('padding', reader.remaining - 8);
      reader.number('paddingCount', 8, {
        meaning: 'bytes, with this one',
        problem: () => !fits && 'does not fit the payload',
      });
    },
  };
}

function readExtension(reader: FieldReader): void {
  const section = '5.3.1';
  reader.number('profile', 16, { section });
  reader.data('data', 32 * reader.number('length', 16, { section, meaning: '32-bit words' }), { section });
}

export function traceSensitivity(_: Uint8Array, { type }: { type: number }): Part {
  const section = '4.2.1';
  const bits = checkType('type', type, NARROWBAND);
  const order = SENSITIVITY_ORDER[type] ?? [...Array(bits).keys()];
  return {
    section,
    fields: (reader) =>
      reader.data('data', bits, { meaning: `${typeInWords(type, NARROWBAND)}, in the encoder's order` }),
    steps: [permutationStep({ name: 'sort', section, subject: 'sorting' }, order), padStep(section, bits)],
  };
}
