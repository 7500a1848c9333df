export * from '../core/index.js';
export {
  type AddressCategory,
  type AddressOptions,
  addressCategory,
  decodeAddress,
  encodeAddress,
  validateAddress,
} from './address.js';
export { type Bridge, formatBridge, parseBridge } from './bridge.js';
export { createIqModulator, type IqOptions } from './modem/iq-modulator.js';
export { createModulator } from './modem/modulator.js';
export { createDemodulator } from './modem/receiver/index.js';
export type { ModemOptions } from './modem/shaping.js';
export { type ScramblerOptions, scramble } from './scrambler.js';
export { isSameOperator, isSameStation } from './station.js';
export { bytesToSymbols, symbolsToBytes } from './symbols.js';
