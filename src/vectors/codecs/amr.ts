import type { Codec } from '../codec.js';

export const amrCodecs: readonly Codec[] = [];
