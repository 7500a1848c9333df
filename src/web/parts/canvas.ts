import type { RefObject } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { Theme } from './theme.js';

/** A cleared canvas to draw on, in CSS pixels. */
export interface Surface {
  readonly pen: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  /** A colour of the style sheet, by its name. */
  colour(name: string): string;
}

/** Keeps a canvas drawn, as its size, the theme and `inputs` change. */
export function useCanvas(
  draw: (surface: Surface) => void,
  inputs: readonly unknown[],
): RefObject<HTMLCanvasElement | null> {
  const canvas = useRef<HTMLCanvasElement>(null);
  const theme = useContext(Theme);
  const [size, setSize] = useState('');
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setSize(`${contentRect.width} ${contentRect.height}`));
    observer.observe(canvas.current as Element);
    return () => observer.disconnect();
  }, []);
  useEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const { clientWidth: width, clientHeight: height } = element;
    if (size === '' || width === 0) return;
    [element.width, element.height] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    const pen = element.getContext('2d') as CanvasRenderingContext2D;
    const style = getComputedStyle(element);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11px ${style.fontFamily}`;
    pen.textBaseline = 'middle';
    draw({ pen, width, height, colour: (name) => style.getPropertyValue(`--${name}`) });
  }, [size, theme, ...inputs]);
  return canvas;
}

/** At most `most` round numbers from `low` to `high`, and the step between them. */
export function ticksOf(low: number, high: number, most: number, steps: readonly number[] = []): [number[], number] {
  const least = (high - low) / Math.max(1, most);
  const power = 10 ** Math.floor(Math.log10(least));
  const decimal = [1, 2, 5, 10].map((each) => each * power).find((each) => each >= least) as number;
  const step = (least > (steps[0] ?? Infinity) && steps.find((each) => each >= least)) || decimal;
  const first = Math.ceil(low / step);
  return [Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step), step];
}
