// The ways in which a stream's payloads can be read, and the options that choose among them.
import type { CommonDepacketizerOptions, Depacketizer } from '../depacketizer.js';
import * as draft from '../draft2000/index.js';
import { bandOf } from '../frame-types.js';
import { MAX_FRAMES_PER_PACKET } from '../packetizer.js';
import * as rfc from '../rfc4867/index.js';
import { MAX_GROUP_PACKETS } from '../rfc4867/payload.js';

export const FORMATS = ['rfc4867', 'draft2000'] as const;
export const PACKINGS = ['bandwidth-efficient', 'octet-aligned'] as const;
export const BANDS = ['narrow', 'wide'] as const;

/** One way to read payloads. Each field is named for the option that sets it. */
export interface Reading {
  readonly format: (typeof FORMATS)[number];
  readonly band: (typeof BANDS)[number];
  /** The draft has only one packing. */
  readonly packing?: (typeof PACKINGS)[number];
  readonly redundancy: boolean;
  readonly crc: boolean;
  readonly interleaved: boolean;
  readonly robustSorting: boolean;
  readonly channels: number;
}

const FIELDS = ['format', 'band', 'packing', 'redundancy', 'crc', 'interleaved', 'robustSorting', 'channels'] as const;

/** Every reading of one channel. */
export function allReadings(): Reading[] {
  const plain = { redundancy: false, crc: false, interleaved: false, robustSorting: false, channels: 1 };
  const either = [false, true];
  const ofRfc = BANDS.flatMap((band): Reading[] => [
    { ...plain, format: 'rfc4867', band, packing: 'bandwidth-efficient' },
    ...either.flatMap((crc) =>
      either.flatMap((interleaved) =>
        either.map(
          (robustSorting): Reading => ({
            ...plain,
            format: 'rfc4867',
            band,
            packing: 'octet-aligned',
            crc,
            interleaved,
            robustSorting,
          }),
        ),
      ),
    ),
  ]);
  return [
    ...ofRfc,
    ...either.map((redundancy): Reading => ({ ...plain, format: 'draft2000', band: 'narrow', redundancy })),
  ];
}

/** The reading that a session description gives. */
export function readingOfMedia(media: rfc.MediaFormat): Reading {
  const { crc = false, robustSorting = false, channels = 1 } = media;
  const band = media.wideband ? 'wide' : 'narrow';
  const packing = media.octetAlign ? 'octet-aligned' : 'bandwidth-efficient';
  const interleaved = media.interleaving !== undefined;
  return { format: 'rfc4867', band, packing, redundancy: false, crc, interleaved, robustSorting, channels };
}

/** Whether a reading has every field that is wanted. */
export function matches(reading: Reading, wanted: Partial<Reading>): boolean {
  return FIELDS.every((field) => wanted[field] === undefined || wanted[field] === reading[field]);
}

/** The option that picks the first of two readings, as it is typed. */
export function optionFor(reading: Reading, other: Reading): string {
  const field = FIELDS.find((each) => reading[each] !== other[each]) ?? 'format';
  const name = field.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`);
  const value = reading[field];
  return typeof value === 'boolean' ? `--${value ? '' : 'no-'}${name}` : `--${name} ${value}`;
}

/** A reading in words, such as "AMR-WB octet-aligned, CRC". */
export function describeReading(reading: Reading): string {
  return [
    `${bandOf(rfcOptionsOf(reading)).name} ${reading.packing ?? reading.format}`,
    reading.redundancy && 'parity',
    reading.crc && 'CRC',
    reading.interleaved && 'interleaved',
    reading.robustSorting && 'robust sorting',
    reading.channels > 1 && `${reading.channels} channels`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** A reading as the options of the RFC 4867 codec. It allows any interleaving that `amr pack` can make. */
export function rfcOptionsOf({
  band,
  packing,
  crc,
  interleaved,
  robustSorting,
  channels,
}: Reading): rfc.PayloadOptions {
  const interleaving = interleaved ? MAX_GROUP_PACKETS * MAX_FRAMES_PER_PACKET : undefined;
  return {
    wideband: band === 'wide',
    octetAlign: packing === 'octet-aligned',
    crc,
    robustSorting,
    interleaving,
    channels,
  };
}

/** The depacketizer of either format for a reading. */
export function depacketizerFor(
  reading: Reading,
  options: CommonDepacketizerOptions & Pick<draft.DepacketizerOptions, 'maxFramesPerPacket'>,
): Depacketizer {
  return reading.format === 'rfc4867'
    ? rfc.createDepacketizer({ ...options, ...rfcOptionsOf(reading) })
    : draft.createDepacketizer({ ...options, redundancy: reading.redundancy });
}
