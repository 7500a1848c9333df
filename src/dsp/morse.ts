// International Morse code (ITU-R M.1677-1) as a keyed tone.
import type { Samples } from '../core/arrays.js';
import { checkNumber, checkObject, refuse } from '../core/check.js';
import { MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from './resampler.js';

/** Options of {@link keyMorse}. */
export interface MorseOptions {
  /** In hertz. */
  readonly sampleRate: number;
  /** The tone's frequency, below half the sample rate. */
  readonly hz: number;
  /** Words a minute, by the word PARIS: 5 to 60, and 20 by default. */
  readonly wpm?: number;
  /** The tone's peak amplitude, up to 1, which is the default. */
  readonly level?: number;
}

/** The default of {@link MorseOptions.wpm}. */
export const DEFAULT_WPM = 20;

/** Each character, and then its code. */
const CODES =
  'A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. S... T- U..- V...- ' +
  'W.-- X-..- Y-.-- Z--.. 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--... 8---.. 9----. 0----- ..-.-.- ,--..-- ' +
  ':---... ?..--.. \'.----. --....- /-..-. (-.--. )-.--.- ".-..-. =-...- +.-.-. @.--.-.';

/** The key takes this long to rise and to fall, along a raised cosine, so that it does not click. */
const EDGE_SECONDS = 0.005;
const MAX_CHARACTERS = 200;

/** The audio of a text, from the start of its first element to the end of its last. */
export function keyMorse(text: string, options: MorseOptions): Samples {
  const { sampleRate, hz, wpm = DEFAULT_WPM, level = 1 } = checkObject('options', options);
  checkNumber('sampleRate', sampleRate, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
  checkNumber('hz', hz, 0, sampleRate / 2);
  checkNumber('level', level, 0, 1);
  const key = createKey(text, wpm);
  return new Float32Array(Math.round(morseSeconds(text, wpm) * sampleRate)).map(
    (_, i) => level * key(i / sampleRate) * Math.sin((2 * Math.PI * hz * i) / sampleRate),
  );
}

/** How long {@link keyMorse} takes over a text. */
export function morseSeconds(text: string, wpm: number = DEFAULT_WPM): number {
  return unitsOf(text).length * dotSeconds(wpm) + EDGE_SECONDS;
}

/** The envelope, from 0 to 1, at a time in seconds, of a text that repeats after a word's space. */
export function createKey(text: string, wpm: number): (time: number) => number {
  const units = Uint8Array.from(`${unitsOf(text)}0000000`, Number);
  const dot = dotSeconds(wpm);
  return (time) => {
    const unit = Math.floor(time / dot);
    const now = units[unit % units.length];
    const progress = (time - unit * dot) / EDGE_SECONDS;
    if (progress >= 1) return now;
    const before = units[(unit + units.length - 1) % units.length];
    return before + (now - before) * Math.sin((Math.PI / 2) * progress) ** 2;
  };
}

/** PARIS and its space take 50 dots. */
function dotSeconds(wpm: number): number {
  return 60 / (50 * checkNumber('wpm', wpm, 5, 60));
}

/** For each dot's length of time, 1 if the key is down. A dash is 3 dots, and the three spaces are 1, 3 and 7. */
function unitsOf(text: string): string {
  if (typeof text !== 'string' || text.trim() === '' || text.length > MAX_CHARACTERS) {
    refuse('Morse text', `1 to ${MAX_CHARACTERS} characters`, text);
  }
  const codes = CODES.split(' ');
  const unitsOfCharacter = (character: string): string => {
    const code = codes.find(([name]) => name === character.toUpperCase());
    if (!code)
      refuse('each character of Morse text', 'a letter, a digit or one of . , : ? \' - / ( ) " = + @', character);
    return [...code.slice(1)].map((element) => (element === '.' ? '1' : '111')).join('0');
  };
  const words = text.trim().split(/\s+/);
  return words.map((word) => [...word].map(unitsOfCharacter).join('000')).join('0000000');
}
