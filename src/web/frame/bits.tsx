import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Legend, Panel } from '../parts/controls.js';
import type { Pointed } from './anatomy.js';

/** A longer wire is shown a page at a time. */
const PAGE_BYTES = 128;

/** The wire, with a button for each bit. They are one stop of the Tab key, and the arrow keys move among them. */
export function Bits(props: {
  wire: Uint8Array;
  hues: Uint8Array;
  lit: ReadonlySet<number>;
  repaired: ReadonlySet<number>;
  caption: string;
  onPoint(pointed?: Pointed): void;
  onFlip(bit: number): void;
}): VNode {
  const { wire, hues, lit, repaired, caption, onPoint, onFlip } = props;
  const [wanted, setCursor] = useState(0);
  const grid = useRef<HTMLDivElement>(null);
  const within = (bit: number): number => Math.max(0, Math.min(8 * wire.length - 1, bit));
  const cursor = within(wanted);
  const first = (cursor >> 3) - ((cursor >> 3) % PAGE_BYTES);
  const page = [...wire.subarray(first, first + PAGE_BYTES)];

  function move(event: KeyboardEvent): void {
    const row = 8 * getComputedStyle(grid.current as Element).gridTemplateColumns.split(' ').length;
    const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -row, ArrowDown: row, Home: -Infinity, End: Infinity };
    const step = steps[event.key as keyof typeof steps];
    if (!step || event.altKey) return;
    event.preventDefault();
    const next = within(cursor + step);
    const focus = (): void => grid.current?.querySelector<HTMLElement>(`[data-bit="${next}"]`)?.focus();
    setCursor(next);
    focus();
    // On another page the bit is there only after the next drawing.
    if (next >> 3 < first || next >> 3 >= first + PAGE_BYTES) requestAnimationFrame(focus);
  }

  const button = (bit: number): VNode => {
    const digit = (wire[bit >> 3] >> (7 - (bit & 7))) & 1;
    const point = (): void => onPoint({ bit });
    return (
      <button
        key={bit}
        type="button"
        class={`hue${hues[bit]}${lit.has(bit) ? ' lit' : ''}${repaired.has(bit) ? ' wrong' : ''}`}
        data-bit={bit}
        tabIndex={bit === cursor ? 0 : -1}
        aria-label={`bit ${bit} is ${digit}${repaired.has(bit) ? ', corrected' : ''}`}
        onClick={() => onFlip(bit)}
        onKeyDown={move}
        onPointerEnter={point}
        onFocus={() => [setCursor(bit), point()]}
      >
        {digit}
      </button>
    );
  };

  const pager = wire.length > PAGE_BYTES && (
    <span class="tools">
      {`${first} to ${first + page.length - 1} of ${wire.length} bytes`}
      {[-1, 1].map((way) => (
        <button
          key={way}
          type="button"
          aria-label={way < 0 ? 'Earlier bytes' : 'Later bytes'}
          onClick={() => setCursor(8 * Math.min(wire.length - 1, first + way * PAGE_BYTES))}
        >
          {way < 0 ? '‹' : '›'}
        </button>
      ))}
    </span>
  );
  return (
    <Panel title="Bits" name="wire" tools={pager || <Legend items={[['repaired', 'corrected']]} />}>
      <p class="caption">{caption || 'Click a bit to flip it'}</p>
      <div class="bits" ref={grid} onPointerLeave={() => onPoint()} onFocusOut={() => onPoint()}>
        {page.map((byte, i) => (
          <div key={first + i} class="byte">
            <span>{first + i}</span>
            <code>{byte.toString(16).padStart(2, '0')}</code>
            {Array.from({ length: 8 }, (_, bit) => button(8 * (first + i) + bit))}
          </div>
        ))}
      </div>
    </Panel>
  );
}
