// The two layers of both revisions' receivers: frame synchronization on symbols, and then a link-layer state machine.
import { renewing, type Stage } from '../../core/stage.js';
import type { EndEvent } from '../events.js';
import { symbolPiecesOf } from '../symbol-pieces.js';

/** How many more frames than the time allows may be missing within one stream: a recording can drop some. */
export const MOST_DROPPED = 50;

interface Layers<Detection, Event> {
  readonly synchronizer: { push(symbols: Float32Array): Detection[]; finish(): Detection[] };
  readonly link: { push(detection: Detection): Event[]; close(reason: EndEvent['reason']): Event[] };
}

export function receiverOf<Detection, Event>(
  start: () => Layers<Detection, Event>,
): Stage<Uint8Array | Float32Array, Event[]> {
  return renewing(() => {
    const { synchronizer, link } = start();
    const read = (detections: Detection[]): Event[] => detections.flatMap((detection) => link.push(detection));
    return {
      push: (input) => Array.from(symbolPiecesOf(input), (symbols) => read(synchronizer.push(symbols))).flat(),
      flush: () => [...read(synchronizer.finish()), ...link.close('flush')],
    };
  });
}
