import { mkdirSync, writeFileSync } from 'node:fs';
import { parse, View } from 'vega';
import { compile } from 'vega-lite';
import { projectPath } from '../support/files.js';

export interface Plot {
  title: string;
  x: string;
  y: string;
  /** A logarithmic y axis leaves out the points at zero. */
  log?: boolean;
  /** `series` gives the colour, `style` the dashes, and `panel` a chart of its own. */
  points: { x: number; y: number; series: string; style?: string; panel?: string }[];
}

/** Draws a line chart to `docs/plots/<name>.svg`. */
export async function writePlot(name: string, { title, x, y, log = false, points }: Plot) {
  const panels = points.some((point) => point.panel);
  const nominal = (field: string) => ({ field, type: 'nominal', title: null, sort: null });
  const { spec } = compile({
    title,
    width: panels ? 320 : 520,
    height: panels ? 220 : 320,
    background: 'white',
    data: { values: points.filter((point) => !log || point.y > 0) },
    mark: { type: 'line', point: { size: 16 } },
    config: { legend: { labelLimit: 300 }, header: { labelFontSize: 12 } },
    encoding: {
      x: { field: 'x', type: 'quantitative', title: x, scale: { zero: false } },
      y: { field: 'y', type: 'quantitative', title: y, scale: { type: log ? 'log' : 'linear' } },
      color: nominal('series'),
      ...(points.some((point) => point.style) && { strokeDash: nominal('style') }),
      ...(panels && {
        facet: { ...nominal('panel'), sort: [...new Set(points.map((point) => point.panel))], columns: 2 },
      }),
    },
    ...(panels && { resolve: { scale: { x: 'independent', y: 'independent' } } }),
  });
  mkdirSync(projectPath('docs/plots'), { recursive: true });
  writeFileSync(projectPath(`docs/plots/${name}.svg`), await new View(parse(spec), { renderer: 'none' }).toSVG());
}
