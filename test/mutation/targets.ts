import { readdirSync } from 'node:fs';
import type { Target } from './target.js';

const names = readdirSync(new URL('targets', import.meta.url)).map((name) => name.replace(/\.ts$/, ''));
const files = await Promise.all(names.map((name) => import(`./targets/${name}.ts`)));

/** Every reader and receiver, with valid inputs to mutate. */
export const targets: Target[] = files.flatMap((file) => file.targets);
