import { decodeSignalManifest, generateSignals, scoreSignal } from '../../../src/vectors/index.js';
import { decoder, inputs, type Target } from '../target.js';

const set = generateSignals('m17', { frames: 2, snrDb: [20], offsetHz: [0], clockPpm: [0] });
const [{ file }] = set.files();
const bytesOf = (text: string) => new TextEncoder().encode(text);
const [first, second] = file.payloads.map(({ data }) => data);

export const targets: Target[] = [
  decoder(
    'manifest of signals',
    inputs(bytesOf(JSON.stringify({ ...set.header, files: [file] }))),
    decodeSignalManifest,
  ),
  decoder(
    "a receiver's output",
    inputs(bytesOf(`${first}\nlocked\n{"blocks":[null,{"data":"${second}"}]}\n`)),
    (bytes) => ({
      ok: true,
      value: scoreSignal(file, new TextDecoder().decode(bytes)),
    }),
  ),
];
