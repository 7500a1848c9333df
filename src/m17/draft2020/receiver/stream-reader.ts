// Late entry and a continuity check on sequence numbers, for the frames of one stream (section III.2).
import { copyBytes } from '../../../core/bytes.js';
import type { Result } from '../../../core/result.js';
import { errorEvent } from '../../events.js';
import { Backlog } from '../../receiver/backlog.js';
import { MOST_DROPPED } from '../../receiver/receiving.js';
import { LAST_SEQUENCE, sequenceAfter } from '../frame.js';
import type { Keys } from '../sender.js';
import type { Setup } from '../start-stream.js';
import { ChunkCollector } from './chunk-collector.js';
import type { ReceiverEvent } from './events.js';
import { type PayloadReader, payloadReaderFor } from './payload-reader.js';
import { type Candidate, FRAME_SYMBOLS } from './synchronizer.js';

export class StreamReader {
  private readonly keys: Keys;
  private readonly chunks = new ChunkCollector();
  private readonly backlog = new Backlog<Candidate>();
  private reader?: Result<PayloadReader>;
  /** The number of the frame that is due, and where the one before it was. */
  private due?: number;
  private position?: number;
  private keyFaultTold = false;

  constructor(keys: Keys) {
    this.keys = keys;
  }

  /** Takes the setup in the opening packet, and that packet's bytes from destination to CRC. */
  begin(setup: Setup, body: Uint8Array): ReceiverEvent[] {
    this.due = 1;
    this.chunks.expect(body);
    return this.open(setup, false);
  }

  private open(setup: Setup, late: boolean): ReceiverEvent[] {
    const reader = payloadReaderFor(setup.start, this.keys);
    this.reader = reader;
    const refusal: ReceiverEvent[] = reader.ok ? [] : [{ event: 'error', error: reader.error }];
    return [{ event: 'setup', ...setup, late }, ...refusal, ...this.backlog.release((held) => this.read(held))];
  }

  /** Whether a frame belongs to this stream: by its number, and by its chunk if it is intact. */
  accepts({ frame, state, position }: Candidate): boolean {
    const elapsed = (position - (this.position ?? position)) / FRAME_SYMBOLS;
    if (this.missedBefore(frame.sequence) > elapsed + MOST_DROPPED) return false;
    return state !== 'intact' || this.chunks.agrees(frame);
  }

  /** Whether the voice FEC shows an unconfirmed frame to be real. */
  confirms(candidate: Candidate): boolean {
    const ahead = this.missedBefore(candidate.frame.sequence) <= MOST_DROPPED;
    return ahead && this.reader?.ok === true && this.reader.value(candidate).ok;
  }

  push(candidate: Candidate): ReceiverEvent[] {
    const { frame, state, position, symbols } = candidate;
    const missing = this.missedBefore(frame.sequence);
    const events: ReceiverEvent[] = this.due && missing > 0 ? [{ event: 'gap', number: this.due, missing }] : [];
    events.push({ event: 'frame', ...frame, damaged: state !== 'intact', position, ...(symbols && { symbols }) });
    this.due = sequenceAfter(frame.sequence, 1);
    this.position = position;

    this.chunks.add(frame, state === 'intact');
    const rebuilt = this.reader ? undefined : this.chunks.rebuild();
    if (rebuilt) events.push(...this.open(rebuilt, true));
    if (this.reader) events.push(...this.read(candidate));
    else this.backlog.hold({ ...candidate, frame: { ...frame, payload: copyBytes(frame.payload) } });
    return events;
  }

  finish(): ReceiverEvent[] {
    return this.backlog.abandon();
  }

  private missedBefore(sequence: number): number {
    return (sequence - (this.due ?? sequence) + LAST_SEQUENCE) % LAST_SEQUENCE;
  }

  private read(candidate: Candidate): ReceiverEvent[] {
    if (!this.reader?.ok) return [];
    const result = this.reader.value(candidate);
    // A wrong key fails every frame alike, so it is told once until a frame passes.
    const told = this.keyFaultTold;
    this.keyFaultTold = !result.ok && (told || result.error.code === 'bad-key');
    if (result.ok) return [result.value];
    return told ? [] : [errorEvent(result.error.code, result.error.message, candidate.frame.sequence)];
  }
}
