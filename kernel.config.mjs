// Compiles the AssemblyScript kernel and embeds it in a TypeScript module, which git ignores.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const SOURCE = new URL('src/fec/kernel/viterbi.as.ts', import.meta.url);
const TARGET = new URL('src/fec/kernel/viterbi.generated.ts', import.meta.url);
const OPTIONS = {
  enable: ['simd'],
  optimizeLevel: 3,
  shrinkLevel: 0,
  runtime: 'stub',
  noAssert: true,
  initialMemory: 1,
};

const source = readFileSync(SOURCE, 'utf8');
const digest = createHash('sha256').update(source).update(JSON.stringify(OPTIONS)).digest('hex');
const stamp = `// Built by kernel.config.mjs from viterbi.as.ts (${digest}).\n`;

if (!existsSync(TARGET) || !readFileSync(TARGET, 'utf8').startsWith(stamp)) {
  const { compileString } = await import('assemblyscript/asc');
  const { error, stderr, binary } = await compileString(source, OPTIONS);
  if (error) throw new Error(`the kernel does not compile:\n${stderr}`);
  writeFileSync(TARGET, `${stamp}export const VITERBI_WASM = '${Buffer.from(binary).toString('base64')}';\n`);
}
