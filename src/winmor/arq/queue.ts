// Bytes that wait to be sent. The link's state never changes in place, so one array would be copied on every write.
import { concatBytes } from '../../core/bytes.js';

/** Pieces of a byte string, in order. */
export type Queue = readonly Uint8Array[];

/** The bytes in a queue. */
export function lengthOf(queue: Queue): number {
  return queue.reduce((sum, piece) => sum + piece.length, 0);
}

/** Adds a copy of some bytes. Joining pieces of like size keeps them few, and copies each byte only a few times. */
export function append(queue: Queue, data: Uint8Array): Queue {
  let kept = queue.length;
  for (let joined = data.length; kept > 0 && queue[kept - 1].length < 2 * joined; ) joined += queue[--kept].length;
  return [...queue.slice(0, kept), concatBytes([...queue.slice(kept), data])];
}

/** Splits off up to `count` bytes from the front. */
export function take(queue: Queue, count: number): { data: Uint8Array; rest: Queue } {
  const front: Uint8Array[] = [];
  const rest: Uint8Array[] = [];
  let wanted = count;
  for (const piece of queue) {
    front.push(piece.subarray(0, wanted));
    if (piece.length > wanted) rest.push(piece.subarray(wanted));
    wanted = Math.max(0, wanted - piece.length);
  }
  return { data: concatBytes(front), rest };
}
