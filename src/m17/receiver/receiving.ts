// The shape of both revisions' receivers: a synchronizer finds frames in symbols, and a link makes sense of them.
import { renewing, type Stage } from '../../core/stage.js';
import type { EndEvent } from '../events.js';
import { symbolPiecesOf } from '../history.js';

/** How many more frames than the time allows may be missing within one stream: a recording can drop some. */
export const MOST_DROPPED = 50;

interface Layers<Finding, Event> {
  readonly synchronizer: { push(symbols: Float32Array): Finding[]; finish(): Finding[] };
  readonly link: { push(finding: Finding): Event[]; close(reason: EndEvent['reason']): Event[] };
}

export function receiverOf<Finding, Event>(
  start: () => Layers<Finding, Event>,
): Stage<Uint8Array | Float32Array, Event[]> {
  return renewing(() => {
    const { synchronizer, link } = start();
    const read = (findings: Finding[]): Event[] => findings.flatMap((finding) => link.push(finding));
    return {
      push: (input) => Array.from(symbolPiecesOf(input), (symbols) => read(synchronizer.push(symbols))).flat(),
      flush: () => [...read(synchronizer.finish()), ...link.close('flush')],
    };
  });
}
