import type { Machine } from '../machine.js';

export const winmorMachines: Machine[] = [];
