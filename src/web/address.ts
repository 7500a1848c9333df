// The part of the page's address after the #, which names the view and holds all of a frame.

export const VIEWS = ['frame', 'recording', 'capture'] as const;
export type View = (typeof VIEWS)[number];

/** What the Frame view shows, as typed: `wire` is hex, and `options` and `expect` are JSON or empty. */
export interface FrameText {
  readonly codec: string;
  readonly wire: string;
  readonly options: string;
  readonly expect: string;
}

export interface Address {
  readonly view: View;
  readonly frame?: FrameText;
  /** What is wrong with an address that leads nowhere. */
  readonly problem?: string;
}

const KEYS = ['codec', 'wire', 'options', 'expect'] as const;

export function readAddress(hash: string): Address {
  const given = new URLSearchParams(hash.slice(1));
  const view = VIEWS.find((each) => each === given.get('view'));
  if (view || given.size === 0) return { view: view ?? 'frame' };
  const stray = [...given.keys()].find((key) => !KEYS.some((each) => each === key));
  const problem = stray === undefined ? undefined : `The address has "${stray}", but takes only ${KEYS.join(', ')}.`;
  if (!KEYS.some((key) => given.has(key))) return { view: 'frame', problem };
  const [codec, wire, options, expect] = KEYS.map((key) => given.get(key) ?? '');
  return { view: 'frame', frame: { codec, wire, options, expect }, problem };
}

export function addressOf(frame: Partial<FrameText>): string {
  const pairs = KEYS.flatMap((key) => (frame[key] || key === 'wire' ? [[key, frame[key] ?? '']] : []));
  return `#${new URLSearchParams(pairs)}`;
}

/** Options as the address holds them, where none are left out. */
export function optionsText(options: object = {}): string {
  return JSON.stringify(options).replace(/^{}$/, '');
}
