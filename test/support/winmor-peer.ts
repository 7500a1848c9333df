// Another station's modulator, written straight from section 6.1 with no table and no filter. It takes the freedoms
// that the specification leaves: reference phases, length of the leader, clipping, and the phase at each join.
import { encodeHamming } from '../../src/fec/hamming.js';
import { encodeTrellis } from '../../src/winmor/trellis.js';

const PSK_WEIGHTS = { 1: 1, 3: 0.4, 7: 0.2, 15: 0.1 };

/** The audio of a frame with one payload on each carrier. `phase` gives each phase that is the sender's to choose. */
export function peerAudio(type: number, modulation: string, payloads: Uint8Array[], options = {}) {
  const { tuning = 17, clip = 1, sampleRate = 8000, phase = () => 0, continuous = true } = options;
  const symbolSeconds = 0.016;
  const parts: ((time: number) => number)[] = [];

  const psk = (start: number, hz: number, weight: number, phases: number[]) =>
    parts.push((time) => {
      const position = (time - start) / symbolSeconds;
      if (position < 0 || position >= phases.length) return 0;
      return (
        weight * Math.sin(Math.PI * (position % 1)) * Math.cos(2 * Math.PI * hz * time + phases[Math.floor(position)])
      );
    });
  const fsk = (start: number, hz: number, weight: number, bytes: ArrayLike<number>) => {
    const tones = Array.from(bytes).flatMap((byte) =>
      [6, 4, 2, 0].map((shift) => hz + (((byte >> shift) & 3) - 1.5) * 31.25),
    );
    let angle = phase();
    const starts = tones.map((tone) => {
      const first = continuous ? angle : phase();
      angle += 2 * Math.PI * tone * 2 * symbolSeconds;
      return first;
    });
    parts.push((time) => {
      const i = Math.floor((time - start) / (2 * symbolSeconds));
      if (i < 0 || i >= tones.length) return 0;
      return weight * Math.cos(starts[i] + 2 * Math.PI * tones[i] * (time - start - 2 * i * symbolSeconds));
    });
    return 2 * tones.length;
  };

  const first = phase();
  psk(
    0,
    1500,
    1,
    Array.from({ length: tuning + 1 }, (_, i) => first + Math.PI * Math.min(i, tuning - 1)),
  );
  const body = tuning + 1 + fsk((tuning + 1) * symbolSeconds, 1500, 1, [encodeHamming(type)]);
  let symbols = 0;
  for (const [i, payload] of payloads.entries()) {
    const hz = 1500 + 125 * (i - (payloads.length - 1) / 2);
    if (modulation.includes('fsk')) symbols = fsk(body * symbolSeconds, hz, 1 / payloads.length, payload);
    else {
      const phases = [phase()];
      for (const step of encodeTrellis(payload, { modulation })) {
        phases.push(phases.at(-1) + (2 * Math.PI * step) / Number.parseInt(modulation, 10));
      }
      psk(body * symbolSeconds, hz, PSK_WEIGHTS[payloads.length], phases);
      symbols = phases.length;
    }
  }
  return new Float32Array(Math.round((body + symbols) * symbolSeconds * sampleRate)).map((_, i) => {
    const sum = parts.reduce((total, part) => total + part((i + 1e-6) / sampleRate), 0);
    return Math.max(-clip, Math.min(clip, sum));
  });
}
