// What `amr inspect` tells of a stream.
import type { VNode } from 'preact';
import type { Account, Finding, LegReport } from '../../amr/capture/index.js';
import { Notice } from '../parts/controls.js';
import { amount, clock, listed, modeName, visible } from '../text.js';
import type { StreamDetail } from '../worker/capture.js';
import { STATUSES } from '../worker/display.js';

const MAX_LISTED = 30;

export function Findings({ findings }: { findings: readonly Finding[] }): VNode {
  return (
    <>
      {findings.map(({ level, message }) => (
        <Notice key={message} tone={level === 'error' ? 'bad' : 'repaired'}>
          {message}
        </Notice>
      ))}
    </>
  );
}

export function accountOf({ packets, used, copies, leftOut }: Account): string {
  const reasons = Object.entries(leftOut).map(([reason, count]) => `${count} left out as ${reason}`);
  return `${amount(packets, 'packet')}: ${listed([`${used} used`, copies > 0 && `${copies} as copies`, ...reasons])}`;
}

export function StreamFacts({ detail: { stream, track } }: { detail: StreamDetail }): VNode {
  const at = (time: number): string => `at ${clock(time - (track ?? stream).start)}`;
  const counts =
    track && [...STATUSES.slice(1), STATUSES[0], 'damaged' as const].map((each) => `${track[each]} ${each}`);
  const facts: [string, readonly string[] | undefined][] = [
    ['Packets', [accountOf(stream)]],
    ...stream.payloads.map(({ payloadType, codec, sdp }): [string, string[]] => [
      `Type ${payloadType}`,
      [codec, sdp ? `SDP says ${sdp}` : 'no SDP'],
    ]),
    ...stream.legs.map((leg): [string, string[]] => ['Leg', legFacts(leg)]),
    ['Frames', counts],
    ['Modes', track?.modes.map(({ name, seconds }) => `${modeName(name)} for ${seconds.toFixed(2)} s`)],
    [
      'Asks for',
      track?.modeRequests.map(({ mode, time }) => `${mode === undefined ? 'any mode' : `mode ${mode}`} ${at(time)}`),
    ],
    ['DTMF', stream.dtmf.map(({ digit, time }) => `${digit} ${at(time)}`)],
  ];
  return (
    <dl>
      {facts.map(([name, items = []], i) => {
        const more = items.length > MAX_LISTED && `and ${items.length - MAX_LISTED} more`;
        return (
          items.length > 0 && (
            <div key={i}>
              <dt>{name}</dt>
              <dd>{visible(listed([...items.slice(0, MAX_LISTED), more]))}</dd>
            </div>
          )
        );
      })}
    </dl>
  );
}

function legFacts({
  source,
  destination,
  packets,
  copies,
  lost,
  reordered,
  jitterMs,
  maxJitterMs,
}: LegReport): string[] {
  return [
    `${source} to ${destination}`,
    `${lost} lost (${((100 * lost) / (packets - copies + lost)).toFixed(1)}%)`,
    `${reordered} reordered`,
    ...(jitterMs === undefined ? [] : [`jitter ${jitterMs.toFixed(1)} ms (at most ${maxJitterMs?.toFixed(1)})`]),
  ];
}
