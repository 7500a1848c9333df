// The ways in which a stream's payloads can be read.
import { type Band, NARROWBAND, WIDEBAND } from '../frame-types.js';
import { MAX_FRAMES_PER_PACKET } from '../packetizer.js';
import type { PayloadOptions } from '../rfc4867/format.js';
import { MAX_GROUP_PACKETS } from '../rfc4867/payload.js';
import type { MediaFormat } from '../rfc4867/sdp.js';

export const FORMATS = ['rfc4867', 'draft2000'] as const;
export const PACKINGS = ['bandwidth-efficient', 'octet-aligned'] as const;
export const BANDS = ['narrow', 'wide'] as const;

/** One way to read payloads. */
export interface Reading {
  readonly format: 'rfc4867' | 'draft2000';
  readonly band: 'narrow' | 'wide';
  /** The draft has only one packing. */
  readonly packing?: 'bandwidth-efficient' | 'octet-aligned';
  /** Whether parity follows each frame, as in the draft. */
  readonly redundancy: boolean;
  readonly crc: boolean;
  readonly interleaved: boolean;
  readonly robustSorting: boolean;
  readonly channels: number;
  /** The payloads are blocks of RFC 2198, or a sender has put the frames of a storage file in their place. */
  readonly framing?: 'rfc2198' | 'storage';
}

const FIELDS = ['format', 'band', 'packing', 'redundancy', 'crc', 'interleaved', 'robustSorting', 'channels'] as const;

/** Every reading of one channel, the plainest first. Each with robust sorting comes right after its twin without. */
export function allReadings(): Reading[] {
  const plain = { redundancy: false, crc: false, interleaved: false, robustSorting: false, channels: 1 };
  const either = [false, true];
  const bare = PACKINGS.flatMap((packing) =>
    BANDS.map((band): Reading => ({ format: 'rfc4867', band, packing, ...plain })),
  );
  const aligned = bare.filter(({ packing }) => packing === 'octet-aligned');
  return [
    ...bare.filter((each) => !aligned.includes(each)),
    ...either.flatMap((interleaved) =>
      either.flatMap((crc) =>
        aligned.flatMap((each) => either.map((robustSorting) => ({ ...each, crc, interleaved, robustSorting }))),
      ),
    ),
    ...either.map((redundancy): Reading => ({ format: 'draft2000', band: 'narrow', ...plain, redundancy })),
    ...[...bare, ...aligned.map((each) => ({ ...each, crc: true }))].map(
      (each): Reading => ({ ...each, framing: 'rfc2198' }),
    ),
    ...aligned.map((each): Reading => ({ ...each, framing: 'storage' })),
  ];
}

/** The reading that a session description gives. */
export function readingOfMedia(media: MediaFormat): Reading {
  const { crc = false, robustSorting = false, channels = 1 } = media;
  const band = media.wideband ? 'wide' : 'narrow';
  const packing = media.octetAlign ? 'octet-aligned' : 'bandwidth-efficient';
  const interleaved = media.interleaving !== undefined;
  return { format: 'rfc4867', band, packing, redundancy: false, crc, interleaved, robustSorting, channels };
}

/** Whether a reading has every field that is wanted, whatever its framing. */
export function matches(reading: Reading, wanted: Partial<Reading>): boolean {
  return FIELDS.every((field) => wanted[field] === undefined || wanted[field] === reading[field]);
}

/** The same for the layout of a payload, in which the number of channels does not show. */
export function matchesLayout(reading: Reading, wanted: Partial<Reading>): boolean {
  return matches(reading, { ...wanted, channels: undefined });
}

/** The option that picks the first of two readings, as it is typed. */
export function optionFor(reading: Reading, other: Reading): string {
  const field = FIELDS.find((each) => reading[each] !== other[each]) ?? 'format';
  const name = field.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`);
  const value = reading[field];
  return typeof value === 'boolean' ? `--${value ? '' : 'no-'}${name}` : `--${name} ${value}`;
}

/** The codec of a reading. */
export function bandIn({ band }: Reading): Band {
  return band === 'wide' ? WIDEBAND : NARROWBAND;
}

/** A reading in words, such as "AMR-WB octet-aligned, CRC". */
export function describeReading(reading: Reading): string {
  return [
    `${bandIn(reading).name} ${reading.framing === 'storage' ? 'storage frames' : (reading.packing ?? reading.format)}`,
    reading.redundancy && 'parity',
    reading.crc && 'CRC',
    reading.interleaved && 'interleaved',
    reading.robustSorting && 'robust sorting',
    reading.channels > 1 && `${reading.channels} channels`,
    reading.framing === 'rfc2198' && 'in RFC 2198',
  ]
    .filter(Boolean)
    .join(', ');
}

/** A reading as the options of the RFC 4867 codec. It allows any interleaving that `amr pack` can make. */
export function rfcOptionsOf({ band, packing, crc, interleaved, robustSorting, channels }: Reading): PayloadOptions {
  const options = { wideband: band === 'wide', octetAlign: packing === 'octet-aligned', crc, robustSorting, channels };
  return interleaved ? { ...options, interleaving: MAX_GROUP_PACKETS * MAX_FRAMES_PER_PACKET } : options;
}
