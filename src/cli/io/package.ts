import { fileURLToPath } from 'node:url';

/** The path of a file that ships in the package. The command line is bundled into `dist/`, one level below the root. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../${relative}`, import.meta.url));
}
