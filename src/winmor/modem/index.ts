export type { BlockForm, CarrierBlock, DataFrame, ModemFrame } from './frame.js';
export { bodyPower, type ModulateOptions, modulate } from './modulator.js';
