// Section 2.5, Link Setup, and section 2.6, CRC.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { concatBytes, copyBytes, readUint, uintBytes } from '../../core/bytes.js';
import { checkBytes, checkInteger, checkObject } from '../../core/check.js';
import { fail, ok, type Result } from '../../core/result.js';
import { crc16M17 } from '../../fec/crc.js';
import { destinationBytes, readAddress, sourceBytes } from '../address.js';

/** The link setup data. */
export interface Setup {
  /** Any address but zero. `@ALL` is broadcast. */
  readonly destination: string;
  /** Any address but zero and broadcast. */
  readonly source: string;
  /** The 16 bits of TYPE: see `packType` and `unpackType`. */
  readonly type: number;
  /** The 14 bytes of META: see `encodeMeta` and `decodeMeta`. */
  readonly meta: Uint8Array;
}

export const META_BYTES = 14;
/** The link setup data, and the same with its CRC. */
export const LSD_BYTES = 28;
export const LSF_BYTES = 30;

/** The 30 bytes of a link setup with its CRC, which the link setup frame and the LICH both carry. */
export function encodeSetup(setup: Setup): Bytes {
  return crc16M17.encode(setupData(setup));
}

/** Reads the 30 bytes of a link setup, and checks its CRC. */
export function decodeSetup(wire: Uint8Array): Result<Fresh<Setup>> {
  if (checkBytes('wire', wire).length !== LSF_BYTES) {
    return fail('bad-length', `a link setup is ${LSF_BYTES} bytes long, but is ${wire.length}`);
  }
  const checked = crc16M17.decode(wire);
  return checked.ok ? ok(readSetup(wire, 0)) : fail('bad-checksum', `link setup: ${checked.error.message}`);
}

export function setupData(setup: Setup): Bytes {
  const { destination, source, type, meta } = checkObject('setup', setup);
  return concatBytes([
    destinationBytes(destination),
    sourceBytes(source),
    uintBytes(checkInteger('type', type, 0, 0xffff), 2),
    checkBytes('meta', meta, META_BYTES),
  ]);
}

/** The link setup data at an offset, unchecked. */
export function readSetup(bytes: Uint8Array, offset: number): Fresh<Setup> {
  return {
    destination: readAddress(bytes, offset),
    source: readAddress(bytes, offset + 6),
    type: readUint(bytes, offset + 12, 2),
    meta: copyBytes(bytes, offset + 14, offset + LSD_BYTES),
  };
}

/** Whether 30 bytes end in their own CRC. */
export function isSetup(bytes: Uint8Array): boolean {
  return crc16M17.compute(bytes) === 0;
}
