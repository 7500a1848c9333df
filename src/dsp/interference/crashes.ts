// Two things that are often far louder than the signal: static crashes, and hum or a sound card's offset.

/** A stretch is a crash if it has this many times the power that most stay under. Fading hardly does that. */
const CRASH = 8;
const MOST = 0.85;

/**
 * Turns crashes down in place, judging `stretch` values at a time: the louder they are, the less is left. One crash
 * would otherwise set the noise level of a whole frame, and give its symbols a confidence that they do not deserve.
 */
export function blankCrashes(values: Float32Array, stretch: number): Float32Array {
  const powers = new Float64Array(Math.floor(values.length / stretch));
  let loudest = 0;
  for (let k = 0, at = 0; k < powers.length; k++) {
    let power = 0;
    for (const end = at + stretch; at < end; at++) power += values[at] * values[at];
    powers[k] = power;
    loudest = Math.max(loudest, power);
  }
  // As a rule there is no crash, which shows without sorting.
  let quiet = 0;
  for (let k = 0; k < powers.length; k++) quiet += Number(CRASH * powers[k] < loudest);
  const rank = Math.floor(MOST * powers.length);
  if (quiet <= rank) return values;

  const usual = powers.slice().sort()[rank];
  for (let k = 0; k < powers.length && usual > 0; k++) {
    if (powers[k] <= CRASH * usual) continue;
    for (let at = k * stretch; at < (k + 1) * stretch; at++) values[at] *= usual / powers[k];
  }
  return values;
}

/** Two running means of this length leave the carriers within 2%, and take 23 dB off 50 Hz. */
const SPAN = 24;

/** Audio without its local mean. The first and last {@link SPAN} samples are not to be used. */
export function removeHum(audio: Float32Array): Float32Array {
  const clean = new Float32Array(audio.length);
  const sums = new Float64Array(SPAN);
  for (let i = 0, slot = 0, sum = 0, total = 0; i < audio.length; i++) {
    sum += audio[i] - (i < SPAN ? 0 : audio[i - SPAN]);
    total += sum - sums[slot];
    sums[slot] = sum;
    slot = slot + 1 === SPAN ? 0 : slot + 1;
    if (i >= 2 * SPAN) clean[i - SPAN + 1] = audio[i - SPAN + 1] - total / (SPAN * SPAN);
  }
  return clean;
}
