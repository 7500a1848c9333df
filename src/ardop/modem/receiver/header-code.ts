// Maximum a posteriori decoding of a header, from the log-likelihoods of the four tones of its ten symbols.
import { lazy } from '../../../core/lazy.js';
import { NO_SESSION } from '../../callsign.js';
import { allLayouts, type Layout } from '../../types.js';
import { headerDibits } from '../waveform.js';

/** The symbol at which the type XOR the session begins. */
const MIXED = 5;

/** Each layout, with the places in a list of log-likelihoods of the tones that its type fixes. */
const candidates = /* @__PURE__ */ lazy(() =>
  allLayouts().map((layout) => {
    const places = headerDibits(layout.type, layout.type ^ NO_SESSION).map((dibit, symbol) => 4 * symbol + dibit);
    if (layout.hasSession) places.splice(MIXED, 4);
    return { layout, places };
  }),
);

function sumAt(logs: Float64Array, places: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < places.length; i++) sum += logs[places[i]];
  return sum;
}

/** The two bytes whose tones have the greatest sum, with no regard to which sessions are likely. */
export function bestHeader(logs: Float64Array): { type: number; mixed: number; sum: number } {
  let mixed = 0;
  let free = 0;
  for (let at = 4 * MIXED; at < 4 * (MIXED + 4); at += 4) {
    let dibit = 0;
    for (let tone = 1; tone < 4; tone++) if (logs[at + tone] > logs[at + dibit]) dibit = tone;
    mixed = (mixed << 2) | dibit;
    free += logs[at + dibit];
  }
  let best = { type: 0, mixed, sum: -Infinity };
  for (const { layout, places } of candidates()) {
    const { type, hasSession } = layout;
    const sum = sumAt(logs, places) + (hasSession ? free : 0);
    if (sum > best.sum) best = { type, mixed: hasSession ? mixed : type ^ NO_SESSION, sum };
  }
  return best;
}

/** What a header most likely says. */
export interface HeaderValue {
  readonly layout: Layout;
  /** The chance that the type is right. */
  readonly typeChance: number;
  /** The same, once the body has shown which kind of body it is. */
  readonly typeChanceGivenBody: number;
  readonly session: number;
  /** The chance of each session, if the type is right. */
  readonly sessionChances: Float64Array;
}

/** How much of its weight a session keeps with each frame heard. */
const MEMORY = 0.8;
/** The weight of a broadcast, and of all sessions not heard before, where a frame just heard weighs 1. */
const BROADCAST = 0.05;
const UNHEARD = 0.5 / 256;

/** Nothing protects the session ID, so the sessions heard lately serve as its prior. */
export class Sessions {
  private weights = new Float64Array(256);

  /** Notes a session that a connect request or an ID frame has announced. */
  expect(session: number): void {
    this.weights[session] += 1;
  }

  /** Notes a frame that was surely there. */
  learn({ layout, sessionChances }: HeaderValue): void {
    if (layout.hasSession) this.weights = this.weights.map((weight, i) => MEMORY * weight + sessionChances[i]);
  }

  decode(logs: Float64Array): HeaderValue {
    const prior = this.weights.map((weight, session) => weight + UNHEARD + (session === NO_SESSION ? BROADCAST : 0));
    const scale = prior.reduce((sum, weight) => sum + weight);
    const mixedLogs = prior.map((_, byte) => {
      let sum = 0;
      for (let i = 0; i < 4; i++) sum += logs[4 * (MIXED + i) + ((byte >> (6 - 2 * i)) & 3)];
      return sum;
    });
    const mixedTop = Math.max(...mixedLogs);
    const mixedChances = mixedLogs.map((log) => Math.exp(log - mixedTop));
    const top = bestHeader(logs).sum;

    const totals = { none: 0, thrice: 0, texts: 0, blocks: 0 };
    let best = { chance: 0, layout: candidates()[0].layout };
    for (const { layout, places } of candidates()) {
      let chance = Math.exp(sumAt(logs, places) + (layout.hasSession ? mixedTop : 0) - top);
      if (chance < 1e-12) continue;
      if (layout.hasSession) {
        chance *= prior.reduce((sum, weight, session) => sum + weight * mixedChances[session ^ layout.type], 0) / scale;
      }
      totals[layout.body] += chance;
      if (chance > best.chance) best = { chance, layout };
    }

    const { layout } = best;
    const joint = prior.map((weight, session) =>
      layout.hasSession ? weight * mixedChances[session ^ layout.type] : Number(session === NO_SESSION),
    );
    const sum = joint.reduce((all, chance) => all + chance);
    const session = joint.indexOf(Math.max(...joint));
    return {
      layout,
      typeChance: best.chance / Object.values(totals).reduce((all, chance) => all + chance),
      typeChanceGivenBody: best.chance / totals[layout.body],
      session,
      sessionChances: joint.map((chance) => chance / sum),
    };
  }
}
