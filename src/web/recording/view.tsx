// The Recording view: a spectrogram, the transmissions, their frames, and the symbols of the chosen frame.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Legend, Notice, Panel } from '../parts/controls.js';
import { type Opened, SourceHead, type SourceProps, useOpening } from '../parts/opening.js';
import { SaveButtons } from '../parts/save.js';
import { Table } from '../parts/table.js';
import { type Span, TimeChart } from '../parts/time-chart.js';
import { useAnswer } from '../remote.js';
import { amount, visible } from '../text.js';
import type { Recording } from '../worker/recording/index.js';
import type { Hints } from '../worker/recording/listen.js';
import { HintsForm } from './hints.js';
import { SymbolPlot } from './plot.js';
import { drawRecording, frameAt, rangeOf } from './spectrogram.js';

const NO_HINTS: Hints = {};
const LEGEND = [
  ['good', 'decoded'],
  ['repaired', 'repaired'],
  ['bad', 'damaged'],
  ['quiet', 'unverified'],
] as const;

export function RecordingView(props: SourceProps): VNode {
  const files = props.source && 'files' in props.source ? props.source.files : undefined;
  const [given, setGiven] = useState<{ files?: readonly File[]; hints: Hints }>();
  const hints = given && given.files === files ? given.hints : NO_HINTS;
  const opening = useOpening(props.source, (remote, source) => remote.call('openRecording', source, hints), hints);
  const { opened } = opening;
  const { protocol, facts = [], warnings = [], error, duration = 0 } = opened?.value ?? {};
  // Other files get a form of their own, without what was typed for these.
  const formKey = useMemo(() => ({}), [files]);
  return (
    <>
      <SourceHead view="recording" opening={opening} {...props}>
        {protocol && <span class="badge">{protocol}</span>}
        {facts.map((fact) => (
          <span key={fact}>{fact}</span>
        ))}
      </SourceHead>
      {error && <Notice tone="bad">{error}</Notice>}
      {warnings.map((warning) => (
        <Notice key={warning} tone="repaired">
          {warning}
        </Notice>
      ))}
      {files && (
        <HintsForm
          key={formKey}
          hints={hints}
          isNeeded={Boolean(error ?? opening.error)}
          onChange={(changed) => setGiven({ files, hints: changed })}
        />
      )}
      {opened && (duration > 0 || protocol) && <Contents opened={opened} />}
    </>
  );
}

function Contents({ opened: { value: recording, remote } }: { opened: Opened<Recording> }): VNode {
  const { marks, spectrogram, duration } = recording;
  const count = marks.start.length;
  // The longest frame has the most to show.
  const [picked, setPicked] = useState(() => {
    const lengths = marks.end.map((end, i) => Math.round(100 * (end - marks.start[i])));
    return { frame: Math.max(0, lengths.indexOf(lengths.reduce((a, b) => Math.max(a, b), 0))), empty: -1 };
  });
  const [fit, setFit] = useState<Span>();
  const frame = Math.max(0, Math.min(picked.frame, count - 1));
  const select = (index: number): void => setPicked({ frame: index, empty: -1 });
  const transmission =
    picked.empty >= 0 && picked.empty < recording.transmissions ? picked.empty : (marks.transmission[frame] ?? 0);
  const range = useMemo(() => (spectrogram ? rangeOf(spectrogram) : []), [spectrogram]);
  const detail = useAnswer(() => (count > 0 ? remote.call('frameDetail', frame) : undefined), [remote, frame]).value;
  const told = useAnswer(
    () => (recording.transmissions > 0 ? remote.call('transmissionDetail', transmission) : undefined),
    [remote, transmission],
  ).value;

  function selectTransmission(index: number): void {
    const [first, last] = [marks.transmission.indexOf(index), marks.transmission.lastIndexOf(index)];
    setPicked(first < 0 ? { frame, empty: index } : { frame: first, empty: -1 });
    if (first < 0) return;
    const margin = 0.1 + (marks.end[last] - marks.start[first]) / 10;
    setFit([marks.start[first] - margin, marks.end[last] + margin]);
  }

  return (
    <div class="recording-layout">
      <TimeChart
        title={spectrogram ? 'Spectrogram' : 'Timeline'}
        name={spectrogram ? 'spectrogram' : 'spectrogram flat'}
        label={`The recording with ${amount(count, 'frame')} marked`}
        {...{ duration, fit }}
        focus={marks.start[frame]}
        draw={(chart) => drawRecording(chart, recording, range, frame)}
        inputs={[recording, frame]}
        onPick={(time, down) => select(frameAt(recording, time, down))}
        tools={<Legend items={LEGEND} />}
      />
      {told && (
        <Panel title="Transmissions" name="transmissions">
          <Table
            label="Transmissions"
            columns={[
              ['Start', '9ch'],
              ['Length', '9ch'],
              ['Stations', 'minmax(12ch, 21ch)'],
              ['Contents', 'minmax(8ch, 1fr)'],
            ]}
            count={recording.transmissions}
            height={7}
            version={remote}
            rows={(from, to) => remote.call('transmissionRows', from, to)}
            selected={transmission}
            onSelect={selectTransmission}
          />
          <Lines label="Log of the transmission" lines={told.log} />
          <SaveButtons
            key={told}
            labels={told.saves}
            make={(label) => remote.call('saveTransmission', transmission, label)}
          />
        </Panel>
      )}
      {detail && [
        <Panel key="list" title="Frames" name="frames">
          <Table
            label="Frames"
            columns={[
              ['Start', '9ch'],
              ['Frame', 'minmax(8ch, 1fr)'],
            ]}
            count={count}
            height={14}
            version={remote}
            rows={(from, to) => remote.call('frameRows', from, to)}
            selected={frame}
            onSelect={select}
          />
        </Panel>,
        <Panel key="plot" title="Symbols" name="symbols" tools={<Links links={detail.links} />}>
          {detail.plots.length > 0 && <SymbolPlot plots={detail.plots} />}
          <Lines label="The chosen frame" lines={detail.lines} />
        </Panel>,
      ]}
    </div>
  );
}

function Lines({ label, lines }: { label: string; lines: readonly string[] }): VNode | null {
  if (lines.length === 0) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="lines" aria-label={label} tabIndex={0}>
      {lines.map((line, i) => (
        <p key={i}>{visible(line.trim())}</p>
      ))}
    </section>
  );
}

/** A WINMOR data frame has a block of its own on each carrier. */
function Links({ links }: { links: readonly string[] }): VNode {
  return (
    <span class="tools">
      {links.length > 1 && 'Open block'}
      {links.map((link, i) => (
        <a key={i} href={link} aria-label={links.length > 1 ? `Open block ${i + 1}` : undefined}>
          {links.length > 1 ? i + 1 : 'Open the frame'}
        </a>
      ))}
    </span>
  );
}
