import { counted } from '../../core/text.js';
import type { MonitorEvent } from '../../m17/monitor/events.js';
import { dataOf } from '../../m17/monitor/summary.js';
import { type Output, openOutput } from '../io/output.js';
import { warn } from '../io/terminal.js';
import { openVoiceFile, type VoiceFile } from './voice-file.js';

/** Files that take what is heard. They are kept only on `commit`. */
export interface Sink {
  write(event: MonitorEvent): Promise<void>;
  commit(): void;
}

/** The files of `--voice` and `--data`. Of calls that overlap, each is written whole in its turn. */
export class PayloadFiles implements Sink {
  private readonly voice?: VoiceFile;
  private readonly data?: Output;
  /** What is still to be written, by transmission. The first is written as it comes. */
  private readonly queues = new Map<number | undefined, MonitorEvent[]>();
  private readonly counts = { voice: 0, data: 0, guessed: 0, encrypted: 0 };

  constructor(voice?: string, data?: string) {
    this.voice = voice === undefined ? undefined : openVoiceFile(voice);
    this.data = data === undefined ? undefined : openOutput(data);
  }

  async write(event: MonitorEvent): Promise<void> {
    if (!('transmission' in event)) return;
    const queue = this.queues.get(event.transmission);
    const wanted = event.event === 'voice' ? this.voice : dataOf(event) && this.data;
    if (!wanted && !(queue && event.event === 'transmission')) return;
    if (queue) queue.push(event);
    else this.queues.set(event.transmission, [event]);
    for (const [transmission, events] of this.queues) {
      const over = events.at(-1)?.event === 'transmission';
      for (const each of events.splice(0)) await this.store(each);
      if (!over) break;
      this.queues.delete(transmission);
    }
  }

  commit(): void {
    const { voice, data, guessed, encrypted } = this.counts;
    this.voice?.commit();
    this.data?.commit();
    if (this.voice && voice === 0) warn('there was no voice to write');
    if (this.data && data === 0) warn('there was no data to write');
    if (guessed > 0) warn(`the voice has ${counted(guessed, 'frame')} of quality 0, which may sound like noise`);
    if (encrypted > 0) warn(`the data has ${counted(encrypted, 'packet')} still encrypted`);
  }

  private async store(event: MonitorEvent): Promise<void> {
    const { counts } = this;
    const data = dataOf(event);
    if (data) {
      counts.data++;
      if ('encryption' in event) counts.encrypted++;
      this.data?.write(data);
    } else if (event.event === 'voice') {
      counts.voice++;
      if (event.quality === 0) counts.guessed++;
      await this.voice?.write(event);
    } else await this.voice?.endCall();
  }
}
