import { defineConfig } from 'tsup';
import manifest from './package.json' with { type: 'json' };

/** One entry for each import path in package.json: `airwire/m17/v2` is `src/m17/v2/index.ts`. */
const library = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((path) => !path.includes('.', 1))
    .map((path) => [`${path}/index`.slice(2), `src/${path}/index.ts`]),
);

export default defineConfig({
  entry: { ...library, cli: 'src/cli/main.ts' },
  dts: { entry: library },
  format: 'esm',
  target: 'es2022',
  splitting: true,
  clean: true,
  silent: true,
});
