import type { VNode } from 'preact';
import { common, useAnswer } from '../remote.js';
import type { Hints } from '../worker/recording/listen.js';

const CHOICES = [
  ['protocol', 'Protocol'],
  ['format', 'Format'],
] as const;
const FIELDS = [
  ['sampleRate', 'Sample rate', 'Hz'],
  ['audioChannel', 'Audio channel', 'mix'],
  ['scramblerSeed', 'Scrambler seed', 'none'],
  ['aesKey', 'AES key', 'hex'],
] as const;

/** What cannot be worked out from a file. It is folded away until a file fails. */
export function HintsForm(props: { hints: Hints; isNeeded: boolean; onChange(hints: Hints): void }): VNode {
  const { hints, isNeeded, onChange } = props;
  const choices = useAnswer(() => common.call('recordingChoices'), []).value;
  const change = ({ currentTarget: { name, value } }: { currentTarget: HTMLInputElement | HTMLSelectElement }): void =>
    onChange({ ...hints, [name]: value.trim() || undefined });
  return (
    <details class="hints" open={isNeeded || Object.values(hints).some(Boolean)}>
      <summary>Read as</summary>
      <div class="bar">
        {CHOICES.map(([name, label]) => (
          <label key={name}>
            {label}
            <select name={name} value={hints[name] ?? ''} onChange={change}>
              <option value="">work it out</option>
              {choices?.[name].map((choice) => (
                <option key={choice}>{choice}</option>
              ))}
            </select>
          </label>
        ))}
        {FIELDS.map(([name, label, placeholder]) => (
          <label key={name}>
            {label}
            <input
              {...{ name, placeholder }}
              size={9}
              autocomplete="off"
              defaultValue={hints[name]}
              onChange={change}
            />
          </label>
        ))}
      </div>
    </details>
  );
}
