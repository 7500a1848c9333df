// What a view is given to read, and reading it in pieces.
import { createCaptureReader } from '../../formats/index.js';
import { createMonitor } from '../../m17/monitor/index.js';
import type { View } from '../address.js';

/** Files of the user's, or an example at a level of its slider. */
export type Source = { readonly files: readonly File[] } | { readonly example: string; readonly level: number };

const PIECE_BYTES = 1 << 18;
/** Files that only describe another. */
const COMPANION = /\.(sdp|sigmf-meta)$/i;

let toldPercent = -1;

/** Tells the page how much of the work is done. */
export function tellProgress(share: number): void {
  const percent = Math.floor(100 * share);
  if (percent !== toldPercent) postMessage({ progress: percent / 100 });
  toldPercent = percent;
}

export async function bytesOf(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer());
}

/** Reads a file, as the part of the work from one share to another. */
export async function* piecesOf(file: File, from: number, to: number): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < file.size; at += PIECE_BYTES) {
    tellProgress(from + ((to - from) * at) / file.size);
    yield await bytesOf(file.slice(at, at + PIECE_BYTES));
  }
}

/** The file to read, and the one that describes it: SDP for a capture, or the metadata of SigMF. */
export function partsOf(files: readonly File[]): { file: File; companion?: File } {
  const [file = files[0], ...others] = files.filter(({ name }) => !COMPANION.test(name));
  const [companion, ...more] = files.filter((each) => each !== file && COMPANION.test(each.name));
  if (others.length + more.length === 0) return { file, companion };
  throw new Error(`${files.length} files were given; open one at a time, with its .sdp or .sigmf-meta if it has one`);
}

/** The view that suits some files, if their contents or names tell. */
export async function viewFor(files: readonly File[]): Promise<View | undefined> {
  const { file } = partsOf(files);
  const head = await bytesOf(file.slice(0, PIECE_BYTES)).catch(({ message }) => {
    throw new Error(`cannot read ${file.name}: ${message}`);
  });
  const [first] = createCaptureReader().push(head);
  if (first?.event === 'packet') {
    const hasM17 = createMonitor()
      .push(head)
      .some(({ event }) => event === 'datagram');
    return hasM17 ? 'recording' : 'capture';
  }
  if (/\.(p?cap|pcapng)(\.gz)?$/i.test(file.name)) return 'capture';
  return /^(RIF[FX]|RF64|BW64)/.test(String.fromCharCode(...head.subarray(0, 4))) ||
    /\.(wav|raw|rrc|sym|bin|c[usf]\d+|sigmf.*)$/i.test(file.name)
    ? 'recording'
    : undefined;
}

/** A file's name without its ending, to name what is saved from it. */
export function stemOf({ name }: File): string {
  return name.replace(/\.[^.]*$/, '');
}
