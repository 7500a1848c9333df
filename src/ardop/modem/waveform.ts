// A frame's bytes as a waveform: leader, header, body and trailer (section 7.1 and appendix B).
import type { Samples } from '../../core/arrays.js';
import { concat } from '../../core/bytes.js';
import { splitSymbols } from '../../core/symbols.js';
import { HEADER_BYTES } from '../frame.js';
import {
  CENTRE_HZ,
  CONTROL_SIGNAL,
  carrierGain,
  carrierHz,
  FSK_AMPLITUDE,
  LEADER_SYMBOL,
  PSK_SYMBOL,
  phasesOf,
  pulseAt,
  SAMPLE_RATE,
  type Signal,
  SYMBOL_BITS,
  TRAILER_SYMBOLS,
  toneHz,
} from '../modes.js';

const TURN = 2 * Math.PI;

/** The ten dibits of a header. Both parity dibits are the type's, so nothing protects the session. */
export function headerDibits(type: number, mixed: number): number[] {
  const dibits = splitSymbols(Uint8Array.of(type, mixed), 2);
  const parity = 1 ^ dibits[0] ^ dibits[1] ^ dibits[2] ^ dibits[3];
  return [...dibits.slice(0, 4), parity, ...dibits.slice(4), parity];
}

/** The sign of a leader symbol, counted back from the sync symbol, which is 0. They alternate up to the last two. */
export function leaderSign(beforeSync: number): number {
  return beforeSync === 0 || beforeSync % 2 === 1 ? 1 : -1;
}

/** The whole frame, unfiltered, in the relative amplitudes of `modes.ts`. */
export function synthesize(wire: Uint8Array, signal: Signal, leaderSymbols: number): Samples {
  const body = wire.subarray(HEADER_BYTES);
  return concat(Float32Array, [
    leader(leaderSymbols),
    fsk(headerDibits(wire[0], wire[1]), CONTROL_SIGNAL.baud),
    signal.modulation === '4FSK' ? fsk(splitSymbols(body, 2), signal.baud) : psk(body, signal),
    addCarrier(new Float32Array(TRAILER_SYMBOLS * PSK_SYMBOL), CENTRE_HZ, 1, new Uint8Array(TRAILER_SYMBOLS - 1), 4),
  ]);
}

/** The two middle tones, which together are a half-sine pulse on the centre frequency. */
function leader(symbols: number): Float32Array {
  const tone = (dibit: number, n: number): number =>
    Math.sin((TURN * toneHz(dibit, CONTROL_SIGNAL.baud) * n) / SAMPLE_RATE);
  const pulse = Array.from({ length: LEADER_SYMBOL }, (_, n) => (FSK_AMPLITUDE / 2) * (tone(1, n) - tone(2, n)));
  return new Float32Array(symbols * LEADER_SYMBOL).map(
    (_, n) => leaderSign(symbols - 1 - Math.floor(n / LEADER_SYMBOL)) * pulse[n % LEADER_SYMBOL],
  );
}

/** The sign with which a 4FSK symbol begins. At 50 and 100 baud each tone ends in half a cycle, whatever the data. */
export function fskSign(symbol: number, baud: number): number {
  return symbol % 2 === 1 && toneHz(0, baud) % baud !== 0 ? -1 : 1;
}

/** Continuous-phase 4FSK that begins as a sine of phase 0. */
function fsk(dibits: Uint8Array | readonly number[], baud: number): Float32Array {
  const length = SAMPLE_RATE / baud;
  const tones = [0, 1, 2, 3].map((dibit) =>
    new Float32Array(length).map((_, n) => FSK_AMPLITUDE * Math.sin((TURN * toneHz(dibit, baud) * n) / SAMPLE_RATE)),
  );
  const audio = new Float32Array(dibits.length * length);
  dibits.forEach((dibit, k) => {
    const sign = fskSign(k, baud);
    for (let n = 0; n < length; n++) audio[k * length + n] = sign * tones[dibit][n];
  });
  return audio;
}

function psk(body: Uint8Array, signal: Signal): Float32Array {
  const { modulation, carriers } = signal;
  const size = body.length / carriers;
  const audio = new Float32Array(((8 * size) / SYMBOL_BITS[modulation] + 1) * PSK_SYMBOL);
  for (let i = 0; i < carriers; i++) {
    const values = splitSymbols(body.subarray(i * size, (i + 1) * size), SYMBOL_BITS[modulation]);
    addCarrier(audio, carrierHz(i, carriers), carrierGain(signal), values, phasesOf(modulation));
  }
  return audio;
}

/** A reference symbol, and then one for each value: it adds to the phase, and from 8 up it halves the amplitude. */
function addCarrier(audio: Float32Array, hz: number, gain: number, values: Uint8Array, phases: number): Float32Array {
  const pulses = Array.from({ length: phases }, (_, phase) =>
    new Float32Array(PSK_SYMBOL).map((_, n) => pulseAt(n) * Math.sin(TURN * ((hz * n) / SAMPLE_RATE + phase / phases))),
  );
  let phase = 0;
  [0, ...values].forEach((value, k) => {
    phase = (phase + value) % phases;
    const amplitude = value >= 8 ? gain / 2 : gain;
    const pulse = pulses[phase];
    for (let n = 0; n < PSK_SYMBOL; n++) audio[k * PSK_SYMBOL + n] += amplitude * pulse[n];
  });
  return audio;
}
