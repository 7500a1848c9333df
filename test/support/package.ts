import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import manifest from '../../package.json' with { type: 'json' };
import { projectPath } from './files.js';

/** Every import path of the package, such as `airwire/m17/v2`. */
export const IMPORT_PATHS = Object.keys(manifest.exports)
  .filter((path) => !path.includes('.', 1))
  .map((path) => `airwire${path.slice(1)}`);

/** Bundles a program against the built package, for a browser. That fails if anything imports `node:*`. */
export function bundle(contents: string) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: projectPath('') },
    bundle: true,
    minify: true,
    format: 'esm',
    metafile: true,
    write: false,
    logLevel: 'error',
  });
  const [{ text, contents: bytes }] = outputFiles;
  return { text, size: bytes.length, gzipped: gzipSync(bytes).length, files: Object.keys(metafile.inputs) };
}
