// Static crashes and clicks are short and far louder than the signal. Left alone, one would set the noise level of a
// whole frame and give its symbols a confidence that they do not deserve.

/** The samples that are judged together. */
const STRETCH = 32;
/** A stretch is a crash if it has this many times the power that nine in ten stay under. Fading does not reach it. */
const CRASH = 6;

/** Turns the crashes in audio down, in place: the louder they are, the less is left. */
export function quieten(audio: Float32Array): Float32Array {
  const stretches = Math.floor(audio.length / STRETCH);
  const powers = new Float64Array(stretches);
  for (let stretch = 0; stretch < stretches; stretch++) powers[stretch] = powerOf(audio, stretch * STRETCH);
  const usual = powers.filter((_, stretch) => stretch % 5 === 0).sort()[Math.floor(0.18 * stretches)];
  for (let stretch = 0; stretch < stretches; stretch++) {
    if (!(usual > 0 && powers[stretch] > CRASH * usual)) continue;
    for (let i = stretch * STRETCH; i < (stretch + 1) * STRETCH; i++) audio[i] *= usual / powers[stretch];
  }
  return audio;
}

function powerOf(audio: Float32Array, start: number): number {
  let sum = 0;
  for (let i = start; i < start + STRETCH; i++) sum += audio[i] * audio[i];
  return sum / STRETCH;
}
