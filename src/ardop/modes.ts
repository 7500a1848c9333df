// The numbers of the waveform and the data modes (appendices B and C).
import { refuse } from '../core/check.js';

/** The rate at which the waveform is defined, in hertz. Lengths here count these samples. */
export const SAMPLE_RATE = 12_000;
/** The middle of every signal, in hertz. */
export const CENTRE_HZ = 1500;

/** A symbol of the leader or the header: 50 baud. */
export const LEADER_SYMBOL = 240;
/** The symbols of a leader, its sync symbol included. */
export const LEADER_SYMBOLS = { least: 5, usual: 12, most: 50 } as const;
/** Four dibits of the type, a parity dibit, four of the type XOR the session, and the parity dibit again. */
export const HEADER_SYMBOLS = 10;
/** A symbol of PSK, QAM or the trailer: 100 baud. */
export const PSK_SYMBOL = 120;
/** The pulses that end a frame. They carry nothing. */
export const TRAILER_SYMBOLS = 3;
/** The amplitude of 4FSK, and the peak of the leader. */
export const FSK_AMPLITUDE = 1.1;

/** The bandwidths of section 2.2, in hertz. */
export const BANDWIDTHS = [200, 500, 1000, 2000] as const;
/** The width of a signal at 26 dB down, in hertz. */
export type Bandwidth = 200 | 500 | 1000 | 2000;

/** How a symbol carries its bits. */
export type Modulation = '4FSK' | '4PSK' | '8PSK' | '16QAM';
/** The bits in a symbol. */
export const SYMBOL_BITS: Readonly<Record<Modulation, number>> = { '4FSK': 2, '4PSK': 2, '8PSK': 3, '16QAM': 4 };

/** How many phases PSK or QAM has. 16QAM has two amplitudes of each. */
export function phasesOf(modulation: Modulation): number {
  return modulation === '4PSK' ? 4 : 8;
}

/** The name of a data mode: modulation, bandwidth and baud, and S for a short frame. */
export type ModeName =
  | `${'4PSK' | '8PSK' | '16QAM'}.${Bandwidth}.100`
  | '4PSK.200.100S'
  | '4FSK.200.50S'
  | `4FSK.${'500.100' | '2000.600'}${'' | 'S'}`;

/** How the bytes after a header are sent. */
export interface Signal {
  readonly modulation: Modulation;
  readonly bandwidth: Bandwidth;
  readonly baud: number;
  /** The bytes are shared evenly among the carriers, lowest first. */
  readonly carriers: number;
}

/** A data mode. */
export interface Mode extends Signal {
  readonly name: ModeName;
  /** The type of an even frame. That of an odd frame is one more. */
  readonly type: number;
  /** One block a carrier; but 4FSK.2000.600 sends three, one after another. */
  readonly blocks: number;
  /** The data bytes in one block. */
  readonly data: number;
  /** The Reed-Solomon bytes in one block. */
  readonly parity: number;
}

/** The header, and the body of every frame that has no data. */
export const CONTROL_SIGNAL: Signal = { modulation: '4FSK', bandwidth: 200, baud: 50, carriers: 1 };

function mode(name: ModeName, type: number, blocks: number, data: number, parity: number): Mode {
  const [modulation, bandwidth, baud] = name.split('.') as [Modulation, string, string];
  const carriers = modulation === '4FSK' ? 1 : blocks;
  const signal = { modulation, bandwidth: Number(bandwidth) as Bandwidth, baud: Number.parseInt(baud, 10), carriers };
  return Object.freeze({ name, type, ...signal, blocks, data, parity });
}

/** The 18 data modes. */
export const MODES: readonly Mode[] = /* @__PURE__ */ (() =>
  Object.freeze([
    mode('4PSK.200.100', 0x40, 1, 64, 32),
    mode('4PSK.200.100S', 0x42, 1, 16, 8),
    mode('8PSK.200.100', 0x44, 1, 108, 36),
    mode('16QAM.200.100', 0x46, 1, 128, 64),
    mode('4FSK.200.50S', 0x48, 1, 16, 4),
    mode('4FSK.500.100', 0x4a, 1, 64, 16),
    mode('4FSK.500.100S', 0x4c, 1, 32, 8),
    mode('4PSK.500.100', 0x50, 2, 64, 32),
    mode('8PSK.500.100', 0x52, 2, 108, 36),
    mode('16QAM.500.100', 0x54, 2, 128, 64),
    mode('4PSK.1000.100', 0x60, 4, 64, 32),
    mode('8PSK.1000.100', 0x62, 4, 108, 36),
    mode('16QAM.1000.100', 0x64, 4, 128, 64),
    mode('4PSK.2000.100', 0x70, 8, 64, 32),
    mode('8PSK.2000.100', 0x72, 8, 108, 36),
    mode('16QAM.2000.100', 0x74, 8, 128, 64),
    mode('4FSK.2000.600', 0x7a, 3, 200, 50),
    mode('4FSK.2000.600S', 0x7c, 1, 200, 50),
  ]))();

/** The mode of a name, such as `4PSK.500.100`. Any other name throws `bad-value`. */
export function modeNamed(name: ModeName): Mode {
  const found = MODES.find((each) => each.name === name);
  return found ?? refuse('mode', `one of ${MODES.map((each) => each.name).join(', ')}`, name);
}

/** The mode of a data frame's type, even or odd. */
export function modeOfType(type: number): Mode | undefined {
  return MODES.find((each) => each.type === (type & ~1));
}

/** The frequency of a PSK or QAM carrier. They lie 200 Hz apart. */
export function carrierHz(carrier: number, carriers: number): number {
  return CENTRE_HZ + 200 * (carrier - (carriers - 1) / 2);
}

/** The frequency of a 4FSK tone. */
export function toneHz(dibit: number, baud: number): number {
  return CENTRE_HZ + (dibit - 1.5) * baud;
}

/** The gain on the sum of the PSK or QAM carriers. */
export function carrierGain({ modulation, carriers }: Signal): number {
  if (carriers === 1) return 1.2;
  if (carriers === 4) return 0.4;
  return (carriers === 2 ? 0.65 : 0.25) + (modulation === '16QAM' ? 0.02 : 0);
}

/** The envelope of a PSK, QAM or trailer symbol: half a sine, which is zero at the first and the last sample. */
export function pulseAt(sample: number): number {
  return Math.sin((Math.PI * sample) / (PSK_SYMBOL - 1));
}

/** The symbols on each carrier for a body of so many bytes. PSK and QAM begin with a reference symbol. */
export function symbolsOf({ modulation, carriers }: Signal, bytes: number): number {
  return (8 * bytes) / carriers / SYMBOL_BITS[modulation] + (modulation === '4FSK' ? 0 : 1);
}
