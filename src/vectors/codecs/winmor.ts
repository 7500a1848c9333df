import type { Codec } from '../codec.js';

export const winmorCodecs: readonly Codec[] = [];
