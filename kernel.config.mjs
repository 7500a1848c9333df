// Compiles each AssemblyScript kernel, NAME.as.ts, and embeds it in NAME.generated.ts, which git ignores.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const ROOT = new URL('src/', import.meta.url);
const OPTIONS = {
  enable: ['simd'],
  optimizeLevel: 3,
  shrinkLevel: 0,
  runtime: 'stub',
  noAssert: true,
  initialMemory: 1,
};

for (const name of readdirSync(ROOT, { recursive: true }).filter((each) => each.endsWith('.as.ts'))) {
  const source = readFileSync(new URL(name, ROOT), 'utf8');
  const target = new URL(name.replace(/as\.ts$/, 'generated.ts'), ROOT);
  const digest = createHash('sha256').update(source).update(JSON.stringify(OPTIONS)).digest('hex');
  const stamp = `// Built by kernel.config.mjs (${digest}).\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(stamp)) continue;

  const { compileString } = await import('assemblyscript/asc');
  const { error, stderr, binary } = await compileString(source, OPTIONS);
  if (error) throw new Error(`${name} does not compile:\n${stderr}`);
  writeFileSync(target, `${stamp}export const WASM = '${Buffer.from(binary).toString('base64')}';\n`);
}
