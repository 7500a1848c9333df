import { readdirSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Result } from '../../core/result.js';
import { decodeVectorFile, type VectorFile } from '../../vectors/file.js';
import { MAX_FILE_BYTES } from '../../vectors/parse.js';
import { fileError, inputError } from '../io/exit.js';
import { nameOf, readWhole } from '../io/input.js';
import { packagePath } from '../io/package.js';

/** A vector file as it was read, under the name to report it by. */
export interface NamedFile {
  readonly name: string;
  readonly file: Result<VectorFile>;
}

/** Reads the given files and folders one file at a time, or the package's own vectors if none is given. */
export async function* readVectorFiles(paths: readonly string[]): AsyncGenerator<NamedFile> {
  const own = paths.length === 0;
  for (const path of (own ? [packagePath('vectors')] : paths).flatMap(expand)) {
    const name = own ? relative(packagePath(''), path) : nameOf(path);
    yield { name, file: decodeVectorFile(await readWhole(path, MAX_FILE_BYTES)) };
  }
}

function expand(path: string): string[] {
  try {
    if (path === '-' || !statSync(path).isDirectory()) return [path];
    const files = filesIn(path);
    if (files.length === 0) throw inputError(`${path} holds no .json vector files`);
    return files;
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The JSON files below a folder, but for schemas and hidden files such as those that macOS adds to an archive. */
function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesIn(path);
      return /(?<!\.schema)\.json$/i.test(entry.name) ? [path] : [];
    })
    .sort();
}
