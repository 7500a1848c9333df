// Section 3.2.2, GNSS Data.
import type { Bytes } from '../../core/arrays.js';
import { BitReader, BitWriter } from '../../core/bits.js';
import { checkInteger, checkNumber } from '../../core/check.js';
import { fail, ok, type Result } from '../../core/result.js';

/** A position report. What is not valid is left out, and what is given is rounded to the nearest step. */
export interface GnssMeta {
  readonly kind: 'gnss';
  /** 0 is an M17 client, 1 is OpenRTX and 15 is another. */
  readonly dataSource: number;
  /** 0 is fixed, 1 is mobile, 2 is handheld and 15 is another. */
  readonly stationType: number;
  /** Degrees north, in steps of about 1.2 m. It comes together with `longitude`. */
  readonly latitude?: number;
  /** Degrees east, in steps of about 2.4 m at the equator. */
  readonly longitude?: number;
  /** Metres, from −500 to 32,267.5 in steps of 0.5. */
  readonly altitude?: number;
  /** km/h, up to 2047.5 in steps of 0.5. It comes together with `bearing`. */
  readonly speed?: number;
  /** Whole degrees clockwise from north. */
  readonly bearing?: number;
  /** The uncertainty as it is sent, from 0 to 7. The specification gives no unit; libm17 reads it as a power of two. */
  readonly radius?: number;
}

const VALID = { position: 8, altitude: 4, velocity: 2, radius: 1 } as const;
/** The value of 90° of latitude, and of 180° of longitude. */
const FULL_SCALE = 0x7fffff;
const LOWEST_ALTITUDE = -500;

export function encodeGnss(gnss: GnssMeta): Bytes {
  const { latitude, longitude, altitude, speed, bearing, radius } = gnss;
  const position = latitude !== undefined || longitude !== undefined;
  const velocity = speed !== undefined || bearing !== undefined;
  return new BitWriter()
    .write(checkInteger('dataSource', gnss.dataSource, 0, 15), 4)
    .write(checkInteger('stationType', gnss.stationType, 0, 15), 4)
    .write(Number(position), 1)
    .write(Number(altitude !== undefined), 1)
    .write(Number(velocity), 1)
    .write(Number(radius !== undefined), 1)
    .write(radius === undefined ? 0 : checkInteger('radius', radius, 0, 7), 3)
    .write(velocity ? checkInteger('bearing', bearing as number, 0, 359) : 0, 9)
    .write(position ? angleField('latitude', latitude as number, 90) : 0, 24)
    .write(position ? angleField('longitude', longitude as number, 180) : 0, 24)
    .write(altitude === undefined ? 0 : halves('altitude', altitude, LOWEST_ALTITUDE, 16), 16)
    .write(velocity ? halves('speed', speed as number, 0, 12) : 0, 12)
    .write(0, 12)
    .finish();
}

export function decodeGnss(meta: Uint8Array): Result<GnssMeta> {
  const reader = new BitReader(meta);
  const [dataSource, stationType, valid, radius, bearing] = [4, 4, 4, 3, 9].map((width) => reader.read(width));
  const [latitude, longitude] = [90, 180].map((range) => (range * ((reader.read(24) << 8) >> 8)) / FULL_SCALE);
  const altitude = reader.read(16) / 2 + LOWEST_ALTITUDE;
  const speed = reader.read(12) / 2;
  if (valid & VALID.velocity && bearing > 359) return fail('bad-format', `bearing must be 0 to 359, but is ${bearing}`);
  if (valid & VALID.position && (latitude < -90 || longitude < -180)) {
    return fail('bad-format', 'latitude and longitude are never 0x800000, but one of them is');
  }
  return ok({
    kind: 'gnss',
    dataSource,
    stationType,
    ...(valid & VALID.position ? { latitude, longitude } : {}),
    ...(valid & VALID.altitude ? { altitude } : {}),
    ...(valid & VALID.velocity ? { speed, bearing } : {}),
    ...(valid & VALID.radius ? { radius } : {}),
  });
}

/** A fraction of `range`, in two's complement. */
function angleField(field: string, degrees: number, range: number): number {
  return Math.round((checkNumber(field, degrees, -range, range) / range) * FULL_SCALE) & 0xffffff;
}

function halves(field: string, value: number, lowest: number, width: number): number {
  return Math.round(2 * (checkNumber(field, value, lowest, lowest + (2 ** width - 1) / 2) - lowest));
}
