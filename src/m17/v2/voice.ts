// Section 2.8.1, Stream Contents: what the 16 bytes of a payload hold.
import { copyBytes } from '../../core/bytes.js';
import { cutBytes } from '../cutter.js';
import type { DataEvent, VoiceEvent } from '../events.js';
import type { TypeFields } from './type.js';

/** The size of a Codec 2 frame at both 3200 and 1600 bit/s. */
export const CODEC2_FRAME_BYTES = 8;

/** What is known of the frame that a payload came in. */
interface Origin {
  readonly number: number;
  readonly corrected: number;
  readonly quality: number;
}

/** Voice is two frames at 3200 bit/s. Voice with data is one at 1600 bit/s, and then 8 bytes of data. */
export function payloadEvents(
  payload: Uint8Array,
  dataType: TypeFields['dataType'],
  { number, corrected, quality }: Origin,
): (VoiceEvent | DataEvent)[] {
  const [first, second] = cutBytes(payload, CODEC2_FRAME_BYTES);
  if (dataType === 'voice')
    return [{ event: 'voice', number, mode: '3200', frames: [first, second], corrected, quality }];
  if (dataType !== 'voice+data') return [{ event: 'data', number, data: copyBytes(payload), quality }];
  return [
    { event: 'voice', number, mode: '1600', frames: [first], corrected, quality },
    { event: 'data', number, data: second, quality },
  ];
}
