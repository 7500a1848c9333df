// Successive cancellation of carriers and Morse: the strongest spectral line is modelled and subtracted, and then the
// next. A notch would ring at each stroke of the key, and take the signal under the tone with it.
import { dot, measureDrift, removeDrift } from '../demodulation/tracking.js';
import { lowPass } from '../filter.js';
import { Downconverter } from '../fir.js';
import { fineKey, roughKey } from './keying.js';
import { strongestLine } from './lines.js';
import { CELL, envelopeOf, fitAmplitude } from './tone-fit.js';

/** The samples a second, more or less, of the envelopes on which tones are modelled. */
const ENVELOPE_RATE = 1000;
/** The most tones that are taken out of one frame. */
const MAX_TONES = 6;
/** The least prominence of a line that is worth a model: in a frame's audio, and in the last half second of baseband. */
const LINE_IN_AUDIO = 6;
const LINE_IN_BAND = 12;
/** The same before a leader, where the last frame's data must not count. */
const LINE_BEFORE_LEADER = 24;
/** A line with a twin of this share of its power is one of a leader's two tones. */
const LEADER_TWIN = 0.65;
/** In a search for frames, a tone is followed no closer than to this share of its power, lest a leader be taken too. */
const SEARCH_TOLERANCE = 0.03;
/** A tone is not keyed unless the power within 125 Hz of it grows by this factor when it comes on. */
const KEYED = 2;
/** A tone that comes and goes is another station's if it has this many times the power of all else within 125 Hz. */
const FOREIGN = 4;
/** So is one that is there in this share of all stretches of 4 cells. No frame's data holds a tone for so long. */
const ALWAYS = 0.92;

/** A tone's envelope, its key, and its amplitude in each cell if it holds its level. */
interface Model {
  readonly tone: Float32Array;
  readonly key: Float32Array;
  readonly smooth: Float32Array;
}

/**
 * Takes other stations' tones out of a frame's audio, in place. Those of its own signal stay. Lines are looked for from
 * the sample `from` on, which is where its leader has ended.
 */
export function cancelTones(audio: Float32Array, sampleRate: number, from: number): void {
  const factor = Math.round(sampleRate / ENVELOPE_RATE);
  const size = 2 ** Math.round(Math.log2(sampleRate / 16));
  const shape = lowPass(6 * factor + 1, 0.5 / factor, 6);
  const gain = shape.reduce((sum, tap) => sum + tap);
  const taps = shape.map((tap) => tap / gain);
  const envelopeAt = (frequency: number): Float32Array => new Downconverter({ taps, factor, frequency }).push(audio);
  for (let count = 0; count < MAX_TONES; count++) {
    const line = strongestLine(audio.subarray(from), size, false);
    if (line.prominence < LINE_IN_AUDIO) return;
    const frequency = line.frequency + measureDrift(envelopeAt(line.frequency), CELL).spin / (2 * Math.PI * factor);
    const tone = foreignTone(envelopeAt(frequency), Math.floor(from / factor));
    if (!tone) return;
    subtract(audio, tone, factor, frequency);
  }
}

/**
 * Takes the strongest tone of the last half second out of complex baseband, in place, unless it is a leader's. The band
 * has 16 samples for each of a leader's symbols. Earlier samples make the model better. Tells whether there was a tone.
 */
export function cancelStrongestTone(band: Float32Array): boolean {
  const recent = strongestLine(band.subarray(-1024), 128, true);
  // A leader may hide a tone, which then shows in what came before it.
  const isLeader = recent.prominence > LINE_IN_BAND && recent.twin > LEADER_TWIN;
  const { frequency, prominence, twin } = isLeader ? strongestLine(band.subarray(0, -1024), 128, true) : recent;
  if (prominence < (isLeader ? LINE_BEFORE_LEADER : LINE_IN_BAND) || twin > LEADER_TWIN) return false;
  const heard = withoutSilence(band, 2);
  const spin = 2 * Math.PI * frequency;
  const envelope = removeDrift(heard, { spin, growth: 0 });
  if (envelope.length < 8 * CELL) return false;
  const [{ tone }] = modelsOf(envelope, SEARCH_TOLERANCE);
  const shifted = removeDrift(tone, { spin: -spin, growth: 0 });
  for (let i = 0; i < heard.length; i++) heard[i] -= shifted[i];
  return true;
}

