/** A sine wave of amplitude 1. */
export const tone = (hz: number, samples: number, sampleRate = 8000) =>
  new Float32Array(samples).map((_, i) => Math.cos((2 * Math.PI * hz * i) / sampleRate));

/** The amplitude and phase of one frequency in some samples, under a Hann window. */
export function component(samples: Float32Array, hz: number, sampleRate = 8000) {
  let re = 0;
  let im = 0;
  for (let i = 0; i < samples.length; i++) {
    const value = samples[i] * (1 - Math.cos((2 * Math.PI * i) / samples.length));
    re += value * Math.cos((2 * Math.PI * hz * i) / sampleRate);
    im -= value * Math.sin((2 * Math.PI * hz * i) / sampleRate);
  }
  return { amplitude: (2 * Math.hypot(re, im)) / samples.length, phase: Math.atan2(im, re) };
}

export const decibels = (powerRatio: number) => 10 * Math.log10(powerRatio);

/** The largest difference between two arrays, over the length of the first. */
export const distance = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Array.from(a).reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0);
