// What the worker hands to the page. A long list stays in the worker, and the page asks for the rows that it shows.

/** How well something went. Each is a class and a colour of the style sheet. */
export const TONES = ['good', 'repaired', 'bad', 'quiet'] as const;
export type Tone = (typeof TONES)[number];

/** What can become of a slot of speech, from the best to the worst. Each is a colour too. */
export const STATUSES = ['silent', 'received', 'recovered', 'partial', 'lost'] as const;

export interface Row {
  readonly cells: readonly string[];
  readonly tone: Tone;
  /** The address that opens it in the Frame view. */
  readonly link?: string;
}

/** A file to download. */
export interface Saved {
  readonly name: string;
  readonly blob: Blob;
  readonly warnings?: readonly string[];
}

/** What damages an example. */
export interface Slider {
  readonly label: string;
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  readonly start: number;
}

/** An example that `make` builds for a level of its slider. */
export interface Example<Made> {
  readonly name: string;
  readonly slider: Slider;
  make(level: number): Made;
}
