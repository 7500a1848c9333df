// A chart along time, which can be zoomed and moved. The spectrogram and the timeline both draw on it.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { clock } from '../text.js';
import { type Surface, ticksOf, useCanvas } from './canvas.js';
import { Panel } from './controls.js';

export type Span = readonly [from: number, to: number];

/** The part of a chart inside its axes. Labels go to the left of x = 0. */
export interface Chart extends Surface {
  readonly span: Span;
  xOf(time: number): number;
}

const LEFT_PX = 64;
const BELOW_PX = 20;
const LEAST_SECONDS = 0.2;
const CLOCK_STEPS = [10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200];

export function TimeChart(props: {
  title: string;
  name: string;
  /** What it shows, for those who cannot see it. */
  label: string;
  duration: number;
  /** Inside its axes, if the style sheet does not set it. */
  height?: number;
  /** A time that is kept in sight. */
  focus?: number;
  /** The chart is fitted to this when it changes. */
  fit?: Span;
  draw(chart: Chart): void;
  inputs: readonly unknown[];
  /** `down` is from 0 at the top to 1. */
  onPick(time: number, down: number): void;
  tools?: ComponentChildren;
}): VNode {
  const { title, name, label, focus, fit, draw, inputs, onPick, tools } = props;
  const duration = Math.max(props.duration, LEAST_SECONDS);
  const [wanted, setSpan] = useState<Span>([0, Infinity]);
  const length = Math.max(LEAST_SECONDS, Math.min(duration, wanted[1] - wanted[0]));
  const from = Math.max(0, Math.min(duration - length, wanted[0]));
  const to = from + length;
  const drag = useRef<{ x: number; from: number; hasMoved: boolean }>(undefined);

  const moveTo = (start: number): void => setSpan([start, start + length]);
  function zoom(
    factor: number,
    about = focus !== undefined && focus >= from && focus <= to ? focus : from + length / 2,
  ): void {
    const scale = Math.max(factor, LEAST_SECONDS / length);
    setSpan([about - (about - from) * scale, about + (to - about) * scale]);
  }
  useEffect(() => {
    if (focus !== undefined && (Math.max(0, focus) < from || focus > to)) moveTo(focus - length / 4);
  }, [focus]);
  useEffect(() => fit && setSpan(fit), [fit]);

  const canvas = useCanvas(
    ({ pen, colour, ...size }) => {
      const [width, height] = [size.width - LEFT_PX, size.height - BELOW_PX];
      const xOf = (time: number): number => ((time - from) / length) * width;
      const [ticks, step] = ticksOf(from, to, width / 90, CLOCK_STEPS);
      pen.translate(LEFT_PX, 0);
      pen.fillStyle = colour('muted');
      for (const time of ticks) {
        const x = Math.min(width - 1, Math.round(xOf(time)));
        pen.textAlign = x > width - 28 ? 'right' : 'center';
        pen.fillRect(x, height, 1, 4);
        pen.fillText(clock(time, step < 0.1 ? 2 : step < 1 ? 1 : 0), x, height + 13);
      }
      pen.textAlign = 'right';
      draw({ pen, colour, width, height, span: [from, to], xOf });
    },
    [from, to, ...inputs],
  );

  const secondsPerPx = (): number => length / ((canvas.current as Element).clientWidth - LEFT_PX);
  const timeAt = ({ offsetX }: MouseEvent): number => from + (offsetX - LEFT_PX) * secondsPerPx();
  const buttons = [
    ['Zoom in', '+', () => zoom(0.5)],
    ['Zoom out', '−', () => zoom(2)],
    ['Show all', 'All', () => setSpan([0, Infinity])],
  ] as const;
  const keys: Record<string, () => void> = {
    ArrowLeft: () => moveTo(from - length / 5),
    ArrowRight: () => moveTo(from + length / 5),
    '+': buttons[0][2],
    '=': buttons[0][2],
    '-': buttons[1][2],
    0: buttons[2][2],
  };

  const zoomers = buttons.map(([what, text, onClick]) => (
    <button key={what} type="button" aria-label={what} title={what} onClick={onClick}>
      {text}
    </button>
  ));
  return (
    <Panel
      title={title}
      name={name}
      tools={[
        tools,
        <span key="zoom" class="tools">
          {zoomers}
        </span>,
      ]}
    >
      <canvas
        ref={canvas}
        style={{ height: props.height && `${props.height + BELOW_PX}px` }}
        role="img"
        tabIndex={0}
        aria-label={`${label}, from ${clock(from)} to ${clock(to)}`}
        onKeyDown={(event) => {
          if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
          event.preventDefault();
          keys[event.key]();
        }}
        onWheel={(event) => {
          const isZoom = event.ctrlKey || event.metaKey;
          if (!isZoom && Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
          event.preventDefault();
          if (isZoom) zoom(2 ** Math.max(-0.5, Math.min(0.5, event.deltaY / 100)), timeAt(event));
          else moveTo(from + event.deltaX * secondsPerPx());
        }}
        onPointerDown={(event) => {
          drag.current = { x: event.clientX, from, hasMoved: false };
          event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={({ clientX, buttons: held }) => {
          const start = drag.current;
          if (!start || held !== 1) return;
          start.hasMoved ||= Math.abs(clientX - start.x) > 4;
          if (start.hasMoved) moveTo(start.from - (clientX - start.x) * secondsPerPx());
        }}
        onClick={(event) => {
          if (!drag.current?.hasMoved)
            onPick(timeAt(event), event.offsetY / (event.currentTarget.clientHeight - BELOW_PX));
        }}
      />
    </Panel>
  );
}
