import type { Codec } from '../codec.js';

export const ardopCodecs: Codec[] = [];
