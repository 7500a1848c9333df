import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExplainedField, ExplainedStage } from '../../vectors/index.js';
import { Panel } from '../parts/controls.js';
import { amount, hexNumber, visible } from '../text.js';
import type { Inspection } from '../worker/frames.js';
import type { Pointed } from './anatomy.js';

/** A stage shows this many fields and hex digits at first, and as many again each time that more is asked for. */
const FIELDS = 200;
const DIGITS = 512;

interface Shared {
  hues: ReadonlyMap<ExplainedField, number>;
  lit: ReadonlySet<ExplainedField>;
  repaired: ReadonlySet<number>;
  onPoint(pointed?: Pointed): void;
}

/** The sender's stages, each with its output and the fields that it adds. */
export function Stages({ inspection: { stages, diagnosis }, ...shared }: Shared & { inspection: Inspection }): VNode {
  const leave = (): void => shared.onPoint();
  return (
    <Panel title="Stages and fields" name="stages">
      <ol onPointerLeave={leave} onFocusOut={leave}>
        {stages.map((stage, index) => (
          <Stage key={stage.name} {...{ stage, index, ...shared }} isAtFault={diagnosis?.stage === stage.name} />
        ))}
      </ol>
    </Panel>
  );
}

function Stage(props: Shared & { stage: ExplainedStage; index: number; isAtFault: boolean }): VNode {
  const { stage, index, isAtFault, hues, lit, repaired, onPoint } = props;
  const [pages, setPages] = useState(1);
  const pointing = (field?: number): object => {
    const point = (): void => onPoint({ stage: index, field });
    return { onPointerEnter: point, onFocus: point };
  };
  const data = stage.data.slice(0, pages * DIGITS);
  const marked = stage.fields.find((field) => lit.has(field));
  const [from, to] = marked ? [marked.offset >> 2, (marked.offset + marked.bits + 3) >> 2] : [0, 0];
  const groupOf = (field?: ExplainedField): string => /^.*(?=\.)/.exec(field?.name ?? '')?.[0] ?? '';
  return (
    <li>
      <details open class={isAtFault ? 'fault' : undefined}>
        <summary {...pointing()}>
          <b>{stage.name}</b> <span>{amount(stage.bits, 'bit')}</span> {isAtFault && <em class="bad">at fault</em>}
          <span class="section">{sectionOf(stage.section)}</span>
        </summary>
        <p class="data">
          {data.slice(0, from)}
          <mark>{data.slice(from, to)}</mark>
          {data.slice(to)}
        </p>
        {stage.fields.slice(0, pages * FIELDS).map((field, i) => {
          const { name, offset, bits, value, meaning, problem, expected, wireBits } = field;
          const group = groupOf(field);
          return [
            group && group !== groupOf(stage.fields[i - 1]) && <p class="group">{group}</p>,
            <button
              key={`${name} ${offset}`}
              type="button"
              class={`row hue${hues.get(field) ?? 0}${lit.has(field) ? ' lit' : ''}${group ? ' inner' : ''}`}
              title={sectionOf(field.section)}
              {...pointing(i)}
            >
              <span class="name">{name.slice(group ? group.length + 1 : 0)}</span>
              <span class="place">{bits > 1 ? `${offset}–${offset + bits - 1}` : offset}</span>
              <span class="says">
                <code>{valueText(value, bits)}</code> {meaning && <span class="meaning">{visible(meaning)} </span>}
                {wireBits.some((bit) => repaired.has(bit)) && <em class="repaired">repaired </em>}
                {problem && <em class="bad">{visible(problem)} </em>}
                {expected !== undefined && <em class="bad">{valueText(expected, bits)} was expected</em>}
              </span>
            </button>,
          ];
        })}
        {(data !== stage.data || stage.fields.length > pages * FIELDS) && (
          <button type="button" class="more" onClick={() => setPages(pages + 1)}>
            Show more of {stage.name}
          </button>
        )}
      </details>
    </li>
  );
}

function sectionOf(section: string): string {
  return /^(\d|[IV]+\.)/.test(section) ? `§ ${section}` : section;
}

/** A long value is cut, since the stage's output stands above it. */
function valueText(value: number | string, bits: number): string {
  if (typeof value === 'string') return value.length > 28 ? `${value.slice(0, 24)}…` : value;
  const hex = hexNumber(value, Math.ceil(bits / 4));
  return bits < 8 ? `${value}` : bits > 32 ? hex : `${hex} (${value})`;
}
