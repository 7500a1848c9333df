// Section 3.2.2, GNSS Data.
import type { Bytes } from '../../core/arrays.js';
import { BitWriter, unpackFields } from '../../core/bits.js';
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

/** The fields in their order, with their widths in bits. */
export const GNSS_FIELDS = {
  dataSource: 4,
  stationType: 4,
  positionValid: 1,
  altitudeValid: 1,
  velocityValid: 1,
  radiusValid: 1,
  radius: 3,
  bearing: 9,
  latitude: 24,
  longitude: 24,
  altitude: 16,
  speed: 12,
  reserved: 12,
} as const;

export const MAX_BEARING = 359;
/** The value of 90° of latitude, and of 180° of longitude. */
const FULL_SCALE = 0x7fffff;
const LOWEST_ALTITUDE = -500;

export function encodeGnss(gnss: GnssMeta): Bytes {
  const { latitude, longitude, altitude, speed, bearing, radius } = gnss;
  const position = latitude !== undefined || longitude !== undefined;
  const velocity = speed !== undefined || bearing !== undefined;
  const widths = GNSS_FIELDS;
  return new BitWriter()
    .write(checkInteger('dataSource', gnss.dataSource, 0, 15), widths.dataSource)
    .write(checkInteger('stationType', gnss.stationType, 0, 15), widths.stationType)
    .write(Number(position), widths.positionValid)
    .write(Number(altitude !== undefined), widths.altitudeValid)
    .write(Number(velocity), widths.velocityValid)
    .write(Number(radius !== undefined), widths.radiusValid)
    .write(radius === undefined ? 0 : checkInteger('radius', radius, 0, 7), widths.radius)
    .write(velocity ? checkInteger('bearing', bearing as number, 0, MAX_BEARING) : 0, widths.bearing)
    .write(position ? angleField('latitude', latitude as number, 90) : 0, widths.latitude)
    .write(position ? angleField('longitude', longitude as number, 180) : 0, widths.longitude)
    .write(altitude === undefined ? 0 : halves('altitude', altitude, LOWEST_ALTITUDE, widths.altitude), widths.altitude)
    .write(velocity ? halves('speed', speed as number, 0, widths.speed) : 0, widths.speed)
    .write(0, widths.reserved)
    .finish();
}

export function decodeGnss(meta: Uint8Array): Result<GnssMeta> {
  const fields = unpackFields(GNSS_FIELDS, meta);
  const { dataSource, stationType, radius, bearing } = fields;
  const [latitude, longitude] = [degreesOf(fields.latitude, 90), degreesOf(fields.longitude, 180)];
  if (fields.velocityValid && bearing > MAX_BEARING) {
    return fail('bad-format', `bearing must be 0 to ${MAX_BEARING}, but is ${bearing}`);
  }
  if (fields.positionValid && (latitude < -90 || longitude < -180)) {
    return fail('bad-format', 'latitude and longitude are never 0x800000, but one of them is');
  }
  const gnss: { -readonly [Name in keyof GnssMeta]: GnssMeta[Name] } = { kind: 'gnss', dataSource, stationType };
  if (fields.positionValid) [gnss.latitude, gnss.longitude] = [latitude, longitude];
  if (fields.altitudeValid) gnss.altitude = metresOf(fields.altitude);
  if (fields.velocityValid) [gnss.speed, gnss.bearing] = [fields.speed / 2, bearing];
  if (fields.radiusValid) gnss.radius = radius;
  return ok(gnss);
}

export function degreesOf(field: number, range: number): number {
  return (range * ((field << 8) >> 8)) / FULL_SCALE;
}

export function metresOf(field: number): number {
  return field / 2 + LOWEST_ALTITUDE;
}

/** A fraction of `range`, in two's complement. */
function angleField(field: string, degrees: number, range: number): number {
  return Math.round((checkNumber(field, degrees, -range, range) / range) * FULL_SCALE) & 0xffffff;
}

function halves(field: string, value: number, lowest: number, width: number): number {
  return Math.round(2 * (checkNumber(field, value, lowest, lowest + (2 ** width - 1) / 2) - lowest));
}
