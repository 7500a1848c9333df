import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The absolute path of a file in the project. */
export const projectPath = (relative: string) => fileURLToPath(new URL(`../../${relative}`, import.meta.url));

/** The bytes of a file, as a plain array. A relative path starts at the project's root. */
export const readBytes = (path: string) => new Uint8Array(readFileSync(resolve(projectPath(''), path)));

/** The path of one of other people's recordings, which are not in the repository. Skips the test if it is absent. */
export function outsideSample(name: string, skip: (note: string) => void) {
  const path = resolve(process.env.AIRWIRE_SAMPLES ?? projectPath('../shared/samples'), name);
  if (!existsSync(path)) {
    const note = `${name} is absent; set AIRWIRE_SAMPLES to the folder that holds it`;
    console.warn(`Skipped: ${note}`);
    skip(note);
  }
  return path;
}

/** The project's vector files, by their paths from its root. */
export const vectorFiles = () =>
  readdirSync(projectPath('vectors'), { recursive: true })
    .filter((name) => /(?<!\.schema)\.json$/.test(name))
    .map((name) => `vectors/${name}`);
