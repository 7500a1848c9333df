// Decodes a body with no more effort than it needs: hard decisions, then soft ones, and only then the cancelling of
// interference, which is costly and can even harm a frame that has none.
import { concatBytes } from '../../../core/bytes.js';
import type { CarrierDetail } from '../../../dsp/demodulation/detail.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import { type SoftFsk, softFsk, tonesPlot } from '../../../dsp/demodulation/soft-fsk.js';
import { decodeFrame } from '../../frame.js';
import { CENTRE_HZ, carrierHz } from '../../modes.js';
import type { Layout } from '../../types.js';
import { decodeWord, type Word, type Words } from './blocks.js';
import type { Effort, Filtered } from './filters.js';
import { decideHard, type Levels } from './hard.js';
import { softPsk } from './soft-psk.js';

/** What was made of a body by itself. */
export interface Body extends Omit<Filtered, 'carriers'> {
  /** One for each block, or one for the whole of a body that has none. */
  readonly words: Words;
  /** The same; but there are none where hard decisions sufficed. */
  readonly softs: readonly Soft[];
  readonly levels: readonly Levels[];
  plots?(): CarrierDetail[];
}

/** Tries the efforts that are allowed, in order, until every block has decoded. The last must take soft decisions. */
export function readBody(layout: Layout, efforts: readonly Effort[], filter: (effort: Effort) => Filtered): Body {
  let body: Body | undefined;
  for (const effort of efforts) {
    const filtered = filter(effort);
    body = effort === 'as announced' ? readHard(filtered, layout) : readSoft(filtered, layout, body?.words ?? []);
    if (body?.words.every(Boolean)) break;
  }
  return body as Body;
}

/** It counts only if nothing has to be repaired. */
function readHard({ carriers, ...filtered }: Filtered, { type, signal }: Layout): Body | undefined {
  const levels = carriers.map(({ outputs }) => decideHard(outputs, signal.modulation));
  const bytes = concatBytes(levels.map((each) => each.bytes));
  const frame = decodeFrame(concatBytes([[type, ~type], bytes]));
  if (!frame.ok || frame.corrected > 0) return undefined;
  return { ...filtered, words: [{ bytes, heard: bytes, combined: false }], softs: [], levels };
}

function readSoft({ carriers, ...filtered }: Filtered, layout: Layout, earlier: Words): Body {
  const { softs, plots } = decideSoft(carriers, layout);
  const decode = (soft: Soft): Word | undefined =>
    layout.body === 'thrice' ? voteOnCopies(soft) : decodeWord(soft, layout);
  return { ...filtered, words: softs.map((soft, i) => earlier[i] ?? decode(soft)), softs, levels: softs, plots };
}

function decideSoft(carriers: Filtered['carriers'], { signal, mode }: Layout): Pick<Body, 'softs' | 'plots'> {
  if (signal.modulation !== '4FSK') {
    const softs = softPsk(carriers, signal.modulation);
    const plot = 'constellation';
    return {
      softs,
      plots: () => softs.map((soft, i) => ({ hz: carrierHz(i, softs.length), plot, points: soft.plot() })),
    };
  }
  const [{ outputs, trust }] = carriers;
  const blocks = mode?.blocks ?? 1;
  const size = outputs.length / blocks;
  const softs = Array.from({ length: blocks }, (_, i) => softFsk(outputs.subarray(i * size, (i + 1) * size), trust));
  return { softs, plots: () => [{ hz: CENTRE_HZ, plot: 'tones', points: tonesPlot(outputs) }] };
}

/** The byte that three copies favour together, if it is at least 100 times as likely as the next. */
function voteOnCopies(soft: Soft): Word | undefined {
  const heard = soft.bestReading().bytes;
  const copies = [0, 1, 2].map((copy) => (soft as SoftFsk).byteEvidence(copy));
  const sums = copies[0].map((bits, byte) => bits + copies[1][byte] + copies[2][byte]);
  const [second, first] = sums.slice().sort().subarray(-2);
  const byte = sums.indexOf(first);
  const isClear = first - second > 6.6 && (first > 8 || heard.filter((each) => each === byte).length > 1);
  return isClear ? { bytes: Uint8Array.of(byte, byte, byte), heard, combined: false } : undefined;
}