/** The part between the zeros at either end, in whole samples of `stride` values. */
export function withoutSilence(values: Float32Array, stride: number): Float32Array {
  let first = 0;
  let end = values.length;
  while (first < end && values[first] === 0) first++;
  while (end > first && values[end - 1] === 0) end--;
  return values.subarray(first - (first % stride), stride * Math.ceil(end / stride));
}

/** The tone as a keyed one, if that fits better, and as an unbroken one. */
function modelsOf(envelope: Float32Array, tolerance: number): Model[] {
  const modelOf = (key: Float32Array): Model => {
    const { smooth, best } = fitAmplitude(envelope, key, tolerance);
    return { tone: envelopeOf(best, key), key, smooth };
  };
  const down = new Float32Array(envelope.length / 2).fill(1);
  const unbroken = modelOf(down);
  const rough = roughKey(envelope);
  const [between, under] = powersOf(envelope, rough);
  if (!rough.includes(0) || under < KEYED * between) return [unbroken];
  const keyed = modelOf(fineKey(envelope, envelopeOf(fitAmplitude(envelope, rough, tolerance).best, down), rough));
  const gainOf = ({ tone }: Model): number => 2 * dot(envelope, tone) - dot(tone, tone);
  return gainOf(keyed) > gainOf(unbroken) ? [keyed, unbroken] : [unbroken];
}

function foreignTone(envelope: Float32Array, from: number): Float32Array | undefined {
  if (envelope.length < 16 * CELL) return undefined;
  return modelsOf(envelope, 0).find((model) => isLouder(envelope, model, from) || isAlwaysThere(envelope, model))?.tone;
}

/** Under a tone of the frame's own, nothing is left once it is gone. Under another station's, the frame is. */
function isLouder(envelope: Float32Array, { tone, key }: Model, from: number): boolean {
  const left = envelope.slice();
  for (let i = 0; i < left.length; i++) left[i] -= tone[i];
  // The leader may be far louder than any carrier, and would make the gaps of a keyed tone seem so.
  const first = key.includes(0) ? from : 0;
  const [between, under] = powersOf(left.subarray(2 * first), key.subarray(first));
  return dot(tone, tone) / dot(key, key) > FOREIGN * Math.max(between, under) && under > between / 2;
}

/** The mean power within about 125 Hz while the key is up, and while it is down. */
function powersOf(envelope: Float32Array, key: Float32Array): number[] {
  const sums = new Float64Array(4);
  for (let i = 0, at = 0; i + 4 <= key.length; i += 4, at += 8) {
    const re = envelope[at] + envelope[at + 2] + envelope[at + 4] + envelope[at + 6];
    const im = envelope[at + 1] + envelope[at + 3] + envelope[at + 5] + envelope[at + 7];
    const state = key[i] > 0.5 ? 2 : 0;
    sums[state] += (re * re + im * im) / 16;
    sums[state + 1]++;
  }
  return [sums[0] / sums[1] || 0, sums[2] / sums[3] || 0];
}

function isAlwaysThere(envelope: Float32Array, { smooth, key }: Model): boolean {
  if (key.includes(0)) return false;
  const tone = envelopeOf(smooth, key);
  const length = 8 * CELL;
  const count = Math.floor(tone.length / length);
  const mean = (dot(tone, tone) * length) / tone.length;
  let present = 0;
  for (let at = 0; at < count * length; at += length) {
    present += Number(dot(tone.subarray(at, at + length), envelope.subarray(at)) > mean / 2);
  }
  return present >= ALWAYS * count;
}

/** Brings an envelope back up to its frequency. A real tone has twice the amplitude of its upper half. */
function subtract(audio: Float32Array, tone: Float32Array, factor: number, frequency: number): void {
  const turnRe = Math.cos(2 * Math.PI * frequency);
  const turnIm = Math.sin(2 * Math.PI * frequency);
  for (let i = 0, cos = 2, sin = 0; i < audio.length; i++) {
    const at = Math.min(2 * Math.floor(i / factor), tone.length - 4);
    const share = i / factor - at / 2;
    const re = tone[at] + share * (tone[at + 2] - tone[at]);
    const im = tone[at + 1] + share * (tone[at + 3] - tone[at + 1]);
    audio[i] -= re * cos - im * sin;
    const turned = cos * turnRe - sin * turnIm;
    sin = cos * turnIm + sin * turnRe;
    cos = turned;
  }
}
