import type { Fault } from '../../vectors/fault.js';
import type { VectorCase, VectorFile } from '../../vectors/file.js';
import type { Subject } from '../../vectors/registry.js';
import { trialsOf } from '../../vectors/trial.js';
import { type CaseFailure, codecOf, unchecked } from '../../vectors/verify.js';
import { inputError } from '../io/exit.js';
import { onInterrupt } from '../io/interrupt.js';
import { Adapter } from './adapter.js';
import { readVectorFiles } from './files.js';
import { type FileReport, NOT_RUN, Tally } from './tally.js';

/** The options of `airwire vectors run`. */
export interface RunFlags {
  readonly against: string;
  readonly timeout: number;
  readonly json?: boolean;
}

/** After this many crashes, hangs and bad answers in a row, the rest of a file would only cost time. */
const MAX_FAULTS = 3;

/** Checks vector files against the user's program. */
export async function runVectors(paths: string[], { against, timeout, json }: RunFlags): Promise<void> {
  const adapter = new Adapter(against, timeout);
  const forget = onInterrupt(() => adapter.kill());
  const run = new Run(adapter);
  const tally = new Tally(json);
  try {
    for await (const { name, file } of readVectorFiles(paths)) {
      if (file.ok) tally.add(name, file.value.codec, await run.file(file.value));
      else tally.add(name, undefined, unchecked(file.error));
      if (run.hopeless) break;
    }
    tally.finish();
    if (run.hopeless) throw inputError('stopped early, since the program has not answered a single request');
  } finally {
    await adapter.close();
    forget();
  }
}

class Run {
  private readonly adapter: Adapter;
  private answered = false;
  private faultsInRow = 0;

  constructor(adapter: Adapter) {
    this.adapter = adapter;
  }

  get hopeless(): boolean {
    return !this.answered && this.faultsInRow >= MAX_FAULTS;
  }

  async file(file: VectorFile): Promise<FileReport> {
    const codec = codecOf(file);
    if (!codec.ok) return unchecked(codec.error);
    const failures: CaseFailure[] = [];
    let unsupported = 0;
    this.faultsInRow = 0;
    for (const each of file.cases) {
      const { fault, tried } = await this.case(codec.value, each);
      if (fault) failures.push({ id: each.id, note: each.note, ...fault });
      else if (!tried) unsupported++;
    }
    return {
      ok: failures.length === 0,
      passed: file.cases.length - failures.length - unsupported,
      failures,
      unsupported,
    };
  }

  /** A case passes if the program supports one of its directions and is right in all that it supports. */
  private async case(codec: Subject, vector: VectorCase): Promise<{ fault?: Fault; tried?: boolean }> {
    if (this.faultsInRow >= MAX_FAULTS)
      return { fault: { message: `${NOT_RUN}, after ${MAX_FAULTS} faults in a row` } };
    const trials = trialsOf(codec, vector);
    if (!trials.ok) return { fault: { message: trials.error.message } };
    let tried = false;
    for (const { request, judge } of trials.value) {
      const reply = await this.adapter.ask(request);
      if (reply.fault !== undefined) {
        this.faultsInRow++;
        return { fault: { message: `${request.op}: ${reply.fault}` } };
      }
      this.answered = true;
      this.faultsInRow = 0;
      if (reply.unsupported) continue;
      tried = true;
      const fault = judge(reply);
      if (fault) return { fault };
    }
    return { tried };
  }
}
