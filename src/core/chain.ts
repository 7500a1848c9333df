// Joins stages to one another, and to the streams of the web platform.
import { concat } from './bytes.js';
import { refuse } from './check.js';
import type { Stage } from './stage.js';

/** What a stage's output is to whatever follows it: a list comes item by item, and anything else whole. */
export type Item<Output> = Output extends readonly (infer Each)[] ? Each : Output;

/** What stages give together: what the last one gives, as a list if any stage before it gives a list. */
export type Chained<Earlier, Last> = [Extract<Earlier, readonly unknown[]>] extends [never] ? Last : Item<Last>[];

/**
 * Makes one stage of several, each of which takes what the one before it gives. A list is passed on item by item.
 * `flush` runs through all of them in order. For more than four, chain chains.
 */
export function chain<In, A, B>(a: Stage<In, A>, b: Stage<NoInfer<Item<A>>, B>): Stage<In, Chained<A, B>>;
export function chain<In, A, B, C>(
  a: Stage<In, A>,
  b: Stage<NoInfer<Item<A>>, B>,
  c: Stage<NoInfer<Item<B>>, C>,
): Stage<In, Chained<A | B, C>>;
export function chain<In, A, B, C, D>(
  a: Stage<In, A>,
  b: Stage<NoInfer<Item<A>>, B>,
  c: Stage<NoInfer<Item<B>>, C>,
  d: Stage<NoInfer<Item<C>>, D>,
): Stage<In, Chained<A | B | C, D>>;
export function chain(...stages: Stage<unknown, unknown>[]): Stage<unknown, unknown> {
  checkStage('stage 1', stages[0]);
  return stages.reduce((first, second, i) => pair(first, checkStage(`stage ${i + 1}`, second)));
}

/** A stage as a `TransformStream`. Closing the input flushes it. Empty arrays of bytes or samples are left out. */
export function toTransformStream<Input, Output>(stage: Stage<Input, Output>): TransformStream<Input, Item<Output>> {
  checkStage('stage', stage);
  const pass = (output: Output, controller: TransformStreamDefaultController<Item<Output>>): void => {
    for (const item of itemsOf(output)) if (!ArrayBuffer.isView(item) || item.byteLength > 0) controller.enqueue(item);
  };
  return new TransformStream({
    transform: (input, controller) => pass(stage.push(input), controller),
    flush: (controller) => pass(stage.flush(), controller),
  });
}

/** All that a stage gives for one input and its end. */
export function drain<Input, Output>(stage: Stage<Input, Output>, input: Input): Output {
  return join(stage.push(input), stage.flush()) as Output;
}

function pair(first: Stage<unknown, unknown>, second: Stage<unknown, unknown>): Stage<unknown, unknown> {
  const feed = (output: unknown): unknown =>
    Array.isArray(output) ? output.flatMap((item) => second.push(item)) : second.push(output);
  return {
    push: (input) => feed(first.push(input)),
    flush: () => join(feed(first.flush()), second.flush()),
  };
}

/** Two outputs as one: lists and arrays end to end, and objects, such as a station's, field by field. */
function join(before: unknown, after: unknown): unknown {
  if (Array.isArray(before)) return before.concat(after);
  if (ArrayBuffer.isView(before)) {
    return concat(before.constructor as Uint8ArrayConstructor, [before, after] as Uint8Array[]);
  }
  if (!isRecord(before) || !isRecord(after)) return after ?? before;
  return Object.fromEntries(Object.keys({ ...before, ...after }).map((key) => [key, join(before[key], after[key])]));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function itemsOf<Output>(output: Output): Item<Output>[] {
  return Array.isArray(output) ? output : [output as Item<Output>];
}

function checkStage<T extends Stage<never, unknown>>(field: string, stage: T): T {
  if (typeof stage?.push !== 'function' || typeof stage.flush !== 'function') {
    refuse(field, 'a stage, with push and flush', stage);
  }
  return stage;
}
