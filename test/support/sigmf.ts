// SigMF metadata and tar files, for tests.
import { concatBytes } from '../../src/core/bytes.js';

export const utf8 = (text: string) => new TextEncoder().encode(text);

const core = (fields) => Object.fromEntries(Object.entries(fields).map(([key, value]) => [`core:${key}`, value]));

/** Fields are named without their namespace. */
export const metaFile = (global = {}, captures = []) =>
  utf8(
    JSON.stringify({ global: core({ datatype: 'cu8', sample_rate: 2.4e6, ...global }), captures: captures.map(core) }),
  );

/** Entries are a name, contents and a type. The checksums are left out. */
export function tarFile(...entries) {
  const blocks = entries.flatMap(([name, bytes, type = '0']) => {
    const header = new Uint8Array(512);
    const fields = { 0: name, 124: bytes.length.toString(8).padStart(11, '0'), 156: type, 257: 'ustar' };
    for (const [at, text] of Object.entries(fields)) header.set(utf8(text), Number(at));
    return [header, bytes, new Uint8Array(-bytes.length & 511)];
  });
  return concatBytes([...blocks, new Uint8Array(1024)]);
}
