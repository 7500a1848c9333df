import type { VNode } from 'preact';
import { Notice } from '../parts/controls.js';
import { amount } from '../text.js';
import type { Inspection } from '../worker/frames.js';

/** Whether the wire decodes, what was repaired, and how it stands to the expected value. */
export function Verdict({ inspection }: { inspection: Inspection }): VNode {
  const { corrected, error, diagnosis, compared, value, wire } = inspection;
  const repairs = [...new Set(corrected.map(({ stage }) => stage))].map((stage) => {
    const own = corrected.filter((each) => each.stage === stage);
    return `${amount(own.length, { 1: 'bit', 8: 'byte' }[own[0].bits] ?? 'symbol')} corrected by ${stage}`;
  });
  const success = value === undefined ? 'This codec only encodes, so nothing was checked' : 'Decodes';
  const place = diagnosis?.stage ? `the fault is in stage ${diagnosis.stage}` : 'no stage can be named';
  return (
    <>
      {error ? (
        <Notice tone="bad">{`Does not decode: ${error}`}</Notice>
      ) : (
        <Notice tone={value === undefined ? 'quiet' : repairs.length > 0 ? 'repaired' : 'good'}>
          {`${success}: ${[amount(wire.length, 'byte'), ...repairs].join(', ')}`}
        </Notice>
      )}
      {diagnosis && <Notice tone="bad">{`Diagnosis: ${place}: ${diagnosis.message}\n${diagnosis.detail}`}</Notice>}
      {compared && !diagnosis && !error && (
        <Notice tone="good">Diagnosis: the wire is that of the expected value</Notice>
      )}
    </>
  );
}
