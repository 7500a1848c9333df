import { show } from '../../core/check.js';
import type { Answer, Request } from '../../vectors/trial.js';
import { endingOf, type Shell, startShell, stopShell } from '../io/shell.js';

/** An answer, or `unsupported`, or a `fault` that names how the program failed to give one. */
export interface Reply extends Answer {
  readonly unsupported?: boolean;
  readonly fault?: string;
}

const MAX_ANSWER = 16 * 1024 * 1024;

/** The user's program under test. It gets one request at a time, and is started again after each fault. */
export class Adapter {
  private readonly command: string;
  private readonly seconds: number;
  private child?: Shell;
  /** How the program ended, if it has. */
  private ending?: string;
  private output = '';
  private nextId = 1;
  private wake?: () => void;

  constructor(command: string, seconds: number) {
    this.command = command;
    this.seconds = seconds;
  }

  /** Sends a request and waits for the line that answers it. */
  async ask(request: Request): Promise<Reply> {
    const id = this.nextId++;
    this.child ??= this.start();
    this.child.stdin.write(`${JSON.stringify({ id, ...request })}\n`);
    const line = await this.nextLine();
    const reply = typeof line === 'string' ? parseReply(line, id) : line;
    if (reply.fault !== undefined) this.kill();
    return reply;
  }

  /** Closes the program's input, and gives it a moment to end by itself. */
  async close(): Promise<void> {
    this.child?.stdin.end();
    if (this.child) await this.until(() => this.ending !== undefined, 1);
    this.kill();
  }

  /** Ends the program at once. */
  kill(): void {
    if (this.child) stopShell(this.child);
    this.child = undefined;
  }

  private start(): Shell {
    const child = startShell(this.command);
    this.output = '';
    this.ending = undefined;
    const update = (text: string, ending?: string): void => {
      if (child !== this.child) return;
      this.output += text;
      this.ending ??= ending;
      if (this.output.length > MAX_ANSWER) child.stdout.destroy();
      this.wake?.();
    };
    child.stdout.setEncoding('utf8').on('data', (text: string) => update(text));
    child.on('error', (error) => update('', `could not start (${error.message})`));
    child.on('close', (status, signal) => update('', endingOf(status, signal)));
    return child;
  }

  private async nextLine(): Promise<string | Reply> {
    const ready = (): boolean => {
      this.output = this.output.trimStart();
      return this.output.includes('\n') || this.output.length > MAX_ANSWER || this.ending !== undefined;
    };
    if (!(await this.until(ready, this.seconds))) {
      const hint = this.output ? `${show(this.output)} has no newline after it` : 'does the program flush each line?';
      return { fault: `hang: no answer in ${this.seconds} s (${hint})` };
    }
    const [line] = this.output.split('\n', 1);
    this.output = this.output.slice(line.length);
    if (line.length > MAX_ANSWER) return { fault: `bad answer: a line of over ${MAX_ANSWER} characters` };
    return line === '' ? { fault: `crash: the program ${this.ending} before it answered` } : line;
  }

  /** Waits for a condition on the program's output or its end, and gives false if time runs out first. */
  private until(condition: () => boolean, seconds: number): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (met: boolean): void => {
        clearTimeout(timer);
        this.wake = undefined;
        resolve(met);
      };
      const timer = setTimeout(finish, 1000 * seconds, false);
      this.wake = () => condition() && finish(true);
      this.wake();
    });
  }
}

function parseReply(line: string, id: number): Reply {
  let fields: Record<string, unknown>;
  try {
    fields = Object(JSON.parse(line));
  } catch {
    return { fault: `bad answer: ${show(line)} is not JSON` };
  }
  const { wire, value, output, stages, error, unsupported } = fields;
  if ((fields.id ?? id) !== id) return { fault: `bad answer: its id is ${show(fields.id)}, expected ${id}` };
  if (unsupported) return { unsupported: true };
  // A struct that is written whole has an empty error beside its result.
  if (error || (error === '' && !(wire || value || output)))
    return { error: typeof error === 'string' ? error : JSON.stringify(error) };
  if (wire !== undefined || value !== undefined || output !== undefined)
    return { wire, value, output, stages: stages ?? undefined };
  return { fault: `bad answer: ${show(line)} has no "wire", "value", "output", "error" or "unsupported"` };
}
