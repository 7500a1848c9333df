const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const cleanups = new Set<() => void>();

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

/** A listener makes a signal wait for the event loop, so there is one only while there is something to clean up. */
function listen(on: boolean): void {
  for (const signal of SIGNALS) process[on ? 'on' : 'off'](signal, interrupted);
}

function interrupted(signal: NodeJS.Signals): void {
  cleanUp();
  process.kill(process.pid, signal);
}
