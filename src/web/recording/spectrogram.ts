// Draws a recording, with a mark for each frame.
import { ticksOf } from '../parts/canvas.js';
import type { Chart } from '../parts/time-chart.js';
import { hertz } from '../text.js';
import { TONES } from '../worker/display.js';
import type { Marks, Recording } from '../worker/recording/index.js';
import type { Spectrogram } from '../worker/recording/spectrogram.js';

/** The strip of marks above the picture. */
const STRIP_PX = 14;
/** The most columns that are averaged for a pixel. */
const AVERAGED = 6;

/** The levels of the first and the last colour: from the noise to the peaks, but 25 to 60 dB apart. */
export function rangeOf({ levels }: Spectrogram): [number, number] {
  const step = 2 * Math.floor(levels.length / 200_000) + 1;
  const sample = Uint8Array.from({ length: levels.length / step }, (_, i) => levels[i * step]).sort();
  const [noise, peak] = [0.4, 0.999].map((share) => sample[Math.floor(share * sample.length)] ?? 0);
  const low = Math.max(noise - 6, peak - 120);
  return [low, Math.max(peak, low + 50)];
}

export function drawRecording(chart: Chart, recording: Recording, range: readonly number[], selected: number): void {
  const { pen, width, height, colour } = chart;
  const { spectrogram, marks } = recording;
  const [low, high] = spectrogram?.band ?? [0, 1];
  const yOf = (hz: number): number =>
    height - Math.max(0, Math.min(1, (hz - low) / (high - low))) * (height - STRIP_PX);
  if (spectrogram) {
    for (const hz of ticksOf(low, high, height / 36)[0]) pen.fillText(hertz(hz), -6, Math.min(height - 5, yOf(hz)));
    pen.drawImage(pictureOf(chart, spectrogram, range), 0, STRIP_PX, width, height - STRIP_PX);
  }
  pen.rect(0, 0, width, height);
  pen.clip();

  const { start, end, tone } = marks;
  const box = (i: number): [number, number, number, number] => {
    const [left, top] = [Math.round(chart.xOf(start[i])), Math.round(yOf(marks.high[i]))];
    return [
      left + 0.5,
      top + 0.5,
      Math.max(1, Math.round(chart.xOf(end[i])) - left - 1),
      Math.round(yOf(marks.low[i])) - top - 1,
    ];
  };
  // The worse frames are drawn last, so that no good one hides them.
  for (const name of ['quiet', 'good', 'repaired', 'bad'] as const) {
    pen.fillStyle = pen.strokeStyle = colour(name);
    let drawn = -Infinity;
    for (let i = 0; i < start.length; i++) {
      if (TONES[tone[i]] !== name || end[i] < chart.span[0] || start[i] > chart.span[1]) continue;
      const [x, y, wide, tall] = box(i);
      // Narrow marks run together, since gaps of a pixel between them would shimmer.
      if (x + wide > drawn) pen.fillRect(x - 0.5, 0, wide > 3 ? wide : wide + 1, spectrogram ? STRIP_PX - 4 : height);
      drawn = x + wide;
      if (wide > 5 && Number.isFinite(marks.low[i])) pen.strokeRect(x, y, wide, tall);
    }
  }
  if (selected >= start.length) return;
  pen.strokeStyle = colour('text');
  pen.lineWidth = 2;
  pen.strokeRect(...box(selected));
}

/** The frame that is nearest to a place in the chart. */
export function frameAt({ marks, spectrogram }: Recording, time: number, down: number): number {
  const [low, high] = spectrogram?.band ?? [0, 1];
  const hz = high - down * (high - low);
  const distance = ({ start, end, ...band }: Marks, i: number): number =>
    Math.max(0, start[i] - time, time - end[i]) + Math.max(0, band.low[i] - hz, hz - band.high[i]) / (high - low);
  let best = 0;
  for (let i = 1; i < marks.start.length; i++) if (distance(marks, i) < distance(marks, best)) best = i;
  return best;
}

function pictureOf(
  chart: Chart,
  { levels, rows, columnSeconds }: Spectrogram,
  [low, high]: readonly number[],
): OffscreenCanvas {
  const width = Math.ceil(chart.width);
  const palette = paletteOf(chart.colour('spectrum').split(','));
  const image = new ImageData(width, rows);
  const pixels = new Uint32Array(image.data.buffer);
  const [from, to] = chart.span.map((time) => time / columnSeconds);
  const perPixel = (to - from) / width;
  const count = Math.max(1, Math.min(AVERAGED, Math.round(perPixel)));
  const last = levels.length / rows - 1;
  const sums = new Float32Array(rows);
  for (let x = 0; x < width && last >= 0; x++) {
    sums.fill(0);
    for (let n = 0; n < count; n++) {
      const at = rows * Math.min(last, Math.round(from + (x + (n + 0.5) / count) * perPixel));
      for (let row = 0; row < rows; row++) sums[row] += levels[at + row];
    }
    for (let row = 0; row < rows; row++) {
      const shade = (255 * (sums[row] / count - low)) / (high - low);
      pixels[(rows - 1 - row) * width + x] = palette[Math.max(0, Math.min(255, shade | 0))];
    }
  }
  const picture = new OffscreenCanvas(width, rows);
  picture.getContext('2d')?.putImageData(image, 0, 0);
  return picture;
}

/** 256 pixels that pass evenly through some colours. */
function paletteOf(stops: readonly string[]): Uint32Array {
  const pen = new OffscreenCanvas(256, 1).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  const gradient = pen.createLinearGradient(0, 0, 256, 0);
  for (const [i, stop] of stops.entries()) gradient.addColorStop(i / (stops.length - 1), stop.trim());
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, 256, 1);
  return new Uint32Array(pen.getImageData(0, 0, 256, 1).data.buffer);
}
