// Puncturing as a stage.
import { lazy } from '../../../core/lazy.js';
import { filled, fit, onRange, UNKNOWN } from '../bit-strings.js';
import type { Mistake, Step } from '../trace.js';
import { gather } from './permutation.js';

/** Which coded bits are sent. */
export interface Puncturing {
  readonly section: string;
  /** All the patterns of the protocol by name, with a 1 for each bit that is kept. */
  readonly patterns: Readonly<Record<string, string>>;
  readonly pattern: string;
  /** The bits before this one pass by. */
  readonly start: number;
  /** How many coded bits follow those. */
  readonly codedBits: number;
  /** The coded bit behind each one that is sent. */
  readonly kept: Uint16Array;
}

/** The stage `puncture`. */
export function punctureStep({ section, patterns, pattern: name, start, codedBits, kept }: Puncturing): Step {
  const order = Int32Array.from({ length: start + kept.length }, (_, i) => (i < start ? i : start + kept[i - start]));
  const places = new Map(Array.from(order, (coded, i) => [coded, [i]]));
  const pattern = patterns[name];
  const keeping = (cause: string, keeps: (bit: number) => boolean, from = start): Mistake => {
    const all = [...Array(start + codedBits).keys()].filter((i) => i < from || keeps(i - from));
    const sent = Int32Array.from({ length: start + kept.length }, (_, i) => all[i] ?? start + codedBits);
    return { cause, apply: (input) => gather(input, sent) };
  };
  const following = (cause: string, wrong: string, phase = 0): Mistake =>
    keeping(cause, (i) => wrong[(i + phase) % wrong.length] === '1');
  function* mistakes(): Generator<Mistake> {
    yield keeping('puncturing is left out', () => true);
    for (const [other, wrong] of Object.entries(patterns)) {
      if (other !== name) yield following(`puncturing uses ${other} in place of ${name}`, wrong);
    }
    yield following('the puncturing pattern is backwards', [...pattern].reverse().join(''));
    yield keeping('puncturing keeps the bits that it should drop', (i) => pattern[i % pattern.length] === '0');
    for (let phase = 1; phase < pattern.length; phase++) {
      yield following('the puncturing pattern starts at the wrong place', pattern, phase);
    }
    for (const wrong of ['1110', '0111']) yield following('puncturing drops every fourth bit', wrong);
    yield following('the puncturing pattern lacks its first entry', pattern.slice(1));
    yield following('the puncturing pattern repeats one entry too soon', pattern.slice(0, -1));
    for (const entry of '10') yield following('the puncturing pattern repeats one entry too late', pattern + entry);
    yield keeping('the puncturing pattern is used once and not repeated', (i) => pattern[i] !== '0');
    yield keeping(
      'the puncturing pattern moves on by pairs of bits',
      (i) => pattern[(i >> 1) % pattern.length] === '1',
    );
    yield {
      cause: 'punctured bits are sent as zeros, not dropped',
      apply: onRange(
        (coded) =>
          fit(
            coded.map((bit, i) => bit & Number(pattern[i % pattern.length])),
            kept.length,
          ),
        start,
      ),
    };
    // Where the pattern keeps more than fits, this can give the wire of an interleaver that is off by one.
    const first = pattern.indexOf('1');
    if (pattern.repeat(codedBits).slice(0, codedBits).replaceAll('0', '').length > kept.length)
      yield keeping(
        'puncturing drops its first bit to fit, not its last',
        (i) => i > first && pattern[i % pattern.length] === '1',
      );
    if (start > 0)
      yield keeping(
        'puncturing also covers the bits before the convolutional code',
        (i) => pattern[i % pattern.length] === '1',
        0,
      );
  }
  return {
    name: 'puncture',
    section,
    subject: 'puncturing',
    apply: (input) => gather(input, order),
    undo(output) {
      const bits = filled(start + codedBits, UNKNOWN);
      for (let i = 0; i < Math.min(order.length, output.length); i++) bits[order[i]] = output[i];
      return { bits };
    },
    carry: (bit) => places.get(bit) ?? [],
    label(reader) {
      reader.skip(start);
      reader.data('kept', kept.length, { meaning: `${kept.length} of ${codedBits} bits, by pattern ${name}` });
    },
    mistakes: lazy(() => [...mistakes()]),
  };
}
