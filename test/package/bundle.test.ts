import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { projectPath } from '../support/files.js';
import { bundle, IMPORT_PATHS } from '../support/package.js';

test('a bundle of M17 addresses alone is under 3 kB', () => {
  const { size, text } = bundle("export { decodeAddress, encodeAddress } from 'airwire/m17';");
  expect(text).toContain('ABCDEFGHIJKLMNOPQRSTUVWXYZ');
  expect(size).toBeLessThan(3000);
});

test.each(IMPORT_PATHS)('%s bundles for a browser, and only the vector tools load zod', (path) => {
  const { files } = bundle(`export * from '${path}';`);
  const loads = (name) => files.some((file) => file.includes(`node_modules/${name}/`));
  expect([loads('commander'), loads('zod')]).toEqual([false, path === 'airwire/vectors']);
});

test('every import path throws and exports the same error class', async () => {
  const paths = await Promise.all(IMPORT_PATHS.map((path) => import(path)));
  const { CodecError, winmor, m17V2 } = paths[0];
  expect(new Set(paths.map((path) => path.CodecError))).toEqual(new Set([CodecError]));
  expect(winmor.decodeCallsign(new Uint8Array()).error).toBeInstanceOf(CodecError);
  expect(() => m17V2.encodeFrame({})).toThrow(CodecError);
});

test.each([
  ['airwire/m17/v2', 'airwire/m17/draft2020', 'airwire/m17'],
  ['airwire/m17/v2', 'airwire/m17/draft2020', 'airwire/m17', 'airwire/m17/monitor', 'airwire/winmor', 'airwire/fec'],
])('a bundle of %s, %s and more holds the modem and each kernel once', (...paths) => {
  const { text, files } = bundle(paths.map((path, i) => `export * as path${i} from '${path}';`).join('\n'));
  // The build heads the code of each source file with its name.
  const sources = files
    .filter((file) => file.startsWith('dist/'))
    .flatMap((file) => [...new Set(readFileSync(projectPath(file), 'utf8').match(/(?<=^\/\/ )src\/\S+$/gm))]);
  expect(sources).toEqual(
    expect.arrayContaining(['src/m17/modem/modulator.ts', 'src/fec/kernel/viterbi.generated.ts']),
  );
  expect(sources).toEqual([...new Set(sources)]);
  const kernels = text.match(/AGFzbQ[\w+/=]{100,}/g);
  expect(kernels).toEqual([...new Set(kernels)]);
});

test('the @noble libraries are dependencies, so that their fixes reach users', () => {
  const { files } = bundle("export * from 'airwire/m17/draft2020'; export { createAes } from 'airwire/m17/v2/aes';");
  for (const name of ['hashes', 'ciphers']) expect(files.join()).toContain(`node_modules/@noble/${name}/`);
});
