import type { Bytes } from '../core/arrays.js';
import { concatBytes, copyBytes, readUint, uintBytes } from '../core/bytes.js';
import { checkBoolean, checkBytes, checkChoice, checkInteger, checkObject } from '../core/check.js';
import { hexDigits } from '../core/hex.js';
import { fail, ok, type Result } from '../core/result.js';

/** A CRC, in the terms of the usual catalogues. */
export interface CrcOptions {
  /** The size of the CRC in bits. */
  readonly width: 8 | 16 | 24 | 32;
  /** The generator without its highest term, not reflected. */
  readonly polynomial: number;
  /** The register at the start, not reflected. Default 0. */
  readonly initial?: number;
  /** Whether input bytes and the result are reflected. Default false. */
  readonly reflected?: boolean;
  /** XORed with the result. Default 0. */
  readonly finalXor?: number;
}

/** A cyclic redundancy check. */
export interface Crc {
  /** The CRC of the data, as an unsigned number. */
  compute(data: Uint8Array): number;
  /** The data followed by its CRC, big-endian. */
  encode(data: Uint8Array): Bytes;
  /** Checks the CRC at the end of a word, and gives the data before it. */
  decode(word: Uint8Array): Result<Bytes>;
}

/** Bytes taken in one pass of the main loop, and so the number of tables. */
const SLICES = 16;

type Loop = (tables: Int32Array, start: number, data: Uint8Array) => number;
let run: Loop | undefined;

/** Makes a table-driven CRC. Its tables are built on first use. */
export function crc(options: CrcOptions): Crc {
  const { width, polynomial, initial = 0, reflected = false, finalXor = 0 } = checkObject('options', options);
  checkChoice('width', width, [8, 16, 24, 32]);
  checkInteger('polynomial', polynomial, 1, 2 ** width - 1);
  checkInteger('initial', initial, 0, 2 ** width - 1);
  checkInteger('finalXor', finalXor, 0, 2 ** width - 1);
  checkBoolean('reflected', reflected);

  // The register is kept with the byte that leaves next at the bottom, so one loop serves both bit orders.
  const size = width / 8;
  const toRegister = (value: number): number => (reflected ? reverse(value, width, 1) : reverse(value, width, 8));
  const start = toRegister(initial);
  let tables: Int32Array | undefined;

  function compute(data: Uint8Array): number {
    checkBytes('data', data);
    tables ??= buildTables((byte) => toRegister(divide(reflected ? reverse(byte, 8, 1) : byte, width, polynomial)));
    run ??= createLoop();
    const register = run(tables, start, data);
    return ((reflected ? register : reverse(register, width, 8)) ^ finalXor) >>> 0;
  }

  return {
    compute,
    encode: (data) => concatBytes([data, uintBytes(compute(data), size)]),
    decode(word) {
      if (checkBytes('word', word).length < size) {
        return fail('bad-length', `a word with a ${width}-bit CRC has at least ${size} bytes, but has ${word.length}`);
      }
      const data = copyBytes(word, 0, word.length - size);
      const sent = readUint(word, data.length, size);
      const computed = compute(data);
      if (sent === computed) return ok(data);
      return fail(
        'bad-checksum',
        `CRC is 0x${hexDigits(sent, 2 * size)}, but the data gives 0x${hexDigits(computed, 2 * size)}`,
      );
    },
  };
}

export const CRC32: CrcOptions = {
  width: 32,
  polynomial: 0x04c11db7,
  initial: 0xffffffff,
  reflected: true,
  finalXor: 0xffffffff,
};
export const CRC16_M17: CrcOptions = { width: 16, polynomial: 0x5935, initial: 0xffff };
export const CRC16_WINMOR: CrcOptions = { width: 16, polynomial: 0x1021, initial: 0xffff };
export const CRC8_WINMOR: CrcOptions = { width: 8, polynomial: 0x8d, initial: 0xff };

/** The Ethernet and zlib CRC, which the M17 draft uses. */
export const crc32: Crc = /* @__PURE__ */ crc(CRC32);

/** The CRC of M17 version 2. */
export const crc16M17: Crc = /* @__PURE__ */ crc(CRC16_M17);

/** The CRC of WINMOR's connect frames, data blocks and session ID (section 4.1.1). */
export const crc16Winmor: Crc = /* @__PURE__ */ crc(CRC16_WINMOR);

/** The CRC of WINMOR's control and ACK frames (section 4.1.1). */
export const crc8Winmor: Crc = /* @__PURE__ */ crc(CRC8_WINMOR);

/** Reverses the order of the `unit`-bit groups in a `width`-bit value. */
function reverse(value: number, width: number, unit: number): number {
  let reversed = 0;
  for (let at = 0; at < width; at += unit) reversed = (reversed << unit) | ((value >>> at) & ((1 << unit) - 1));
  return reversed;
}

/** The remainder of byte × x^width, by long division. */
function divide(byte: number, width: number, polynomial: number): number {
  let remainder = byte << 24;
  for (let i = 0; i < 8; i++) remainder = (remainder << 1) ^ (remainder < 0 ? polynomial << (32 - width) : 0);
  return remainder >>> (32 - width);
}

/** Table k holds the register that a byte leaves after k more bytes of zeros. */
function buildTables(remainderOf: (byte: number) => number): Int32Array {
  const tables = new Int32Array(SLICES * 256);
  for (let byte = 0; byte < 256; byte++) tables[byte] = remainderOf(byte);
  for (let i = 256; i < tables.length; i++) tables[i] = (tables[i - 256] >>> 8) ^ tables[tables[i - 256] & 0xff];
  return tables;
}

/**
 * The main loop. It copies a CRC's tables into one fixed array whenever the CRC changes, since a JavaScript engine
 * drops its bounds checks only for an array that it knows. That makes the loop half as fast again.
 */
function createLoop(): Loop {
  const tables = new Int32Array(SLICES * 256);
  let loaded: Int32Array | undefined;
  return (own, start, data) => {
    if (own !== loaded) {
      tables.set(own);
      loaded = own;
    }
    let register = start;
    let i = 0;
    // The mask proves that the index stays a small integer. Whatever it leaves out goes through the second loop.
    for (const last = (data.length & 0x3fffffff) - 16; i <= last; i += 16) {
      register =
        tables[data[i + 15]] ^
        tables[0x100 + data[i + 14]] ^
        tables[0x200 + data[i + 13]] ^
        tables[0x300 + data[i + 12]] ^
        tables[0x400 + data[i + 11]] ^
        tables[0x500 + data[i + 10]] ^
        tables[0x600 + data[i + 9]] ^
        tables[0x700 + data[i + 8]] ^
        tables[0x800 + data[i + 7]] ^
        tables[0x900 + data[i + 6]] ^
        tables[0xa00 + data[i + 5]] ^
        tables[0xb00 + data[i + 4]] ^
        tables[0xc00 + (data[i + 3] ^ (register >>> 24))] ^
        tables[0xd00 + (data[i + 2] ^ ((register >>> 16) & 0xff))] ^
        tables[0xe00 + (data[i + 1] ^ ((register >>> 8) & 0xff))] ^
        tables[0xf00 + (data[i] ^ (register & 0xff))];
    }
    for (; i < data.length; i++) register = (register >>> 8) ^ tables[(register ^ data[i]) & 0xff];
    return register;
  };
}
