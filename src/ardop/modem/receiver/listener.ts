// Steps through a stream: searches until a candidate stands out, waits for the rest of its frame, and reads it.
import { lowPass } from '../../../dsp/filter.js';
import { Downconverter } from '../../../dsp/fir.js';
import { History } from '../../../dsp/history.js';
import { piecesOf } from '../../../dsp/samples.js';
import { CENTRE_HZ } from '../../modes.js';
import type { ModemEvent } from './events.js';
import { AUDIO_RATE, MARGIN } from './filters.js';
import { type Announced, bodyEnd, FrameReader } from './frame-reader.js';
import { LOOK_AHEAD } from './look.js';
import { REMEMBERED, Search } from './search.js';
import { BAND_RATE } from './tones.js';

const FACTOR = AUDIO_RATE / BAND_RATE;
/** Inside a frame that was lost, a header without a check must have this many times the energy of that frame's. */
const CAPTURE = 2;
/** A lead of this much energy, in units of the noise, is odds of 20 to 1. */
const CLEAR = 3;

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
  /** The candidates whose bodies are awaited. */
  private announced: readonly Announced[] = [];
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
    const { search, reader } = this;
    for (const heard = this.band.end / 2; ; ) {
      if (this.announced.length > 0) {
        if (!hasEnded && this.announced.some((each) => this.audio.end <= bodyEnd(each) + MARGIN + 1)) break;
        events.push(...this.read(this.announced));
      }
      const isOver = search.time + (hasEnded ? 0 : LOOK_AHEAD) > heard;
      this.announced = (isOver ? (hasEnded ? search.finish() : []) : search.step()).map((each) => ({
        ...each,
        ...reader.sessions.decode(each.logs),
        leaderSymbols: search.leaderLength(each),
      }));
      if (isOver && this.announced.length === 0) break;
    }
    return events;
  }

  /** A second candidate counts only if its body decodes, but it puts the first one's header in doubt. */
  private read([best, second]: readonly Announced[]): ModemEvent[] {
    const isClear = !second || best.energy - second.energy > CLEAR * best.noise;
    const mayTrust = isClear && (best.at > this.lost.end || best.energy > CAPTURE * this.lost.energy);
    const other = second && this.reader.read(second, false);
    const event = other ?? this.reader.read(best, mayTrust);
    const end = bodyEnd(other ? second : best) / FACTOR;
    if (event?.event === 'frame') this.search.skipTo(end);
    else if (event) this.lost = { end, energy: best.energy };
    return event ? [event] : [];
  }
}
