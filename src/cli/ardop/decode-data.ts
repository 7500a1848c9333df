// Saves each transfer in a recording to a file of its own.
import { extname } from 'node:path';
import { describeTransfer } from '../../ardop/receiver/describe.js';
import type { Parties, TransferEvent } from '../../ardop/receiver/events.js';
import { counted } from '../../core/text.js';
import { inputError } from '../io/exit.js';
import { type Output, openOutput } from '../io/output.js';
import { tell, warn } from '../io/terminal.js';

interface Saving {
  readonly parties: Parties;
  readonly path: string;
  readonly output: Output;
  hasHole: boolean;
}

/** The first transfer goes to the path given, and each later one to that with `-2`, `-3` and so on before its ending. */
export class Saver {
  private readonly path: string;
  private readonly partial: boolean;
  private readonly first: Output;
  private readonly open = new Map<number, Saving>();
  private transfers = 0;
  private withHoles = 0;

  /** With `partial`, data that has a hole is saved all the same. */
  constructor(path: string, partial: boolean) {
    this.path = path;
    this.partial = partial;
    this.first = openOutput(path);
  }

  take(event: TransferEvent): void {
    if (event.event === 'open') this.begin(event.transfer, event);
    const saving = this.open.get(event.transfer);
    if (!saving) return;
    if (event.event === 'hole') saving.hasHole ||= event.certain;
    if (event.event === 'data' && (this.partial || !saving.hasHole)) saving.output.write(event.data);
    if (event.event !== 'close') return;

    this.open.delete(event.transfer);
    const { parties, path, output, hasHole } = saving;
    if (hasHole) this.withHoles++;
    if (hasHole && !this.partial) {
      output.discard();
      return;
    }
    output.commit();
    const name = describeTransfer(parties);
    tell(`saved ${counted(event.bytes, 'byte')} of the ${name} to ${path === '-' ? 'standard output' : path}`);
    if (!parties.from) warn(`the start of the ${name} was not heard, so data may have come before`);
    if (!event.ended) warn(`the end of the ${name} was not heard, so more data may follow`);
  }

  finish(): void {
    if (this.transfers === 0) throw inputError('no data was heard, so there is nothing to save');
    if (this.withHoles === 0) return;
    const fate = this.partial ? 'what was heard is saved' : 'it is not saved; --partial saves what was heard';
    throw inputError(`the data of ${counted(this.withHoles, 'transfer')} has a hole, and ${fate}`);
  }

  private begin(transfer: number, parties: Parties): void {
    this.transfers++;
    const ending = extname(this.path);
    const stem = this.path.slice(0, this.path.length - ending.length);
    if (transfer === 0) this.open.set(0, { parties, path: this.path, output: this.first, hasHole: false });
    else if (this.path === '-' || this.path.startsWith('/dev/')) {
      warn(`the ${describeTransfer(parties)} is not saved, since only a file's name can be numbered`);
    } else {
      const path = `${stem}-${transfer + 1}${ending}`;
      this.open.set(transfer, { parties, path, output: openOutput(path), hasHole: false });
    }
  }
}
