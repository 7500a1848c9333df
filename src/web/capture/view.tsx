// The Capture view: the streams, and of the chosen one its findings, timeline, sound and packets.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Panel } from '../parts/controls.js';
import { type Opened, SourceHead, type SourceProps, useOpening } from '../parts/opening.js';
import { SaveButtons } from '../parts/save.js';
import { Table } from '../parts/table.js';
import { TimeChart } from '../parts/time-chart.js';
import { useAnswer } from '../remote.js';
import { amount } from '../text.js';
import type { Capture, StreamDetail } from '../worker/capture.js';
import { accountOf, Findings, StreamFacts } from './facts.js';
import { Player } from './player.js';
import { drawTimeline, layoutOf, SLOT_SECONDS } from './timeline.js';

const STREAM_COLUMNS = [
  ['SSRC', '11ch'],
  ['Route', 'minmax(20ch, 3fr)'],
  ['Codec', 'minmax(16ch, 2fr)'],
  ['Start', '10ch'],
  ['Length', '11ch'],
  ['Packets', '9ch'],
  ['Lost slots', '12ch'],
  ['Findings', '10ch'],
] as const;
const PACKET_COLUMNS = [
  ['No.', '8ch'],
  ['Time', '10ch'],
  ['Seq.', '7ch'],
  ['Timestamp', '12ch'],
  ['Bytes', '7ch'],
  ['Contents', 'minmax(10ch, 1fr)'],
] as const;

export function CaptureView({ isShown, ...props }: SourceProps & { isShown: boolean }): VNode {
  const opening = useOpening(props.source, (remote, source) => remote.call('openCapture', source));
  const { opened } = opening;
  return (
    <>
      <SourceHead view="capture" opening={opening} {...props}>
        {opened && <span class="badge">{amount(opened.value.streams, 'RTP stream')}</span>}
        {opened && <span>{accountOf(opened.value)}</span>}
      </SourceHead>
      {opened && <Findings findings={opened.value.findings} />}
      {opened && opened.value.rows > 0 && <Streams {...{ opened, isShown }} />}
    </>
  );
}

function Streams({ opened, isShown }: { opened: Opened<Capture>; isShown: boolean }): VNode {
  const { value: capture, remote } = opened;
  const [wanted, select] = useState(capture.firstAmr);
  const index = Math.min(wanted, capture.rows - 1);
  const shown = useAnswer(
    async () => ({ opened, index, detail: await remote.call('streamDetail', index) }),
    [remote, index],
  ).value;
  return (
    <div class="capture-layout">
      <Panel title="Streams" name="streams">
        <Table
          label="Streams"
          columns={STREAM_COLUMNS}
          count={capture.rows}
          height={8}
          version={remote}
          rows={(from, to) => remote.call('streamRows', from, to)}
          selected={index}
          onSelect={select}
        />
        {shown && <Findings findings={shown.detail.stream.findings} />}
      </Panel>
      {shown?.detail.track && <Track key={shown.index} {...shown} name={shown.detail.track.name} isShown={isShown} />}
      {shown && (
        <Panel title={`Stream ${shown.detail.stream.ssrc}`} name="facts">
          <StreamFacts detail={shown.detail} />
        </Panel>
      )}
    </div>
  );
}

function Track(props: {
  opened: Opened<Capture>;
  index: number;
  detail: StreamDetail;
  name: string;
  isShown: boolean;
}): VNode {
  const { opened, index, detail, name, isShown } = props;
  const { remote, source } = opened;
  const { slots, statuses, sound } = detail;
  const [cue, setCue] = useState({ packet: 0, time: 0 });
  const [played, setPlayed] = useState<number>();
  const packet = Math.min(cue.packet, slots.length - 1);
  const chosen = (slots[packet] + 0.5) * SLOT_SECONDS;

  function pick(time: number): void {
    const before = slots.findLastIndex((slot) => slot * SLOT_SECONDS <= time);
    setCue({ packet: Math.max(0, before), time });
  }

  return (
    <>
      <TimeChart
        title="Timeline"
        name="timeline"
        label="What became of each 20 ms slot, and its mode"
        duration={statuses.length * SLOT_SECONDS}
        height={layoutOf(detail).height}
        focus={played ?? chosen}
        draw={(chart) => drawTimeline(chart, detail, { muted: chosen, text: played })}
        inputs={[detail, chosen, played]}
        onPick={pick}
        tools={
          <div class="bar">
            {sound && <Player key={remote} {...{ source, sound, cue, isShown }} onTime={setPlayed} />}
            <SaveButtons labels={[`Save ${name.replace(/^.*\./, '.')}`]} make={() => remote.call('savedFile', name)} />
          </div>
        }
      />
      <Panel title="Packets" name="packets">
        <Table
          label="Packets"
          columns={PACKET_COLUMNS}
          count={slots.length}
          height={12}
          version={detail}
          rows={(from, to) => remote.call('packetRows', index, from, to)}
          selected={packet}
          onSelect={(next) => setCue({ packet: next, time: slots[next] * SLOT_SECONDS })}
          opensOnClick
        />
      </Panel>
    </>
  );
}
