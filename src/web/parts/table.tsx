// A list of any length. Only the rows in sight are fetched from the worker and are in the page.
// biome-ignore-all lint/a11y/useSemanticElements: a table element cannot hold a window on a longer list
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid has the focus, and names its active row
import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useAnswer } from '../remote.js';
import { visible } from '../text.js';
import type { Row } from '../worker/display.js';

const ROW_PX = 24;
/** Browsers limit the height of an element, so a longer list scrolls faster. */
const MAX_PX = 8e6;

export function Table(props: {
  label: string;
  /** Each with its width, as a track of a CSS grid. */
  columns: readonly (readonly [heading: string, width: string])[];
  count: number;
  /** The most rows in sight. */
  height: number;
  /** The rows are fetched again when this changes. */
  version: unknown;
  rows(from: number, to: number): Promise<Row[]>;
  selected: number;
  onSelect(index: number): void;
  /** Whether a click anywhere in a row follows its link. Enter always does. */
  opensOnClick?: boolean;
}): VNode {
  const { label, columns, count, version, selected, onSelect, opensOnClick } = props;
  const height = Math.min(props.height, count);
  const lastTop = count - height;
  const rowPx = Math.min(ROW_PX, MAX_PX / lastTop);
  const [wantedTop, setTop] = useState(0);
  const top = Math.min(wantedTop, lastTop);
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();
  const { from = 0, rows = [] } =
    useAnswer(async () => ({ from: top, rows: await props.rows(top, top + height) }), [top, height, version]).value ??
    {};

  useLayoutEffect(() => {
    const next = Math.max(selected - height + 1, Math.min(top, selected), 0);
    if (next !== top) scroller.current?.scrollTo({ top: next * rowPx });
  }, [selected, version]);

  function follow(index: number): void {
    void props.rows(index, index + 1).then(([row]) => row?.link && location.assign(row.link));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -height, PageDown: height, Home: -count, End: count };
    const step = steps[event.key as keyof typeof steps];
    if (event.key === 'Enter') follow(selected);
    if (!step || count === 0) return;
    event.preventDefault();
    onSelect(Math.max(0, Math.min(count - 1, selected + step)));
  }

  function onClick({ target }: MouseEvent): void {
    const index = (target as Element).closest<HTMLElement>('[data-index]')?.dataset.index;
    if (index === undefined) return;
    onSelect(Number(index));
    if (opensOnClick && !(target as Element).closest('a')) follow(Number(index));
  }

  const hasLinks = rows.some(({ link }) => link);
  const widths = [...columns.map(([, width]) => width), hasLinks ? '7ch' : ''].join(' ');
  return (
    <div
      class="table"
      ref={scroller}
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-rowcount={count + 1}
      aria-activedescendant={rows[selected - from] ? `${id}-${selected}` : undefined}
      style={{ '--columns': widths, height: lastTop > 0 ? `${(height + 1) * ROW_PX}px` : 'auto' }}
      onScroll={({ currentTarget }) => setTop(Math.max(0, Math.round(currentTarget.scrollTop / rowPx)))}
      {...{ onKeyDown, onClick }}
    >
      <div style={{ height: `${(height + 1) * ROW_PX + lastTop * rowPx}px` }}>
        <div role="rowgroup">
          <div role="row" aria-rowindex={1}>
            {[...columns.map(([heading]) => heading), ...(hasLinks ? ['Bits'] : [])].map((heading) => (
              <span key={heading} role="columnheader">
                {heading}
              </span>
            ))}
          </div>
          {rows.map(({ cells, tone, link }, i) => (
            <div
              key={from + i}
              id={`${id}-${from + i}`}
              role="row"
              class={tone}
              data-index={from + i}
              aria-rowindex={from + i + 2}
              aria-selected={from + i === selected}
            >
              {cells.map((cell, column) => (
                <span key={columns[column][0]} role="gridcell" title={cell.length > 20 ? cell : undefined}>
                  {visible(cell)}
                </span>
              ))}
              {hasLinks && (
                <span role="gridcell">
                  {link && (
                    <a href={link} tabIndex={-1}>
                      open
                    </a>
                  )}
                </span>
              )}
            </div>
          ))}
        </div>
      </div>
    </div>
  );
}
