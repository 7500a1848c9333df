import { expect, test } from 'vitest';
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
