import { counted } from '../../core/text.js';
import type { Codec2Mode, VoiceEvent } from '../../m17/events.js';
import { encodeCodec2Header, SPEECH_RATE } from '../../m17/monitor/codec2.js';
import type { Heard } from '../../m17/monitor/events.js';
import { openWavOutput } from '../io/audio.js';
import { usageError } from '../io/exit.js';
import { openOutput } from '../io/output.js';
import { warn } from '../io/terminal.js';
import { lackOf, SoundWriter } from './codec2.js';

/** A file of speech being written, one call after another. */
export interface VoiceFile {
  write(voice: VoiceEvent & Heard): Promise<void> | void;
  endCall(): Promise<void> | void;
  commit(): void;
}

/** Opens a file for sound if its name ends in .wav, and else for Codec 2 frames. */
export function openVoiceFile(path: string): VoiceFile {
  if (/\.(mp3|flac|ogg|opus|m4a|aiff?|au)$/i.test(path))
    warn(`${path} gets Codec 2 frames, which players cannot read: only a name that ends in .wav gets sound`);
  if (!/\.wav$/i.test(path)) return openFrameFile(path);
  const lack = lackOf('c2dec');
  if (lack)
    throw usageError(`cannot write sound to ${path}, as ${lack}. A name that ends in .c2 keeps the Codec 2 frames`);
  return openSoundFile(path);
}

export function openSoundFile(path: string): VoiceFile {
  const output = openWavOutput(path, SPEECH_RATE);
  let sound: SoundWriter | undefined;
  async function endCall(): Promise<void> {
    await sound?.finish();
    sound = undefined;
  }
  return {
    async write({ mode, frames, lostBefore = 0 }) {
      if (sound?.mode !== mode) await endCall();
      sound ??= new SoundWriter(mode, output);
      await sound.write(frames, lostBefore);
    },
    endCall,
    commit: output.commit,
  };
}

/** A name that ends in .c2 gets the header that c2dec then expects. */
export function openFrameFile(path: string): VoiceFile {
  const output = openOutput(path);
  let first: Codec2Mode | undefined;
  let leftOut = 0;
  return {
    write({ mode, frames }) {
      if (!first && path.endsWith('.c2')) output.write(encodeCodec2Header(mode));
      first ??= mode;
      if (mode !== first) leftOut++;
      else for (const frame of frames) output.write(frame);
    },
    endCall() {},
    commit() {
      output.commit();
      if (leftOut > 0) warn(`the voice is in mode ${first}; left out ${counted(leftOut, 'frame')} of another mode`);
    },
  };
}
