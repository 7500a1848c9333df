// Puncturing as a stage.
import { fit, onRange, UNKNOWN } from '../bit-strings.js';
import type { Mistake, Step } from '../trace.js';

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
  const places = new Map(Array.from(kept, (coded, i) => [start + coded, start + i]));
  const pattern = patterns[name];
  const keeping = (cause: string, keeps: (bit: number) => boolean): Mistake => ({
    cause,
    // What fills the frame when too few bits are kept is anyone's guess.
    apply: onRange(
      (coded) =>
        fit(
          coded.filter((_, i) => keeps(i)),
          kept.length,
          UNKNOWN,
        ),
      start,
    ),
  });
  const following = (cause: string, wrong: string, phase = 0): Mistake =>
    keeping(cause, (i) => wrong[(i + phase) % wrong.length] === '1');
  return {
    name: 'puncture',
    section,
    subject: 'puncturing',
    apply(input) {
      const sent = fit(input.slice(0, start), start + kept.length);
      for (let i = 0; i < kept.length; i++) sent[start + i] = input[start + kept[i]];
      return sent;
    },
    undo(output) {
      const bits = fit(output.slice(0, start), start + codedBits, UNKNOWN);
      for (let i = 0; i < kept.length; i++) bits[start + kept[i]] = output[start + i] ?? UNKNOWN;
      return { bits };
    },
    carry: (bit) => (bit < start ? [bit] : places.has(bit) ? [places.get(bit) as number] : []),
    label(reader) {
      reader.skip(start);
      reader.data('kept', kept.length, { meaning: `${kept.length} of ${codedBits} bits, by pattern ${name}` });
    },
    *mistakes() {
      yield keeping('puncturing is left out', () => true);
      for (const [other, wrong] of Object.entries(patterns)) {
        if (other !== name) yield following(`puncturing uses ${other} in place of ${name}`, wrong);
      }
      yield following('the puncturing pattern is backwards', [...pattern].reverse().join(''));
      yield keeping('puncturing keeps the bits that it should drop', (i) => pattern[i % pattern.length] === '0');
      for (let phase = 1; phase < pattern.length; phase++) {
        yield following('the puncturing pattern starts at the wrong place', pattern, phase);
      }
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
      if (start === 0) return;
      yield {
        cause: 'puncturing also covers the bits before the convolutional code',
        apply: (input) =>
          fit(
            input.filter((_, i) => pattern[i % pattern.length] === '1'),
            start + kept.length,
            UNKNOWN,
          ),
      };
    },
  };
}
