import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/browser.js';
import { projectPath } from '../support/files.js';
import { IMPORT_PATHS } from '../support/package.js';

const root = mkdtempSync(join(tmpdir(), 'airwire-install-'));
const checkout = join(root, 'checkout');
const tool = (name: string) => projectPath(`node_modules/.bin/${name}`);
let tarball: string;

function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

// A repository of the working tree, with nothing built, so that packing here cannot disturb the other tests.
beforeAll(() => {
  const files = run(projectPath(''), 'git', 'ls-files', '--cached', '--others', '--exclude-standard').split('\n');
  for (const file of files.filter((name) => name && existsSync(projectPath(name))))
    cpSync(projectPath(file), join(checkout, file));
  run(checkout, 'git', 'init', '-q');
  run(checkout, 'git', 'add', '-A');
  run(checkout, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'Test');
  run(checkout, 'npm', 'ci', '--prefer-offline', '--no-audit');
  run(checkout, 'npm', 'pack', '--pack-destination', root);
  tarball = join(
    root,
    readdirSync(root).find((name) => name.endsWith('.tgz')),
  );
}, 600_000);

afterAll(() => rmSync(root, { recursive: true, force: true }));

test('publint and are-the-types-wrong find nothing', () => {
  expect(run(root, tool('publint'), 'run', tarball, '--strict')).toContain('All good');
  expect(run(root, tool('attw'), tarball)).toContain('No problems found');
});

describe.each([
  ['a tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(checkout)}`],
])('installed from %s', (name, source) => {
  const app = join(root, name);

  beforeAll(() => {
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), '{ "private": true }');
    run(app, 'npm', 'install', '--prefer-offline', '--no-audit', source(), 'typescript@5.6');
  }, 600_000);

  test('the demo, the vectors, explain and the workbench work', async () => {
    const airwire = join(app, 'node_modules/.bin/airwire');
    expect(run(app, airwire, 'demo')).toContain('All three came back whole');
    expect(run(app, airwire, 'vectors', 'verify')).toMatch(/^\d{3,} passed, 0 failed$/m);
    expect(run(app, airwire, 'explain', 'm17.address', '0000009fdd51')).toContain('AB1CD');
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(`${pathToFileURL(run(app, airwire, 'workbench').trim())}#codec=m17.address&wire=0000009fdd51`);
    await page.getByText('AB1CD').first().waitFor();
  });

  test('import and require give the same library on every path', () => {
    const script = `
      for (const path of ${JSON.stringify(IMPORT_PATHS)}) {
        const required = require(path);
        import(path).then((imported) => console.log(required === imported && Object.keys(required).length > 0));
      }`;
    expect(run(app, process.execPath, '-e', script)).toBe('true\n'.repeat(IMPORT_PATHS.length));
  });

  test.each([
    ['5.9', () => tool('tsc')],
    ['5.6', () => join(app, 'node_modules/.bin/tsc')],
  ])('the types hold under TypeScript %s, in an ES module, in CommonJS and with the DOM', (version, tsc) => {
    expect(run(app, tsc(), '--version')).toContain(`Version ${version}.`);
    const program = `
      ${IMPORT_PATHS.map((path, i) => `export * as path${i} from '${path}';`).join('\n')}
      import { crc32 } from 'airwire/fec';
      const result = crc32.decode(new Uint8Array(4));
      // @ts-expect-error A result must be checked before its value is read.
      result.value;
      if (result.ok) console.log(result.value.length);

      import { chain, toTransformStream, unwrap } from 'airwire';
      import { createAudioReader, decodeWav, encodeWav } from 'airwire/formats';
      import { createDemodulator } from 'airwire/m17';
      import { createReceiver, decodeSetup, type ReceiverEvent } from 'airwire/m17/v2';
      export function page(file: File, buffer: AudioBuffer, bytes: Uint8Array, samples: Float32Array) {
        new Blob([encodeWav({ sampleRate: 8000, samples })]);
        buffer.copyToChannel(unwrap(decodeWav(bytes)).samples, 0);
        crypto.subtle.digest('SHA-256', unwrap(decodeSetup(bytes)).meta);
        const listener = chain(createAudioReader({ sampleRate: 48000 }), createDemodulator(), createReceiver());
        const events: ReadableStream<ReceiverEvent> = file.stream().pipeThrough(toTransformStream(listener));
        // @ts-expect-error A demodulator does not take events.
        chain(createReceiver(), createDemodulator());
        return events;
      }`;
    for (const file of ['app.mts', 'app.cts']) writeFileSync(join(app, file), program);
    run(app, tsc(), '--strict', '--module', 'node16', '--target', 'es2022', 'app.mts', 'app.cts');
    for (const file of ['app.mjs', 'app.cjs']) expect(run(app, process.execPath, file)).toBe('0\n');
  });
});
