import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { defineConfig, type Options } from 'tsup';
import ts from 'typescript';
import manifest from './package.json' with { type: 'json' };
import tsconfig from './tsconfig.json' with { type: 'json' };

/** One entry for each import path in package.json: `airwire/m17/v2` is `src/m17/v2/index.ts`. */
const entries = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((path) => !path.includes('.', 1))
    .map((path) => [`${path}/index`.slice(2), `src/${path}/index.ts`]),
);

/** As files of their own, these would double the time to import the M17 draft and AES. */
const INLINED = ['@noble/hashes', '@noble/ciphers'];

const ERRORS = 'shared-errors';

/** Bundling turns each `const` into a `var`, which an engine must load and check anew in every pass of a hot loop. */
const keepConstants: NonNullable<Options['plugins']>[number] = {
  name: 'keep-constants',
  renderChunk: (text) => ({ code: text.replace(/^var (?=[A-Z][A-Z\d_]* = )/gm, 'const ') }),
};

/**
 * Node spends longer on finding a file than on reading its code, so each import path is one file. They share only the
 * error class, which must be the same everywhere for `instanceof`. The root path just points to the others.
 */
const library: Options = {
  entry: { ...entries, errors: 'src/core/errors.ts' },
  splitting: false,
  noExternal: INLINED,
  esbuildPlugins: [
    {
      name: 'leave-out-shared',
      setup(build) {
        build.onResolve({ filter: /\/errors\.js$/ }, () => ({ path: ERRORS, external: true }));
        build.onResolve({ filter: /\/index\.js$/ }, ({ path, importer }) =>
          relative('src', importer) === 'index.ts' && !path.includes('core') ? { path, external: true } : undefined,
        );
      },
    },
  ],
  plugins: [
    keepConstants,
    {
      name: 'credit-inlined',
      renderChunk(text) {
        const inlined = INLINED.filter((name) => text.includes(`node_modules/${name}/`));
        const notices = inlined.map(
          (name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}\n*/\n`,
        );
        return { code: notices.join('') + text };
      },
    },
    {
      name: 'link-shared',
      renderChunk(text, { path }) {
        const target = relative(dirname(path), 'dist/errors.js').replaceAll('\\', '/');
        return { code: text.replaceAll(`"${ERRORS}"`, `"${target.startsWith('.') ? '' : './'}${target}"`) };
      },
    },
  ],
  // Node 20.19 can require an ES module, so `require` and `import` share one copy of the library.
  async onSuccess() {
    for (const entry of Object.keys(entries))
      writeFileSync(`dist/${entry}.cjs`, "module.exports = require('./index.js');\n");
  },
};

const commandLine: Options = { entry: { cli: 'src/cli/main.ts' }, splitting: true, plugins: [keepConstants] };

/**
 * Writes the declarations once for `import`, and again under a package.json that makes them CommonJS for `require`.
 * tsup's own declaration build starts a compiler for each entry, which takes five times as long.
 */
function writeDeclarations(): void {
  const { options } = ts.convertCompilerOptionsFromJson(tsconfig.compilerOptions, '.');
  const settings = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: 'src',
    outDir: 'dist/types',
  };
  const { emitSkipped } = ts.createProgram(Object.values(entries), { ...options, ...settings }).emit();
  if (emitSkipped) throw new Error('the declarations could not be written; run `npm run typecheck`');
  cpSync('dist/types', 'dist/types-cjs', { recursive: true });
  writeFileSync('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
}

// The two builds run at once, so neither may do the cleaning.
export default defineConfig(() => {
  rmSync('dist', { recursive: true, force: true });
  writeDeclarations();
  return [library, commandLine].map((build): Options => ({ format: 'esm', target: 'es2022', silent: true, ...build }));
});
