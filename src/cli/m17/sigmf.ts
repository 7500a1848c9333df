import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeSigmfMeta, MAX_META_BYTES, type SigmfMeta } from '../../formats/sigmf.js';
import { createSigmfArchiveReader } from '../../formats/sigmf-archive.js';
import { inputError } from '../io/exit.js';
import { readChunks, readWhole } from '../io/input.js';

const PAIR = /\.sigmf-(meta|data)$/i;
/** In an archive of more than this, the metadata is looked for first, so that no samples are held for it. */
const SMALL_ARCHIVE_BYTES = 2 ** 25;

/** The two files of a SigMF recording, if a name is that of either. */
export function sigmfPair(path: string): { meta: string; data: string } | undefined {
  if (!PAIR.test(path)) return undefined;
  const [meta, data] = /[A-Z]{4}$/.test(path) ? ['META', 'DATA'] : ['meta', 'data'];
  return { meta: path.slice(0, -4) + meta, data: path.slice(0, -4) + data };
}

/** The file that has the samples of an input, and for SigMF their metadata. */
export async function locate(path: string): Promise<{ path: string; sigmf?: SigmfMeta }> {
  const pair = sigmfPair(path);
  if (!pair) return { path, sigmf: await metaInArchive(path) };
  const meta = decodeSigmfMeta(await readWhole(pair.meta, MAX_META_BYTES));
  if (!meta.ok) throw inputError(`${pair.meta}: ${meta.error.message}`);
  const { dataset } = meta.value;
  return { path: dataset ? join(dirname(path), dataset) : pair.data, sigmf: meta.value };
}

async function metaInArchive(path: string): Promise<SigmfMeta | undefined> {
  if (!/\.sigmf$/i.test(path) || (statSync(path, { throwIfNoEntry: false })?.size ?? 0) <= SMALL_ARCHIVE_BYTES)
    return undefined;
  const reader = createSigmfArchiveReader();
  for await (const chunk of readChunks(path)) {
    const found = reader.push(chunk).find(({ event }) => event === 'format' || event === 'error');
    if (found) return found.event === 'format' ? found : undefined;
  }
  return undefined;
}
