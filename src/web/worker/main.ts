// The worker: it does the jobs that the page names, one after another.
import { messageOf } from '../text.js';
import * as capture from './capture.js';
import { frameExample, listExamples } from './examples/index.js';
import * as frames from './frames.js';
import * as recording from './recording/index.js';
import { viewFor } from './source.js';

const jobs = { ...frames, ...recording, ...capture, frameExample, listExamples, viewFor };

export type Jobs = typeof jobs;
export type Reply = { readonly progress: number } | { readonly result: unknown } | { readonly error: string };

let queue = Promise.resolve();

self.onmessage = ({ data: { name, input } }: MessageEvent<{ name: keyof Jobs; input: unknown[] }>) => {
  queue = queue
    .then(async () => postMessage({ result: await Reflect.apply(jobs[name], undefined, input) }))
    .catch((error) => postMessage({ error: messageOf(error) }));
};
