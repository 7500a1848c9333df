// The way of a signal, from symbols to events:
//   correlator       sync bursts suggest where a frame may start
//   detector         soft-bits and soft-decoder decode it there, once, and a likelihood ratio tells it from noise
//   synchronizer     locks on to the frames, and coasts through fades
//   link             sorts them into transmissions, with numbering and continuity to judge a stream's frame numbers
//   stream-reader    rebuilds a missed link setup (superframe), then decrypts and verifies (payload-reader)
//   packet-reader    joins a packet's frames, and lets its CRC choose among their readings
import type { Stage } from '../../../core/stage.js';
import { receiverOf } from '../../receiver/receiving.js';
import type { ReceiverEvent } from './events.js';
import { Link } from './link.js';
import { checkReceiverOptions, type ReceiverOptions } from './payload-reader.js';
import { Synchronizer } from './synchronizer.js';

/**
 * Receives any number of transmissions. It takes packed bytes or soft symbols in any chunks, starting anywhere and
 * either way up, and gives events. After a late start, a stream's speech and data come once the LICH has been read.
 */
export function createReceiver(options: ReceiverOptions = {}): Stage<Uint8Array | Float32Array, ReceiverEvent[]> {
  const checked = checkReceiverOptions(options);
  return receiverOf(() => ({ synchronizer: new Synchronizer(checked.withSymbols === true), link: new Link(checked) }));
}
