import type { Machine } from '../machine.js';

export const amrMachines: Machine[] = [];
