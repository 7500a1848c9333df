import type { Codec2Mode, VoiceEvent } from '../../m17/events.js';
import { type AnyEvent, opensStream } from '../../m17/monitor/narrator.js';
import { type Output, openOutput } from '../io/output.js';
import { counted, warn } from '../io/terminal.js';
import { speechHeader } from './codec2.js';

/** The files of `--voice` and `--data`. */
export class PayloadFiles {
  private readonly voice?: { readonly path: string; readonly output: Output };
  private readonly data?: Output;
  private mode?: Codec2Mode;
  private leftOut = 0;
  private guessed = 0;
  private hasData = false;

  constructor(voice?: string, data?: string) {
    this.voice = voice === undefined ? undefined : { path: voice, output: openOutput(voice) };
    this.data = data === undefined ? undefined : openOutput(data);
  }

  write(event: AnyEvent): void {
    if (event.event === 'voice') this.writeVoice(event);
    else if (event.event === 'data' || (event.event === 'packet' && !opensStream(event))) {
      this.data?.write(event.event === 'data' ? event.data : event.payload);
      this.hasData = true;
    }
  }

  commit(): void {
    this.voice?.output.commit();
    this.data?.commit();
    if (this.voice && !this.mode) warn('there was no voice to write');
    if (this.data && !this.hasData) warn('there was no data to write');
    if (this.leftOut > 0)
      warn(`the voice is in mode ${this.mode}; left out ${counted(this.leftOut, 'frame')} of another mode`);
    if (this.guessed > 0)
      warn(`the voice has ${counted(this.guessed, 'frame')} of quality 0, which may sound like noise`);
  }

  private writeVoice({ mode, frames, quality }: VoiceEvent): void {
    if (!this.voice) return;
    if (!this.mode) this.voice.output.write(speechHeader(this.voice.path, mode));
    this.mode ??= mode;
    if (mode !== this.mode) this.leftOut++;
    else for (const frame of frames) this.voice.output.write(frame);
    if (quality === 0) this.guessed++;
  }
}
