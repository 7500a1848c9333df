import type { Move, Outcome } from './moves.js';
import type { Signal, SignalKind } from './signal.js';
import type { Link, Phase } from './state.js';

/** A rule as appendix C writes one: state, event, conditions, action, next state. */
export interface Rule<Kind extends SignalKind = SignalKind> {
  /** Its number in appendix C, or the name of an addition. */
  readonly id: string;
  readonly from: readonly Phase[];
  readonly on: readonly Kind[];
  when?(link: Link, signal: Signal<Kind>): boolean;
  readonly act: readonly Move<NoInfer<Kind>>[];
  readonly to: Phase;
  /** The event then goes on to the rules of the next state. */
  readonly again?: true;
}

/** An outcome, and the IDs of the rules that led to it. */
interface Applied extends Outcome {
  readonly rules: readonly string[];
}

/** Checks a rule against its own events, and forgets them so that rules fit one list. */
export function rule<Kind extends SignalKind>(definition: Rule<Kind>): Rule {
  return definition as unknown as Rule;
}

/** Applies the first rule that fits. An event that no rule fits is ignored. */
export function apply(rules: readonly Rule[], link: Link, signal: Signal): Applied {
  const found = rules.find(
    (each) => each.from.includes(link.phase) && each.on.includes(signal.kind) && (each.when?.(link, signal) ?? true),
  );
  if (!found) return { state: link, actions: [], rules: [] };
  let outcome: Outcome = { state: link, actions: [] };
  for (const move of found.act) {
    const { state, actions } = move(outcome.state, signal);
    outcome = { state, actions: [...outcome.actions, ...actions] };
  }
  const state = { ...outcome.state, phase: found.to };
  const rest = found.again ? apply(rules, state, signal) : { state, actions: [], rules: [] };
  return { state: rest.state, actions: [...outcome.actions, ...rest.actions], rules: [found.id, ...rest.rules] };
}
