// The symbols of a frame: a constellation for PSK and QAM, and levels or tones along time for FSK.
import type { VNode } from 'preact';
import { type Surface, useCanvas } from '../parts/canvas.js';
import type { Plot } from '../worker/recording/listener.js';

const NAMES = { constellation: 'Constellation', tones: 'Tones of each symbol', levels: 'Level of each symbol' };
const LEFT_PX = 24;

/** The plots are of one kind. Constellations are laid over one another, and tones are shown one after another. */
export function SymbolPlot({ plots }: { plots: readonly Plot[] }): VNode {
  const [{ plot }] = plots;
  const points = plots.flatMap((each) => [...each.points]);
  const draw = { constellation: drawConstellation, tones: drawTones, levels: drawLevels }[plot];
  const canvas = useCanvas((surface) => draw(surface, points), [...plots.slice(0, 1), plots.length]);
  return <canvas ref={canvas} role="img" aria-label={NAMES[plot]} />;
}

function drawConstellation({ pen, width, height, colour }: Surface, points: readonly number[]): void {
  const unit = Math.min(width, height) / 3.1;
  pen.translate(Math.round(width / 2), Math.round(height / 2));
  pen.fillStyle = pen.strokeStyle = colour('line');
  pen.fillRect(-1.5 * unit, 0, 3 * unit, 1);
  pen.fillRect(0, -1.5 * unit, 1, 3 * unit);
  pen.arc(0, 0, unit, 0, 2 * Math.PI);
  pen.stroke();
  pen.fillStyle = colour('accent');
  pen.globalAlpha = points.length > 3000 ? 0.35 : 0.7;
  for (let i = 0; i < points.length; i += 2) pen.fillRect(points[i] * unit - 1, -points[i + 1] * unit - 1, 2, 2);
}

function drawLevels(surface: Surface, points: readonly number[]): void {
  const { pen, width, height, colour } = surface;
  const yOf = (level: number): number => height / 2 - (Math.max(-4.8, Math.min(4.8, level)) * height) / 10;
  for (const level of [-3, -1, 1, 3]) rule(surface, `${level > 0 ? '+' : '−'}${Math.abs(level)}`, yOf(level));
  pen.fillStyle = colour('accent');
  const step = (width - LEFT_PX - 3) / points.length;
  for (const [i, level] of points.entries()) pen.fillRect(LEFT_PX + i * step, yOf(level) - 1, 3, 3);
}

/** Each symbol is a column of four cells, which are as dark as its tones are strong. */
function drawTones(surface: Surface, points: readonly number[]): void {
  const { pen, width, height, colour } = surface;
  const lane = height / 4;
  for (let tone = 0; tone < 4; tone++) rule(surface, `${tone}`, (3.5 - tone) * lane);
  pen.fillStyle = colour('accent');
  const step = (4 * (width - LEFT_PX)) / points.length;
  for (const [i, size] of points.entries()) {
    pen.globalAlpha = Math.min(1, size ** 2);
    pen.fillRect(LEFT_PX + (i >> 2) * step, (3.2 - (i & 3)) * lane, step > 4 ? step - 1 : step, 0.6 * lane);
  }
}

function rule({ pen, width, colour }: Surface, label: string, y: number): void {
  pen.textAlign = 'right';
  pen.fillStyle = colour('muted');
  pen.fillText(label, LEFT_PX - 6, y);
  pen.fillStyle = colour('line');
  pen.fillRect(LEFT_PX, Math.round(y), width, 1);
}
