// Builds dist/workbench.html: the page, its styles, its worker and the licences of all that they bundle, in one file.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const read = (path) => readFileSync(path, 'utf8');
const { version } = JSON.parse(read('package.json'));
const packages = new Set();

/** zod's messages in other languages would be a sixth of the page. English is loaded by another path. */
const englishOnly = {
  name: 'english-only',
  setup: ({ onLoad }) => onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: 'export {};' })),
};

async function bundle(entry, define = {}) {
  const { outputFiles, metafile } = await build({
    entryPoints: [`src/web/${entry}`],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
    metafile: true,
    legalComments: 'none',
    logOverride: { 'ignored-bare-import': 'silent' },
    plugins: [englishOnly],
    loader: { '.amr': 'binary' },
    // The AMR decoder's loader names these for use in Node, which it never reaches here.
    external: ['node:*'],
    define: { 'import.meta.url': '"about:blank"', ...define },
  });
  for (const [path, { bytesInOutput }] of Object.entries(Object.values(metafile.outputs)[0].inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];
    if (folder && bytesInOutput > 0) packages.add(folder);
  }
  // An HTML parser would take this for the start of a comment, even inside a string.
  return outputFiles[0].text.replaceAll('<!--', '\\x3c!--');
}

const [worker, style] = await Promise.all([bundle('worker/main.ts'), bundle('style/index.css')]);
const script = await bundle('main.tsx', { WORKER_SOURCE: JSON.stringify(worker) });

const hashOf = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
const policy = [
  "default-src 'none'",
  `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
  `style-src ${hashOf(style)}`,
  'worker-src blob:',
  'media-src blob:',
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

const licences = ['.', ...[...packages].sort()]
  .map((folder) => {
    const manifest = JSON.parse(read(`${folder}/package.json`));
    return `${manifest.name} ${manifest.version}: ${manifest.description}\n\n${read(`${folder}/LICENSE`).trim()}`;
  })
  .join('\n\n\n')
  .replaceAll('&', '&amp;')
  .replaceAll('<', '&lt;');

const parts = { policy, version, licences, style: `<style>${style}</style>`, script: `<script>${script}</script>` };
mkdirSync('dist', { recursive: true });
writeFileSync(
  'dist/workbench.html',
  read('src/web/page.html').replace(/<!--(\w+)-->|\$(\w+)/g, (_, element, text) => parts[element ?? text]),
);
