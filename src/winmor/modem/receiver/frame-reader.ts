// Turns the body of a frame into its event. The less sure its pilot was, the more a sequential test asks of the body.
import type { Soft } from '../../../dsp/demodulation/soft.js';
import { softFsk } from '../../../dsp/demodulation/soft-fsk.js';
import { NOISE_BANDWIDTH_HZ } from '../../../dsp/impairments.js';
import type { Weighed } from '../../../dsp/interference/weights.js';
import { sessionIdOf } from '../../callsign.js';
import { CARRIER_COUNTS, type Carriers, isPsk, type Modulation, SAMPLE_RATE } from '../../modes.js';
import type { Body, Shape } from './body.js';
import { middle } from './carrier-count.js';
import type { DataFrameEvent, Reception, ShortFrameEvent } from './events.js';
import { type DataResult, GOOD_MATCH, type Sessions } from './sessions.js';
import { type CodedKind, readCoded, readConnect, readUnverified } from './short-frames.js';
import { softPsk } from './soft-psk.js';

/** How far a pilot is believed: it was `announced`, it is `faint`, or it is an `alternative` to a likelier one. */
export type Confidence = 'announced' | 'faint' | 'alternative';

/** A frame's event, but for where it was heard. */
export type Contents<Event = ShortFrameEvent | DataFrameEvent> = Event extends unknown
  ? Omit<Event, keyof Reception | 'event'>
  : never;

/** The deviations by which a long body must show a signal, if its pilot was faint, before any work is spent on it. */
const PRESENT = 2.5;
/** For such a frame to be reported although no block decodes: those deviations, and bits of evidence for its ID. */
const SURELY_PRESENT = 5;
const SURE_MATCH = 7;
/** Outer carriers that give nothing, and are weaker than the rest by this factor, are only distortion. */
const DISTORTION = 4;

/** What a body holds, or nothing if it cannot be read. */
export function receive(body: Body, shape: Shape, confidence: Confidence, sessions: Sessions): Contents | undefined {
  if (shape.kind === 'control' || shape.kind === 'ack') return receiveCoded(body, shape.kind, confidence, sessions);
  if (confidence !== 'announced' && body.significance < PRESENT) return undefined;
  return shape.kind === 'data' ? receiveData(body, shape, confidence, sessions) : receiveConnect(body, sessions);
}

function receiveConnect(body: Body, sessions: Sessions): Contents | undefined {
  const soft = softOf(body.carriers()[0], '4psk');
  const frame = readConnect(soft);
  if (!frame) return undefined;
  const sessionId = sessionIdOf(frame.caller, frame.target);
  sessions.restart(sessionId);
  return { ...frame, sessionId, verified: true, snrDb: snrOf([soft], body) };
}

function receiveCoded(body: Body, kind: CodedKind, confidence: Confidence, sessions: Sessions): Contents | undefined {
  const [{ outputs, trust }] = body.carriers();
  const soft = softFsk(outputs, trust);
  const snrDb = snrOf([soft], body);
  for (const sessionId of sessions.ids()) {
    const frame = readCoded(soft, kind, sessionId);
    if (!frame) continue;
    if (kind === 'control') sessions.restart(sessionId);
    return { ...frame, sessionId, verified: true, snrDb };
  }
  const frame = confidence === 'announced' ? readUnverified(soft, kind) : undefined;
  return frame && { ...frame, verified: false, snrDb };
}

function receiveData(body: Body, shape: Shape, confidence: Confidence, sessions: Sessions): Contents | undefined {
  const { modulation } = shape;
  const softs = body.carriers().map((carrier) => softOf(carrier, modulation));
  const isTrusted = confidence === 'announced' || (confidence === 'faint' && body.significance >= SURELY_PRESENT);
  const result = sessions.receive(modulation, softs, isTrusted);
  const isRead = result.blocks.some(Boolean);
  const isSurelyOurs = isTrusted && result.match >= SURE_MATCH;
  if (!isRead && !isSurelyOurs && confidence !== 'announced') return undefined;
  const matchesSession = isRead || result.match >= GOOD_MATCH;
  const carriers = shape.choices.length > 1 ? withoutDistortion(result, body.strengths) : shape.choices[0];
  return {
    kind: 'data',
    modulation,
    carriers,
    ...(matchesSession && { sessionId: result.sessionId }),
    matchesSession,
    blocks: middle(result.blocks, carriers),
    snrDb: snrOf(middle(softs, carriers), body),
  };
}

/** The soft decisions for the outputs of one carrier's filters. */
export function softOf({ outputs, trust }: Weighed, modulation: Modulation): Soft {
  return isPsk(modulation) ? softPsk(outputs, modulation, trust) : softFsk(outputs, trust);
}

/** An overdriven transmitter spills into the next carriers, in time with its symbols. */
function withoutDistortion({ blocks }: DataResult, strengths: readonly number[]): Carriers {
  const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
  const decoded = blocks.filter(Boolean).length;
  const explainsAll = (count: Carriers): boolean => {
    const inner = sum(middle(strengths, count));
    const isRestWeak = (sum(strengths) - inner) / (blocks.length - count) < inner / count / DISTORTION;
    return decoded === count && middle(blocks, count).every(Boolean) && isRestWeak;
  };
  return CARRIER_COUNTS.find((count) => count === blocks.length || explainsAll(count)) ?? 1;
}

function snrOf(softs: readonly Soft[], { symbolLength }: Body): number {
  const signal = softs.reduce((sum, soft) => sum + soft.signal, 0);
  const noise = softs.map((soft) => soft.noise).sort((a, b) => a - b)[softs.length >> 1];
  return Math.round(100 * Math.log10(((signal / noise) * SAMPLE_RATE) / symbolLength / NOISE_BANDWIDTH_HZ)) / 10;
}
