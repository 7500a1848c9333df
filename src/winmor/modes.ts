// The numbers of WINMOR 0.9: sections 6.1 and 6.2, and the worksheet in appendix A.

/** Samples a second (section 5). */
export const SAMPLE_RATE = 8000;
/** Samples in a pilot or PSK symbol, at 62.5 baud. */
export const PSK_SYMBOL = 128;
/** Samples in a 4FSK symbol, at 31.25 baud. */
export const FSK_SYMBOL = 256;
/** The frequency of the pilot, which is also the middle carrier, in hertz. */
export const PILOT_HZ = 1500;
/** Hertz between two carriers. */
export const CARRIER_SPACING_HZ = 125;
/** Hertz between two of a carrier's four tones. */
export const TONE_SPACING_HZ = 31.25;
/** Tuning symbols and the sync symbol. The text says 15 and 1, but every stated frame length needs 18. */
export const LEADER_SYMBOLS = 18;
/** The most tuning symbols that may be added for a slow transceiver. */
export const MAX_LEADER_EXTENSION = 16;
/** The 4FSK symbols that carry the frame type. */
export const TYPE_SYMBOLS = 4;
/** Samples in a pilot with no extension: leader and frame type. */
export const PILOT_SAMPLES = LEADER_SYMBOLS * PSK_SYMBOL + TYPE_SYMBOLS * FSK_SYMBOL;

/** The modulations that carry a trellis code. */
export type PskModulation = '4psk' | '8psk' | '16psk';
/** A modulation with its block layout. `4fsk` has the worksheet's layout, and `4fsk-long` that of section 6.2.3. */
export type Modulation = '4fsk' | '4fsk-long' | PskModulation;
/** A session's bandwidth in hertz. */
export type Bandwidth = 200 | 500 | 1000 | 2000;
/** A number of carriers. */
export type Carriers = 1 | 3 | 7 | 15;

/** How a data frame is sent. */
export interface Mode {
  readonly modulation: Modulation;
  readonly carriers: Carriers;
}

/** What one carrier of a data frame holds. Sizes are in bytes. */
export interface BlockLayout {
  /** The most data in a block. */
  readonly data: number;
  /** The parity that follows the CRC. */
  readonly weakParity: number;
  /** The parity that a repeat sends alone. */
  readonly strongParity: number;
  /** Zeros that make up a whole number of symbols. */
  readonly fill: number;
  /** The whole block, with either parity. */
  readonly bytes: number;
  /** Bits of the block in each symbol. */
  readonly symbolBits: number;
}

/** The five block layouts (section 6.2.3). */
export const BLOCK_LAYOUTS: Readonly<Record<Modulation, BlockLayout>> = {
  '4fsk': { data: 16, weakParity: 16, strongParity: 36, fill: 0, bytes: 38, symbolBits: 2 },
  '4fsk-long': { data: 32, weakParity: 6, strongParity: 42, fill: 0, bytes: 44, symbolBits: 2 },
  '4psk': { data: 24, weakParity: 10, strongParity: 38, fill: 0, bytes: 40, symbolBits: 1 },
  '8psk': { data: 64, weakParity: 12, strongParity: 80, fill: 0, bytes: 82, symbolBits: 2 },
  '16psk': { data: 96, weakParity: 20, strongParity: 120, fill: 1, bytes: 123, symbolBits: 3 },
};

/** Every {@link PskModulation}. */
export const PSK_MODULATIONS: readonly PskModulation[] = ['4psk', '8psk', '16psk'];
/** Every {@link Modulation}. */
export const MODULATIONS: readonly Modulation[] = ['4fsk', '4fsk-long', '4psk', '8psk', '16psk'];
/** Every {@link Bandwidth}, narrowest first. */
export const BANDWIDTHS: readonly Bandwidth[] = [200, 500, 1000, 2000];
/** Every number of {@link Carriers}, fewest first. */
export const CARRIER_COUNTS: readonly Carriers[] = [1, 3, 7, 15];

/** Each carrier's amplitude, where the pilot's is 1 (section 6.1). */
export const CARRIER_WEIGHTS: Readonly<Record<Carriers, { readonly psk: number; readonly fsk: number }>> = {
  1: { psk: 1, fsk: 1 },
  3: { psk: 0.4, fsk: 1 / 3 },
  7: { psk: 0.2, fsk: 1 / 7 },
  15: { psk: 0.1, fsk: 1 / 15 },
};

