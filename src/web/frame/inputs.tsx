import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { CodecInfo } from '../../vectors/index.js';
import { Notice } from '../parts/controls.js';

export function CodecChoice(props: {
  codecs: readonly CodecInfo[];
  name: string;
  onChoose(name: string): void;
}): VNode {
  const { codecs, name, onChoose } = props;
  const id = useId();
  const codec = codecs.find((each) => each.name === name);
  const familyOf = (each: CodecInfo): string => each.name.split('.')[0];
  return (
    <div class="field">
      <label for={id}>Codec</label>
      <select id={id} value={codec ? name : ''} onChange={(event) => onChoose(event.currentTarget.value)}>
        {!codec && <option value="">Choose a codec</option>}
        {[...new Set(codecs.map(familyOf))].map((family) => (
          <optgroup key={family} label={family.toUpperCase()}>
            {codecs
              .filter((each) => familyOf(each) === family)
              .map((each) => (
                <option key={each.name} value={each.name}>
                  {each.name}
                </option>
              ))}
          </optgroup>
        ))}
      </select>
      <p class="help">{codec?.summary}</p>
    </div>
  );
}

export function TextField(props: {
  label: string;
  rows: number;
  text: string;
  error?: string;
  placeholder?: string;
  /** Names, each with what it means. */
  help?: readonly (readonly string[])[];
  onEdit(text: string): void;
}): VNode {
  const { label, rows, text, error, placeholder, help = [], onEdit } = props;
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <textarea
        id={id}
        rows={rows}
        value={text}
        placeholder={placeholder}
        spellcheck={false}
        autocapitalize="off"
        aria-invalid={Boolean(error)}
        onInput={(event) => onEdit(event.currentTarget.value)}
      />
      {error && <Notice tone="bad">{error}</Notice>}
      {help.map(([name, meaning]) => (
        <p key={name} class="help">
          <code>{name}</code> {meaning}
        </p>
      ))}
    </div>
  );
}
