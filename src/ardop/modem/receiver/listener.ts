// Steps through a stream: searches until a candidate stands out, waits for the rest of its frame, and reads it.
import { lowPass } from '../../../dsp/filter.js';
import { Downconverter } from '../../../dsp/fir.js';
import { History } from '../../../dsp/history.js';
import { piecesOf } from '../../../dsp/samples.js';
import { CENTRE_HZ } from '../../modes.js';
import { hasCheck } from './blocks.js';
import type { ModemEvent } from './events.js';
import { AUDIO_RATE, MARGIN } from './filters.js';
import { type Announced, bodyEnd, FrameReader } from './frame-reader.js';
import { LOOK_AHEAD } from './look.js';
import { type Finding, REMEMBERED, Search } from './search.js';
import { BAND_RATE } from './tones.js';

const FACTOR = AUDIO_RATE / BAND_RATE;
/** Inside a frame that was lost, a header without a check must have this many times the energy of that frame's. */
const CAPTURE = 2;

/** The candidates for a frame whose body is yet to come. */
interface Awaited {
  readonly headers: readonly Announced[];
  readonly isAlone: boolean;
}

/** Hears one stream of audio at {@link AUDIO_RATE}. */
export class Listener {
  private readonly audio = new History();
  private readonly band = new History();
  /** Flat to 325 Hz, which holds the header's tones at the greatest mistuning, and 60 dB down from 475 Hz. */
  private readonly downconverter = new Downconverter({
    taps: lowPass(287, 1 / (2 * FACTOR), 5.5),
    factor: FACTOR,
    frequency: CENTRE_HZ / AUDIO_RATE,
  });
  private readonly search = new Search(this.band);
  private readonly reader: FrameReader;
  private awaited: Awaited | undefined;
  /** The last frame that was lost. The search goes back into it, since a stronger frame may be what spoiled it. */
  private lost = { end: 0, energy: 0 };

  constructor(sampleRate: number, detail: boolean) {
    this.reader = new FrameReader(this.audio, sampleRate, detail);
  }

  hear(samples: Float32Array): ModemEvent[] {
    return [...piecesOf(samples)].flatMap((piece) => {
      this.audio.append(piece, FACTOR * (this.search.time - REMEMBERED));
      this.band.append(this.downconverter.push(piece), 2 * (this.search.time - REMEMBERED));
      return this.advance(false);
    });
  }

  /** Gives the rest. What is missing of a frame counts as silence. */
  finish(): ModemEvent[] {
    this.band.append(this.downconverter.finish(), 2 * (this.search.time - REMEMBERED));
    return this.advance(true);
  }

  private advance(hasEnded: boolean): ModemEvent[] {
    const events: ModemEvent[] = [];
    const { search } = this;
    for (;;) {
      const isOver = search.time + (hasEnded ? 0 : LOOK_AHEAD) > this.band.end / 2;
      this.awaited ??= this.announce(search.take(hasEnded && isOver));
      if (this.awaited) {
        if (!hasEnded && this.awaited.headers.some((each) => this.audio.end <= bodyEnd(each) + MARGIN + 1)) break;
        events.push(...this.read(this.awaited));
        this.awaited = undefined;
      } else if (isOver) break;
      else search.step();
    }
    return events;
  }

  private announce(finding: Finding | undefined): Awaited | undefined {
    const headers = finding?.candidates.map((each) => ({
      ...each,
      ...this.reader.sessions.decode(each.logs),
      leaderSymbols: this.search.leaderLength(each),
    }));
    return finding && headers && { headers, isAlone: finding.isAlone };
  }

  /** Only the best candidate can be reported on its header alone, and only if no body decodes. */
  private read({ headers, isAlone }: Awaited): ModemEvent[] {
    const [best] = headers;
    const mayTrust = isAlone && (best.at > this.lost.end || best.energy > CAPTURE * this.lost.energy);
    let loss: ModemEvent | undefined;
    for (const header of hasCheck(best.layout) ? headers : headers.toReversed()) {
      const event = this.reader.read(header, mayTrust && header === best);
      if (event?.event === 'frame') {
        this.search.skipTo(bodyEnd(header) / FACTOR);
        return [event];
      }
      loss ??= event;
    }
    if (loss) this.lost = { end: bodyEnd(best) / FACTOR, energy: best.energy };
    return loss ? [loss] : [];
  }
}
