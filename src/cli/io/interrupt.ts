const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A launcher such as npx passes Ctrl-C on, so that it comes twice. */
const ECHO_MS = 1000;
const cleanups = new Set<() => void>();
/** Takes a Ctrl-C, and says whether the command is to go on. */
let onCtrlC: (() => boolean) | undefined;

/** Runs the clean-ups that are still pending. The command does this as it ends, however it ends. */
export function cleanUp(): void {
  for (const cleanup of cleanups) cleanup();
  cleanups.clear();
  listen(false);
}

/** Has `cleanup` run if the command fails or is interrupted, until the returned function is called. */
export function onInterrupt(cleanup: () => void): () => void {
  if (cleanups.size === 0) listen(true);
  cleanups.add(cleanup);
  return () => {
    cleanups.delete(cleanup);
    if (cleanups.size === 0) listen(false);
  };
}

/** An input that Ctrl-C ends, so that the command can finish with what it has. A second Ctrl-C stops the command. */
export async function* endedByCtrlC<T>(input: AsyncIterable<T>): AsyncGenerator<T> {
  const iterator = input[Symbol.asyncIterator]();
  let pressed: number | undefined;
  let wake = (): void => {};
  onCtrlC = () => {
    pressed ??= performance.now();
    wake();
    return performance.now() - pressed < ECHO_MS;
  };
  // The listeners stay until the command has ended.
  onInterrupt(() => {
    onCtrlC = undefined;
  });
  while (pressed === undefined) {
    const next = await new Promise<IteratorResult<T> | undefined>((resolve, reject) => {
      wake = () => resolve(undefined);
      iterator.next().then(resolve, reject);
    });
    if (!next || next.done) return;
    yield next.value;
  }
}

/** A listener makes a signal wait for the event loop, so there is one only while there is something to clean up. */
function listen(on: boolean): void {
  for (const signal of SIGNALS) process[on ? 'on' : 'off'](signal, interrupted);
}

function interrupted(signal: NodeJS.Signals): void {
  if (signal === 'SIGINT' && onCtrlC?.()) return;
  cleanUp();
  process.kill(process.pid, signal);
}
