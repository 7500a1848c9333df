// The Frame view: a wire and its value, each following the other, and all that `explain` says of them.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { addressOf, type FrameText, optionsText } from '../address.js';
import { Examples, Notice, Panel } from '../parts/controls.js';
import { SaveButtons } from '../parts/save.js';
import { common, useAnswer } from '../remote.js';
import { messageOf } from '../text.js';
import { Anatomy } from './anatomy.js';
import { CodecChoice, TextField } from './inputs.js';
import { Verdict } from './verdict.js';

const DOWNLOADS = ['Vectors as JSON', 'Vectors as C'];
const NO_FRAME: FrameText = { codec: '', wire: '', options: '', expect: '' };

/** A value as it is being typed. It is shown in place of the decoded one until the wire changes some other way. */
interface Draft extends Omit<FrameText, 'expect'> {
  readonly text: string;
  readonly error?: string;
  /** Whether the worker has yet to encode it. */
  readonly isPending?: boolean;
}

export function FrameView(props: { frame?: FrameText; go(hash: string, isEdit?: boolean): void }): VNode {
  const codecs = useAnswer(() => common.call('codecs'), []).value ?? [];
  const examples = useAnswer(() => common.call('listExamples', 'frame'), []).value ?? [];
  const [example, setExample] = useState<{ name: string; level: number; frame?: FrameText }>();
  const [lastDraft, setDraft] = useState<Draft>();
  const frame = props.frame ?? example?.frame ?? NO_FRAME;
  const hash = addressOf(frame);
  const draft = lastDraft && addressOf({ ...frame, ...lastDraft }) === hash ? lastDraft : undefined;
  const typed = draft?.error || draft?.isPending ? undefined : draft?.text;
  const codec = codecs.find(({ name }) => name === frame.codec);
  // The worker answers later, by when more may have been typed.
  const latest = useRef(frame);
  latest.current = frame;
  const lastRequest = useRef(0);

  const { value: inspection, error } = useAnswer(
    () => (frame === NO_FRAME ? undefined : common.call('inspectFrame', frame, typed)),
    [hash, typed],
  );

  function edit(change: Partial<FrameText>, isEdit = true): void {
    lastRequest.current++;
    latest.current = { ...latest.current, ...change };
    props.go(addressOf(latest.current), isEdit);
  }

  async function editValue(text: string): Promise<void> {
    const request = ++lastRequest.current;
    const { expect: _, ...shown } = latest.current;
    const place = { ...shown, text };
    setDraft({ ...place, error: draft?.error, isPending: true });
    const outcome = await common.call('encodeValue', latest.current, text).then(
      (wire) => ({ wire }),
      (failure) => ({ error: messageOf(failure) }),
    );
    if (request !== lastRequest.current) return;
    setDraft({ ...place, ...outcome });
    if ('wire' in outcome) edit(outcome);
  }

  /** Whichever of the wire and the value was typed last stays as it is. */
  function editOptions(options: string): void {
    edit({ options });
    if (draft) void editValue(draft.text);
  }

  function chooseCodec(name: string): void {
    const { wire = '', options, value } = codecs.find((each) => each.name === name)?.example ?? {};
    const shown = { codec: name, wire, options: optionsText(options) };
    setDraft({ ...shown, text: JSON.stringify(value, null, 2) });
    edit({ ...shown, expect: '' }, false);
  }

  async function chooseExample(name: string, level: number, isFirst = false): Promise<void> {
    const request = ++lastRequest.current;
    if (name === example?.name) setExample({ ...example, level });
    const made = await common.call('frameExample', name, level);
    if (request !== lastRequest.current) return;
    setExample({ name, level, frame: made });
    setDraft(undefined);
    if (!isFirst) edit(made, name === chosen);
  }

  useEffect(() => {
    if (!props.frame && examples[0]) void chooseExample(examples[0].name, examples[0].slider.start, true);
  }, [!props.frame, examples.length]);

  const chosen = example?.frame && addressOf(example.frame) === hash ? example.name : undefined;
  const decoded = inspection?.value === undefined ? '' : JSON.stringify(inspection.value, null, 2);
  return (
    <>
      <Examples examples={examples} chosen={chosen} level={example?.level} onChoose={chooseExample} />
      <div class="frame-layout">
        <Panel title="Input" name="inputs">
          <CodecChoice codecs={codecs} name={frame.codec} onChoose={chooseCodec} />
          <TextField label="Wire, as hex" rows={3} text={frame.wire} onEdit={(wire) => edit({ wire })} />
          <TextField
            label="Value"
            rows={8}
            text={draft?.text ?? decoded}
            error={draft?.error}
            placeholder={codec?.decodes === false ? 'This codec only encodes' : undefined}
            onEdit={editValue}
          />
          {(frame.options || codec?.options.length !== 0) && (
            <TextField
              label="Options"
              rows={2}
              text={frame.options}
              placeholder="{}"
              help={codec?.options.map(({ name, required, summary }) => [name + (required ? '' : '?'), summary])}
              onEdit={editOptions}
            />
          )}
          <TextField
            label="Expected value"
            rows={3}
            text={frame.expect}
            error={inspection?.expectError}
            placeholder="What the sender meant, to find the stage at fault"
            onEdit={(expect) => edit({ expect })}
          />
          <SaveButtons
            key={hash}
            labels={DOWNLOADS}
            make={(label) => common.call('vectorFile', frame, typed, label === DOWNLOADS[0] ? 'json' : 'c')}
          />
        </Panel>
        <div class="verdict" role="status">
          {error && <Notice tone="bad">{error}</Notice>}
          {inspection && <Verdict inspection={inspection} />}
        </div>
        {inspection && (
          <Anatomy inspection={inspection} onFlip={(bit) => edit({ wire: flipped(inspection.wire, bit) })} />
        )}
      </div>
    </>
  );
}

/** Changes the bytes themselves, so that a second click counts even before the worker has answered the first. */
function flipped(wire: Uint8Array, bit: number): string {
  wire[bit >> 3] ^= 0x80 >> (bit & 7);
  return Array.from(wire, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
