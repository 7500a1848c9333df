import { once } from 'node:events';
import { MAX_FILE_BYTES } from '../../vectors/parse.js';
import { onInterrupt } from '../io/interrupt.js';
import { endingOf, shellWord, startShell, stopShell } from '../io/shell.js';

/** What a receiver printed, and how it failed if it did. */
export interface Output {
  readonly output: string;
  readonly fault?: string;
}

/** Runs the user's receiver on one file, which is `{}` in the command or else its standard input. */
export async function runReceiver(command: string, path: string, wav: Uint8Array, seconds: number): Promise<Output> {
  const child = startShell(command.replace(/'\{\}'|"\{\}"|\{\}/g, () => shellWord(path)));
  const forget = onInterrupt(() => stopShell(child));
  let output = '';
  let fault: string | undefined;
  const stop = (reason: string): void => {
    fault ??= reason;
    stopShell(child);
  };
  const timer = setTimeout(stop, 1000 * seconds, `did not end in ${seconds} s`);
  child.stdout.setEncoding('utf8').on('data', (text: string) => {
    output += text;
    if (output.length > MAX_FILE_BYTES) stop(`printed over ${MAX_FILE_BYTES} characters`);
  });
  child.stdin.end(command.includes('{}') ? undefined : wav);
  const [status, signal] = await once(child, 'close');
  clearTimeout(timer);
  forget();
  return { output, fault: fault ?? (status === 0 ? undefined : endingOf(status, signal)) };
}
