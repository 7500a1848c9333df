import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../text.js';
import type { Saved } from '../worker/display.js';
import { Notice } from './controls.js';

/** Buttons that each save a file, and what there is to say of the last one. */
export function SaveButtons({
  labels,
  make,
}: {
  labels: readonly string[];
  make(label: string): Promise<Saved>;
}): VNode {
  const [outcome, setOutcome] = useState<{ error?: string; warnings?: readonly string[] }>({});
  async function save(label: string): Promise<void> {
    try {
      const saved = await make(label);
      download(saved);
      setOutcome({ warnings: saved.warnings });
    } catch (error) {
      setOutcome({ error: messageOf(error) });
    }
  }
  return (
    <div class="bar saves">
      {labels.map((label) => (
        <button key={label} type="button" onClick={() => save(label)}>
          {label}
        </button>
      ))}
      {outcome.error && <Notice tone="bad">{outcome.error}</Notice>}
      {outcome.warnings?.map((warning) => (
        <Notice key={warning} tone="repaired">
          {warning}
        </Notice>
      ))}
    </div>
  );
}

function download({ name, blob }: Saved): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
