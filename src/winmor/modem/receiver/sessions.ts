// Which session a data frame belongs to, by a log-likelihood ratio test of its ID bits, and what is remembered of each.
import { readUint } from '../../../core/bytes.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import { decodeAnyBlock } from '../../block.js';
import type { Modulation } from '../../modes.js';
import type { BlockForm } from '../frame.js';
import { solveBlock } from './block-solver.js';
import { CarrierDecoder, idEvidence } from './carrier.js';
import type { ReceivedBlock } from './events.js';

/** The bits of evidence for the ID, over all carriers, that make a good match (rules 6.1 and 6.2). */
export const GOOD_MATCH = 4;
/** Symbols are kept for memory ARQ unless the ID bits speak against the session by this much. */
const MISMATCH = -4;
/** The carriers from which a monitor guesses an ID. */
const ID_CARRIERS = 3;
/** The most sessions that a monitor follows at once. */
const MAX_SESSIONS = 4;

/** What a data frame gave. */
export interface DataResult {
  /** Absent if the frame is of no session that is known for certain. */
  readonly sessionId?: number;
  /** The bits of evidence for that session's ID. */
  readonly match: number;
  readonly blocks: readonly (ReceivedBlock | undefined)[];
}

/** One session's decoders, for the mode that it last used. */
class Session {
  readonly id: number;
  private modulation: Modulation | undefined;
  private decoders: (CarrierDecoder | undefined)[] = [];

  constructor(id: number) {
    this.id = id;
  }

  forget(carrier?: number): void {
    if (carrier === undefined) this.decoders.fill(undefined);
    else if (carrier < this.decoders.length) this.decoders[carrier] = undefined;
  }

  matchOf(softs: readonly Soft[]): number {
    const ids = softs.map((soft) => idEvidence(soft, this.id));
    return ids.reduce((bits, { weak, strong }) => bits + Math.log2((2 ** weak + 2 ** strong) / 2), 0);
  }

  receive(modulation: Modulation, softs: readonly Soft[], isTrusted: boolean): Required<DataResult> {
    const match = this.matchOf(softs);
    // A change of speed cuts the data anew, so nothing carries over. Only a sure frame is taken for one.
    const isSameMode = modulation === this.modulation && softs.length === this.decoders.length;
    const remember = isTrusted && match >= (isSameMode ? MISMATCH : GOOD_MATCH);
    const decoders = softs.map((_, i) => (isSameMode && this.decoders[i]) || new CarrierDecoder(modulation, this.id));
    const blocks = softs.map((soft, i) => decoders[i].receive(soft, remember));
    if (remember || blocks.some(Boolean)) [this.modulation, this.decoders] = [modulation, decoders];
    return { sessionId: this.id, match, blocks };
  }
}

/** The one session that a station was told of, or those that a monitor has learnt. */
export class Sessions {
  private readonly isMonitor: boolean;
  /** Sessions that a CRC has confirmed, the latest first. */
  private known: Session[];
  /** A monitor's reading of an ID that no block has confirmed, and its complement, since the form is unknown too. */
  private guesses: Session[] = [];

  constructor(sessionId: number | undefined) {
    this.isMonitor = sessionId === undefined;
    this.known = sessionId === undefined ? [] : [new Session(sessionId)];
  }

  /** The IDs to check a control frame against. */
  ids(): number[] {
    return this.known.map(({ id }) => id);
  }

  /** Notes a session's connect or control frame. PSNs may start anew after one, so its memory is cleared. */
  restart(id: number): void {
    if (this.isMonitor) this.promote(new Session(id));
    else if (id === this.known[0].id) this.forget();
  }

  /** Clears the memory of one carrier, or of all. */
  forget(carrier?: number): void {
    for (const session of [...this.known, ...this.guesses]) session.forget(carrier);
  }

  /** Decodes a data frame. One that `isTrusted` to be a frame of this mode may be kept for memory ARQ. */
  receive(modulation: Modulation, softs: readonly Soft[], isTrusted: boolean): DataResult {
    if (!this.isMonitor) return this.known[0].receive(modulation, softs, isTrusted);
    const likeliest = bestMatch(this.known, softs);
    const result = likeliest?.receive(modulation, softs, isTrusted);
    if (likeliest && result?.blocks.some(Boolean)) {
      this.promote(likeliest);
      return result;
    }
    const isMatch = result !== undefined && result.match >= GOOD_MATCH;
    for (const session of this.candidates(modulation, softs, isMatch, isTrusted)) {
      const found = session === likeliest ? undefined : session.receive(modulation, softs, isTrusted);
      if (!found?.blocks.some(Boolean)) continue;
      this.promote(session);
      return found;
    }
    return isMatch ? result : { match: 0, blocks: softs.map(() => undefined) };
  }

  private promote(session: Session): void {
    this.known = [session, ...this.known.filter(({ id }) => id !== session.id)].slice(0, MAX_SESSIONS);
    this.guesses = this.guesses.filter(({ id }) => id !== session.id && id !== (session.id ^ 0xffff));
  }

  /** The sessions that the frame's own bytes suggest. Guesses are worth trying only if no known session matches. */
  private candidates(modulation: Modulation, softs: readonly Soft[], isMatch: boolean, isTrusted: boolean): Session[] {
    const strongest = [...softs].sort((a, b) => b.signal / b.noise - a.signal / a.noise);
    const hopeful = strongest.filter((soft, rank) => rank < ID_CARRIERS || !soft.isFeeble);
    const id = decodedId(modulation, hopeful, isTrusted && !isMatch);
    const sessionOf = (id: number): Session =>
      [...this.known, ...this.guesses].find((session) => session.id === id) ?? new Session(id);
    if (id !== undefined) return [sessionOf(id)];
    if (isMatch) return [];
    const read = new Set(
      hopeful.slice(0, ID_CARRIERS).flatMap((soft) => [...soft.readings()].map(({ bytes }) => readUint(bytes, 0, 2))),
    );
    const guess = bestMatch([...this.guesses, ...[...read].map(sessionOf)], softs);
    if (guess) this.guesses = [guess, sessionOf(guess.id ^ 0xffff)];
    return this.guesses;
  }
}

function bestMatch(sessions: readonly Session[], softs: readonly Soft[]): Session | undefined {
  if (sessions.length < 2) return sessions[0];
  const matches = sessions.map((session) => session.matchOf(softs));
  return sessions[matches.indexOf(Math.max(...matches))];
}

/** The session ID in any block that decodes with no help, or else in one whose unknown bits can be solved for. */
function decodedId(modulation: Modulation, softs: readonly Soft[], maySolve: boolean): number | undefined {
  const idOf = (bytes: Uint8Array | undefined, parity: BlockForm): number | undefined => {
    const result = bytes && decodeAnyBlock(bytes, { modulation, parity });
    return result?.ok ? result.value.sessionId : undefined;
  };
  let id: number | undefined;
  for (const soft of softs) {
    for (const { bytes } of soft.readings()) {
      id = idOf(bytes, 'weak') ?? idOf(bytes, 'strong');
      if (id !== undefined) return id;
    }
  }
  for (const soft of maySolve ? softs : []) id ??= idOf(solveBlock(soft, { modulation, parity: 'weak' }), 'weak');
  return id;
}
