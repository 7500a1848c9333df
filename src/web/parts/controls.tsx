// Small parts that all three views use.
import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import { visible } from '../text.js';
import type { Slider, Tone } from '../worker/display.js';

export function Panel(props: {
  title: string;
  name: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <div class={`panel ${props.name}`}>
      <div class="panel-head">
        <h2>{props.title}</h2>
        {props.tools}
      </div>
      {props.children}
    </div>
  );
}

export function Notice({ tone, children }: { tone: Tone; children: string }): VNode {
  return (
    <p class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {visible(children)}
    </p>
  );
}

export function Legend({ items }: { items: readonly (readonly [name: string, text: string])[] }): VNode {
  return (
    <ul class="legend">
      {items.map(([name, text]) => (
        <li key={name} style={{ '--swatch': `var(--${name})` }}>
          {text}
        </li>
      ))}
    </ul>
  );
}

/** A view's examples, and the slider of the one that is shown. */
export function Examples(props: {
  examples: readonly { readonly name: string; readonly slider: Slider }[];
  chosen?: string;
  level?: number;
  onChoose(name: string, level: number): void;
}): VNode {
  const { examples, chosen, level, onChoose } = props;
  const slider = examples.find(({ name }) => name === chosen)?.slider;
  const reading = `${level} ${level === 1 ? slider?.unit.replace(/s$/, '') : slider?.unit}`;
  const id = useId();
  return (
    <div class="bar examples">
      <h2>Examples</h2>
      {examples.map(({ name, slider: { start } }) => (
        <button key={name} type="button" aria-pressed={name === chosen} onClick={() => onChoose(name, start)}>
          {name}
        </button>
      ))}
      {chosen && slider && (
        <span class="slider">
          <label for={id}>{slider.label}</label>
          <input
            id={id}
            type="range"
            min={slider.min}
            max={slider.max}
            value={level}
            aria-valuetext={reading}
            onInput={(event) => onChoose(chosen, event.currentTarget.valueAsNumber)}
          />
          <span>{reading}</span>
        </span>
      )}
    </div>
  );
}
