import type { Codec } from '../codec.js';

export const m17Codecs: readonly Codec[] = [];
