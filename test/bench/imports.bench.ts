// The size of each import path in a browser bundle, and the time that Node takes to import it.
import { execFileSync } from 'node:child_process';
import { projectPath } from '../support/files.js';
import { bundle, IMPORT_PATHS } from '../support/package.js';
import { median } from './speed/timing.js';

function importMs(path: string) {
  const script = `const start = performance.now(); await import('${path}'); console.log(performance.now() - start);`;
  const once = () =>
    Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: projectPath('') }));
  return median(Array.from({ length: 15 }, once)).toFixed(0);
}

console.log('| Import | Minified, kB | Gzipped, kB | Import in Node, ms |\n|---|---|---|---|');
const rows = [['{ decodeAddress, encodeAddress }', 'airwire/m17'], ...IMPORT_PATHS.map((path) => ['*', path])];
for (const [names, path] of rows) {
  const { size, gzipped } = bundle(`export ${names} from '${path}';`);
  const label = names === '*' ? `\`${path}\`` : `M17 addresses alone`;
  console.log(`| ${label} | ${(size / 1000).toFixed(1)} | ${(gzipped / 1000).toFixed(1)} | ${importMs(path)} |`);
}