/** The number in a frame's pilot. Four bits cannot name every mode, so data types are relative to the bandwidth. */
export const FRAME_TYPES = {
  connect: 0,
  control: 1,
  ack: 2,
  /** 4FSK on the next smaller set of carriers. */
  '4fsk-narrow': 3,
  '4fsk': 4,
  '4psk': 5,
  '8psk': 6,
  '16psk': 7,
  '4fsk-long': 8,
} as const;

/** The frames that carry no data: one carrier with this modulation and this many bytes after the type (section 6.2). */
export const SHORT_FRAMES = {
  connect: { modulation: '4psk', bytes: 18 },
  control: { modulation: '4fsk', bytes: 5 },
  ack: { modulation: '4fsk', bytes: 5 },
} as const;

/** Whether a modulation is one of the three with a trellis code. */
export function isPsk(modulation: Modulation): modulation is PskModulation {
  return modulation !== '4fsk' && modulation !== '4fsk-long';
}

/** The carriers that fill a bandwidth. */
export function carriersOf(bandwidth: Bandwidth): Carriers {
  return CARRIER_COUNTS[BANDWIDTHS.indexOf(bandwidth)];
}

/** The bandwidth that a number of carriers fills. */
export function bandwidthOf(carriers: Carriers): Bandwidth {
  return BANDWIDTHS[CARRIER_COUNTS.indexOf(carriers)];
}

/** The frequency in hertz of one of a frame's carriers, counted from the lowest. */
export function carrierHz(index: number, carriers: number): number {
  return PILOT_HZ + (index - (carriers - 1) / 2) * CARRIER_SPACING_HZ;
}

/** How far a dibit's tone lies above its carrier, in hertz. */
export function toneHz(dibit: number): number {
  return (dibit - 1.5) * TONE_SPACING_HZ;
}

/** The modes of a session, slowest first (note 3 of the worksheet). */
export function speedLadder(bandwidth: Bandwidth): Mode[] {
  const types = ['4fsk-narrow', '4fsk', '4psk', '8psk', '16psk'] as const;
  return types.flatMap((name) => modeOfType(FRAME_TYPES[name], bandwidth) ?? []);
}

/** The mode that a frame type names in a session, if it names one. */
export function modeOfType(type: number, bandwidth: Bandwidth): Mode | undefined {
  if (type === FRAME_TYPES['4fsk-narrow']) {
    const carriers: Carriers | undefined = CARRIER_COUNTS[BANDWIDTHS.indexOf(bandwidth) - 1];
    return carriers && { modulation: '4fsk', carriers };
  }
  const modulation = MODULATIONS.find((each) => FRAME_TYPES[each] === type);
  return modulation && { modulation, carriers: carriersOf(bandwidth) };
}

/** The frame type of a mode in a session, if the session has that mode. */
export function typeOfMode({ modulation, carriers }: Mode, bandwidth: Bandwidth): number | undefined {
  return Object.values(FRAME_TYPES).find((type) => {
    const mode = modeOfType(type, bandwidth);
    return mode?.modulation === modulation && mode.carriers === carriers;
  });
}

/** The symbols that follow the frame type on each carrier, with the reference symbol of PSK. */
export function bodySymbols(modulation: Modulation, bytes: number = BLOCK_LAYOUTS[modulation].bytes): number {
  return (8 * bytes) / BLOCK_LAYOUTS[modulation].symbolBits + (isPsk(modulation) ? 1 : 0);
}

/** The samples that follow the frame type. */
export function bodySamples(modulation: Modulation, bytes?: number): number {
  return bodySymbols(modulation, bytes) * (isPsk(modulation) ? PSK_SYMBOL : FSK_SYMBOL);
}

/** The samples in a frame with no leader extension: a data frame of some modulation, or one of the other three. */
export function frameSamples(frame: Modulation | keyof typeof SHORT_FRAMES): number {
  const short = frame === 'connect' || frame === 'control' || frame === 'ack';
  const body = short ? bodySamples(SHORT_FRAMES[frame].modulation, SHORT_FRAMES[frame].bytes) : bodySamples(frame);
  return PILOT_SAMPLES + body;
}
