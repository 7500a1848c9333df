// Interference on an HF channel, for any protocol and sample rate. A frame's audio loses its hum, then other stations'
// tones (tones.ts), then the peaks of static crashes (crashes.ts). After the matched filters, each symbol is weighed by
// the noise that came with it (weights.ts), which also undoes an automatic gain control.
import { type Blanking, limitCrashes } from './crashes.js';
import { cancelTones, withoutSilence } from './tones.js';

/** Options of {@link cleanAudio}. */
export interface CleanOptions {
  readonly sampleRate: number;
  /** The sample at which the frame's body starts. The audio starts with its leader. */
  readonly from: number;
}

/** Two running means of this length leave the carriers within 5%, and take 23 dB off 50 Hz. */
const HUM_SECONDS = 0.003;
/** Crashes are looked for this long at a time. */
const CRASH_SECONDS = 0.004;

/** Takes hum, tones and the peaks of crashes out of a frame's audio, in place. `weighSymbols` needs the result. */
export function cleanAudio(audio: Float32Array, { sampleRate, from }: CleanOptions): Blanking {
  const heard = withoutSilence(audio, 1);
  removeHum(heard, Math.round(HUM_SECONDS * sampleRate));
  const skipped = (heard.byteOffset - audio.byteOffset) / audio.BYTES_PER_ELEMENT;
  cancelTones(withoutSilence(heard, 1), sampleRate, Math.max(0, from - skipped));
  return limitCrashes(audio, Math.round(CRASH_SECONDS * sampleRate));
}

/** Subtracts the local mean, in place. The first and last `span` samples have none, and become silence. */
function removeHum(audio: Float32Array, span: number): void {
  const heard = audio.slice();
  const sums = new Float64Array(span);
  const scale = 1 / (span * span);
  audio.fill(0);
  for (let i = 0, slot = 0, sum = 0, total = 0; i < heard.length; i++) {
    sum += heard[i] - (i < span ? 0 : heard[i - span]);
    total += sum - sums[slot];
    sums[slot] = sum;
    slot = slot + 1 === span ? 0 : slot + 1;
    if (i >= 2 * span) audio[i - span + 1] = heard[i - span + 1] - total * scale;
  }
}
