// Opening a file or an example in a worker of its own, with progress and a way to cancel.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { View } from '../address.js';
import { common, Remote, useAnswer } from '../remote.js';
import { messageOf, visible } from '../text.js';
import type { Source } from '../worker/source.js';
import { Examples, Notice } from './controls.js';

export interface SourceProps {
  source?: Source;
  onSource(source: Source): void;
}

/** What a worker has made of a source. It can be asked for more. */
export interface Opened<T> {
  readonly source: Source;
  readonly remote: Remote;
  readonly value: T;
}

export interface Opening<T> {
  readonly opened?: Opened<T>;
  readonly error?: string;
  /** Present while the work goes on. */
  readonly progress?: number;
  readonly isCancelled?: boolean;
  cancel(): void;
}

/** A slider must rest this long before a worker is started. */
const REST_MS = 120;

/** Whether two sources differ at most in a slider's level. */
export function isSameExample(a?: Source, b?: Source): boolean {
  return Boolean(a && b && 'example' in a && 'example' in b && a.example === b.example);
}

/** Does a job anew, ending the one before, when the source or `settings` change. While a slider moves, the last result stays. */
export function useOpening<T>(
  source: Source | undefined,
  job: (remote: Remote, source: Source) => Promise<T>,
  settings?: unknown,
): Opening<T> {
  const [state, setState] = useState<Omit<Opening<T>, 'cancel'>>({});
  const stop = useRef<() => void>(undefined);
  const shown = isSameExample(state.opened?.source, source) ? state.opened : undefined;

  useEffect(() => {
    setState(source ? { opened: shown, progress: 0 } : {});
    if (!source) return undefined;
    let working: Remote | undefined;
    async function start(source: Source): Promise<void> {
      const remote = new Remote((progress) => setState((before) => ({ ...before, progress })));
      working = remote;
      try {
        setState({ opened: { source, remote, value: await job(remote, source) } });
        working = undefined;
      } catch (error) {
        setState({ error: messageOf(error) });
        remote.close();
      }
    }
    const timer = setTimeout(start, shown ? REST_MS : 0, source);
    stop.current = () => {
      clearTimeout(timer);
      working?.close();
    };
    return stop.current;
  }, [source, settings]);
  useEffect(() => () => state.opened?.remote.close(), [state.opened]);

  function cancel(): void {
    stop.current?.();
    setState({ isCancelled: true });
  }
  return { ...state, opened: state.opened?.source === source ? state.opened : shown, cancel };
}

export function Progress({ label, opening }: { label: string; opening: Opening<unknown> }): VNode | null {
  if (opening.progress === undefined) return null;
  return (
    <span class="tools">
      <progress aria-label={label} value={opening.progress} />
      <button type="button" onClick={opening.cancel}>
        Cancel
      </button>
    </span>
  );
}

/** The top of a view that reads files: its examples, the name of what is open, and how the reading goes. */
export function SourceHead(
  props: SourceProps & { view: View; opening: Opening<unknown>; children: ComponentChildren },
): VNode {
  const { view, source, onSource, opening, children } = props;
  const examples = useAnswer(() => common.call('listExamples', view), []).value ?? [];
  const choose = (example: string, level: number): void => onSource({ example, level });
  useEffect(() => {
    if (!source && examples[0]) choose(examples[0].name, examples[0].slider.start);
  }, [examples.length]);
  const example = source && 'example' in source ? source : undefined;
  const name = source && ('files' in source ? source.files.map((file) => file.name).join(', ') : source.example);
  return (
    <>
      <Examples examples={examples} chosen={example?.example} level={example?.level} onChoose={choose} />
      <div class="bar source" role="status" aria-busy={opening.progress !== undefined}>
        <b>{visible(name ?? '')}</b>
        {children}
        <Progress label="Decoding" opening={opening} />
        {opening.isCancelled && source && (
          <span class="tools">
            Cancelled
            <button type="button" onClick={() => onSource({ ...source })}>
              Start again
            </button>
          </span>
        )}
      </div>
      {opening.error && <Notice tone="bad">{opening.error}</Notice>}
    </>
  );
}
