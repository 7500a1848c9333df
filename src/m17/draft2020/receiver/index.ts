// The way of a signal, from symbols to events:
//   synchronizer     finds packets and frames by their sync words and CRCs, and coasts through damage
//   link             sorts the frames into streams
//   stream-reader    tells of gaps, and rebuilds a missed Start Stream (chunk-collector)
//   payload-reader   descrambles, corrects and authenticates
import { copyBytes } from '../../../core/bytes.js';
import { checkBoolean, checkObject } from '../../../core/check.js';
import type { Stage } from '../../../core/stage.js';
import type { SymbolOptions } from '../../events.js';
import { receiverOf } from '../../receiver/receiving.js';
import { checkSeed } from '../../scrambler.js';
import type { Keys } from '../sender.js';
import { checkHmacKey } from '../voice.js';
import type { ReceiverEvent } from './events.js';
import { Link } from './link.js';
import { Synchronizer } from './synchronizer.js';

/** Options of {@link createReceiver}. With an `hmacKey`, whatever has no matching HMAC is a `bad-key` error. */
export type ReceiverOptions = Keys & SymbolOptions;

/**
 * Receives any number of transmissions. It takes packed bytes or soft symbols in any chunks, starting anywhere and
 * either way up, and gives events. After a late start, a stream's speech and data come once nine slots have been heard.
 */
export function createReceiver(options: ReceiverOptions = {}): Stage<Uint8Array | Float32Array, ReceiverEvent[]> {
  const { scramblerSeed, hmacKey, withSymbols = false } = checkObject('options', options);
  checkSeed(scramblerSeed);
  checkHmacKey(hmacKey);
  checkBoolean('withSymbols', withSymbols);
  const keys = { scramblerSeed, hmacKey: hmacKey && copyBytes(hmacKey) };
  return receiverOf(() => ({ synchronizer: new Synchronizer(withSymbols), link: new Link(keys) }));
}
