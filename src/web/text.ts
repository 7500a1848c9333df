// Figures and foreign text as the page shows them.

/** Seconds as minutes and seconds, after hours if there are any. */
export function clock(time: number, decimals = 2): string {
  const scale = 10 ** decimals;
  const ticks = Math.round(Math.max(0, time) * scale);
  const minutes = Math.floor(ticks / scale / 60);
  const seconds = ((ticks % (60 * scale)) / scale).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0');
  const start = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${`${minutes % 60}`.padStart(2, '0')}`;
  return `${start}:${seconds}`;
}

export function amount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function hertz(frequency: number): string {
  const size = Math.abs(frequency);
  const [scale, unit] = size >= 1e6 ? [1e6, 'MHz'] : size >= 1e3 ? [1e3, 'kHz'] : [1, 'Hz'];
  return `${Number((frequency / scale).toFixed(4))} ${unit}`;
}

/** An AMR mode's name, which for speech is its rate, with the unit. */
export function modeName(name: string): string {
  return Number(name) ? `${name} kbit/s` : name;
}

export function hexNumber(value: number, digits: number): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}

/** Joins the parts that are there. */
export function listed(parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

/** Spells out the characters that would be unseen, or would turn the text around them back to front. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, (each) => `\\u{${each.charCodeAt(0).toString(16)}}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
