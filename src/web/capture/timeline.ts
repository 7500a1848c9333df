// Draws the slots of a track: a lane for each status, and below those a lane for each mode.
import type { TrackReport } from '../../amr/capture/index.js';
import type { Chart } from '../parts/time-chart.js';
import type { StreamDetail } from '../worker/capture.js';
import { STATUSES } from '../worker/display.js';

export const SLOT_SECONDS = 0.02;
const LANES = ['received', 'recovered', 'partial', 'silent', 'lost'] as const;
const LANE_PX = 17;

interface Layout {
  readonly lanes: readonly (typeof LANES)[number][];
  readonly modes: TrackReport['modes'];
  readonly modesTop: number;
  readonly height: number;
}

export function layoutOf({ track }: StreamDetail): Layout {
  const lanes = LANES.filter((status) => status !== 'partial' || track?.partial);
  // The fastest mode is on top, and comfort noise, whose name is no number, at the bottom.
  const modes = (track?.modes ?? [])
    .filter(({ name }) => name !== 'no data')
    .sort((a, b) => (Number(b.name) || 0) - (Number(a.name) || 0));
  const modesTop = lanes.length * LANE_PX + 10;
  return { lanes, modes, modesTop, height: modesTop + modes.length * LANE_PX };
}

/** `times` are marked with a line each, by the names of their colours. */
export function drawTimeline(chart: Chart, detail: StreamDetail, times: Record<string, number | undefined>): void {
  const { pen, width, height, colour, xOf } = chart;
  const { statuses, types } = detail;
  const { lanes, modes, modesTop } = layoutOf(detail);

  /** One slot shows however many others share its pixel. */
  function lane(label: string, top: number, fill: string, values: Uint8Array, value: number): void {
    pen.fillStyle = colour('muted');
    pen.fillText(label, -6, top + LANE_PX / 2);
    pen.fillStyle = colour('shade');
    pen.fillRect(0, top + 1, width, LANE_PX - 2);
    pen.fillStyle = colour(fill);
    const slotPx = xOf(SLOT_SECONDS) - xOf(0);
    const shown = values.subarray(0, Math.ceil(chart.span[1] / SLOT_SECONDS));
    const origin = xOf(0);
    for (let slot = shown.indexOf(value, Math.floor(chart.span[0] / SLOT_SECONDS)); slot >= 0; ) {
      const left = Math.max(0, Math.round(origin + slot * slotPx));
      const right = Math.max(left + 1, Math.round(origin + (slot + 1) * slotPx) - Number(slotPx > 6));
      pen.fillRect(left, top + 1, right - left, LANE_PX - 2);
      slot = shown.indexOf(value, Math.max(slot + 1, Math.floor((right - 0.5 - origin) / slotPx)));
    }
  }

  for (const [i, status] of lanes.entries()) lane(status, i * LANE_PX, status, statuses, STATUSES.indexOf(status));
  for (const [i, { name, type }] of modes.entries())
    lane(Number(name) ? `${name} k` : 'noise', modesTop + i * LANE_PX, 'accent', types, type);
  for (const [name, time = -1] of Object.entries(times)) {
    pen.fillStyle = colour(name);
    if (time >= chart.span[0]) pen.fillRect(Math.round(xOf(time)), 0, 2, height);
  }
}
