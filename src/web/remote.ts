// The page's end of a worker.
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from './text.js';
import type { Jobs, Reply } from './worker/main.js';

const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

/** A worker, which keeps what it has read of one file. Closing it is how a decoding is cancelled. */
export class Remote {
  private readonly worker = new Worker(script);
  /** A worker answers in the order that it is asked. */
  private readonly waiting: { resolve(result: never): void; reject(error: Error): void }[] = [];

  constructor(onProgress?: (share: number) => void) {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('progress' in data) onProgress?.(data.progress);
      else if ('error' in data) this.waiting.shift()?.reject(new Error(data.error));
      else this.waiting.shift()?.resolve(data.result as never);
    };
    this.worker.onerror = ({ message = 'the browser would not start it' }) => {
      for (const { reject } of this.waiting.splice(0)) reject(new Error(`the worker failed: ${message}`));
    };
  }

  call<Name extends keyof Jobs>(
    name: Name,
    ...input: Parameters<Jobs[Name]>
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    this.worker.postMessage({ name, input });
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** Ends the worker at once. Calls under way are never answered. */
  close(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}

/** The worker for what needs no memory, and is soon done. */
export const common = new Remote();

export interface Answer<T> {
  readonly value?: T;
  readonly error?: string;
}

/** The answer to a question that is asked anew when `inputs` change. The last one stays until the next has come. */
export function useAnswer<T>(ask: () => Promise<T> | undefined, inputs: readonly unknown[]): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T>>({});
  useEffect(() => {
    let isWanted = true;
    Promise.resolve(ask()).then(
      (value) => isWanted && setAnswer({ value }),
      (error) => isWanted && setAnswer({ error: messageOf(error) }),
    );
    return () => {
      isWanted = false;
    };
  }, inputs);
  return answer;
}
