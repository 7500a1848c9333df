import type { Reading } from '../../amr/capture/reading.js';
import type { Depacketizer } from '../../amr/depacketizer.js';
import type { DepacketizerEvent, SlotStatus } from '../../amr/events.js';
import { encodeStorageHeader, storageFrameHeader } from '../../amr/storage.js';
import { type Output, openOutput } from '../io/output.js';
import { counted, warn } from '../io/terminal.js';

const BUFFER_BYTES = 16384;

/** A storage file that is being made from the packets of a stream. */
export class Recording {
  readonly counts: Record<SlotStatus, number> = { received: 0, recovered: 0, partial: 0, silent: 0, lost: 0 };
  readonly path: string;
  private readonly depacketizer: Depacketizer;
  private readonly output: Output;
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private filled = 0;
  private readonly troubles = { restart: 0, late: 0, error: 0 };
  private firstError = '';

  constructor(path: string, { band, channels }: Reading, depacketizer: Depacketizer) {
    this.path = path;
    this.depacketizer = depacketizer;
    this.output = openOutput(path);
    this.output.write(encodeStorageHeader({ wideband: band === 'wide', channels }));
  }

  push(packet: Uint8Array): void {
    this.take(this.depacketizer.push(packet));
  }

  commit(): void {
    this.take(this.depacketizer.flush());
    this.writeOut();
    this.output.commit();
    const { restart, late, error } = this.troubles;
    if (restart > 0)
      warn(`${this.path}: the sender's numbers jump ${counted(restart, 'time')}; the parts are joined with no pause`);
    if (late > 0 && this.counts.lost > 0)
      warn(`${this.path}: ${counted(late, 'packet')} came too late; --delay waits longer`);
    if (error > 0) warn(`${this.path}: ${counted(error, 'packet')} could not be used, such as ${this.firstError}`);
  }

  private take(events: readonly DepacketizerEvent[]): void {
    for (const found of events) {
      if (found.event === 'frame') {
        if (this.filled + 1 + found.data.length > BUFFER_BYTES) this.writeOut();
        this.buffer[this.filled] = storageFrameHeader(found);
        this.buffer.set(found.data, this.filled + 1);
        this.filled += 1 + found.data.length;
        this.counts[found.status]++;
      } else if (found.event !== 'mode-request') this.troubles[found.event]++;
      if (found.event === 'error') this.firstError ||= found.error.message;
    }
  }

  private writeOut(): void {
    this.output.write(this.buffer.subarray(0, this.filled));
    this.filled = 0;
  }
}
