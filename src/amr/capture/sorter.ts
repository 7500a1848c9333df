// Puts the packets of a stream in the order of their sequence numbers.
import { RUN } from './numbering.js';

/** A reordering buffer that gives up on a missing packet once `window` later ones are waiting. */
export class Sorter<T> {
  private readonly window: number;
  private readonly emit: (item: T, missing: number) => void;
  private readonly waiting: { readonly item: T; readonly place: number }[] = [];
  private last = -Infinity;

  /** `emit` also gets the number of places just before an item for which nothing came. */
  constructor(window: number, emit: (item: T, missing: number) => void) {
    this.window = window;
    this.emit = emit;
  }

  /** Gives false if the item is too late. One with no place goes after all that have come. */
  push(item: T, place?: number): boolean {
    const { waiting } = this;
    if (place !== undefined && place <= this.last) return false;
    const entry = { item, place: place ?? waiting.at(-1)?.place ?? this.last };
    let at = waiting.length;
    while (at > 0 && waiting[at - 1].place > entry.place) at--;
    if (at === waiting.length) waiting.push(entry);
    else waiting.splice(at, 0, entry);
    while (waiting.length > this.window || waiting[0]?.place <= this.last + 1) this.next();
    return true;
  }

  flush(): void {
    while (this.waiting.length > 0) this.next();
  }

  private next(): void {
    const { item, place } = this.waiting.shift() as Sorter<T>['waiting'][0];
    const missing = place - this.last - 1;
    this.last = place;
    this.emit(item, missing > 0 && missing < RUN / 4 ? missing : 0);
  }
}
