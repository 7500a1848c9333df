import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import ts from 'typescript';
import manifest from './package.json' with { type: 'json' };
import tsconfig from './tsconfig.json' with { type: 'json' };

/** One entry for each import path in package.json: `airwire/m17/v2` is `src/m17/v2/index.ts`. */
const library = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((path) => !path.includes('.', 1))
    .map((path) => [`${path}/index`.slice(2), `src/${path}/index.ts`]),
);

/** One run of the compiler for all entries. tsup's own starts one for each, which takes five times as long. */
function writeDeclarations(): void {
  const { options } = ts.convertCompilerOptionsFromJson(tsconfig.compilerOptions, '.');
  const only = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const program = ts.createProgram(Object.values(library), {
    ...options,
    ...only,
    rootDir: 'src',
    outDir: 'dist/types',
  });
  if (program.emit().emitSkipped) throw new Error('the declarations could not be written; run `npm run typecheck`');
}

/** Node 20.19 can require an ES module, so `require` and `import` share one copy of the library. */
function writeCommonJs(): void {
  for (const entry of Object.keys(library))
    writeFileSync(`dist/${entry}.cjs`, "module.exports = require('./index.js');\n");
  cpSync('dist/types', 'dist/types-cjs', { recursive: true });
  writeFileSync('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
}

const shared: Options = {
  format: 'esm',
  target: 'es2022',
  splitting: true,
  silent: true,
  // Bundling turns each `const` into a `var`, which an engine must load and check anew in every pass of a hot loop.
  plugins: [
    {
      name: 'keep-constants',
      renderChunk: (text) => ({ code: text.replace(/^var (?=[A-Z][A-Z\d_]* = )/gm, 'const ') }),
    },
  ],
};

rmSync('dist', { recursive: true, force: true });
writeDeclarations();

// The command line is built apart, since its commands would cut the library into more files, each slow to find.
export default defineConfig([
  { ...shared, entry: library, onSuccess: async () => writeCommonJs() },
  { ...shared, entry: { cli: 'src/cli/main.ts' } },
]);
