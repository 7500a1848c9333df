// Sections 3.2.1 and 3.3.1, the TYPE field.
import { checkBoolean, checkChoice, checkInteger, checkObject } from '../../core/check.js';

/** The TYPE field as named values. In packet mode only `mode` and `can` have a meaning. */
export interface TypeFields {
  readonly mode: 'packet' | 'stream';
  readonly dataType: 'reserved' | 'data' | 'voice' | 'voice+data';
  readonly encryption: 'none' | 'scrambler' | 'aes' | 'other';
  /** From 0 to 3: with encryption the length of the key, and without it what META holds. */
  readonly subtype: number;
  /** The channel access number, from 0 to 15. */
  readonly can: number;
  readonly signed: boolean;
}

export const MODES = ['packet', 'stream'] as const;
export const DATA_TYPES = ['reserved', 'data', 'voice', 'voice+data'] as const;
export const ENCRYPTIONS = ['none', 'scrambler', 'aes', 'other'] as const;

/** The 16 bits of TYPE. A field that is left out is sent as zeros. */
export function packType(fields: Partial<TypeFields>): number {
  const { mode = 'packet', dataType = 'reserved', encryption = 'none' } = checkObject('fields', fields);
  const { subtype = 0, can = 0, signed = false } = fields;
  return (
    MODES.indexOf(checkChoice('mode', mode, MODES)) |
    (DATA_TYPES.indexOf(checkChoice('dataType', dataType, DATA_TYPES)) << 1) |
    (ENCRYPTIONS.indexOf(checkChoice('encryption', encryption, ENCRYPTIONS)) << 3) |
    (checkInteger('subtype', subtype, 0, 3) << 5) |
    (checkInteger('can', can, 0, 15) << 7) |
    (Number(checkBoolean('signed', signed)) << 11)
  );
}

/** Whether any of the top four bits of TYPE is set, as in the draft of version 3, whose other bits mean other things. */
export function isVersion3(type: number): boolean {
  return checkInteger('type', type, 0, 0xffff) >= 0x1000;
}

/** The named values in the 16 bits of TYPE. They mean nothing if it {@link isVersion3}. */
export function unpackType(type: number): TypeFields {
  checkInteger('type', type, 0, 0xffff);
  return {
    mode: MODES[type & 1],
    dataType: DATA_TYPES[(type >> 1) & 3],
    encryption: ENCRYPTIONS[(type >> 3) & 3],
    subtype: (type >> 5) & 3,
    can: (type >> 7) & 15,
    signed: ((type >> 11) & 1) === 1,
  };
}
