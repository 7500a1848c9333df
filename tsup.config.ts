import { writeFileSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import manifest from './package.json' with { type: 'json' };

/** One entry for each import path in package.json: `airwire/m17/v2` is `src/m17/v2/index.ts`. */
const library = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((path) => !path.includes('.', 1))
    .map((path) => [`${path}/index`.slice(2), `src/${path}/index.ts`]),
);

const code: Options = {
  entry: { ...library, cli: 'src/cli/main.ts' },
  format: 'esm',
  target: 'es2022',
  clean: true,
  plugins: [
    {
      // esbuild imports chunks just for their side effects. Ours have none, and a user's bundler would warn of each.
      name: 'drop-bare-imports',
      renderChunk: (text) => ({ code: text.replace(/^import "[./]+chunk-\w+\.js";\n/gm, '') }),
    },
  ],
  // Node 20.19 can require an ES module, so `require` and `import` share one copy of the library and its error class.
  async onSuccess() {
    for (const entry of Object.keys(library))
      writeFileSync(`dist/${entry}.cjs`, "module.exports = require('./index.js');\n");
  },
};

const types: Options = { entry: library, format: ['esm', 'cjs'], dts: { only: true } };

export default defineConfig(({ dts }) =>
  (dts === false ? [code] : [code, types]).map((each) => ({ ...each, silent: true })),
);
