import type { Bytes } from './arrays.js';

/** Cuts bytes into symbols of up to 8 bits, most significant first. The bits must come out even. */
export function splitSymbols(bytes: Uint8Array, symbolBits: number): Bytes {
  const symbols = new Uint8Array((8 * bytes.length) / symbolBits);
  for (let i = 0, next = 0, held = 0, count = 0; i < symbols.length; i++) {
    if (count < symbolBits) {
      held = (held << 8) | bytes[next++];
      count += 8;
    }
    count -= symbolBits;
    symbols[i] = (held >> count) & ((1 << symbolBits) - 1);
  }
  return symbols;
}

/** The inverse of {@link splitSymbols}. */
export function joinSymbols(symbols: Uint8Array, symbolBits: number): Bytes {
  const bytes = new Uint8Array((symbols.length * symbolBits) / 8);
  for (let i = 0, next = 0, held = 0, count = 0; i < symbols.length; i++) {
    held = (held << symbolBits) | symbols[i];
    count += symbolBits;
    if (count >= 8) {
      count -= 8;
      bytes[next++] = held >> count;
    }
  }
  return bytes;
}
