// Collects what goes into a report.
import type { Account, Finding, FindingCode, Reason } from './report.js';

/** Findings that are told once, however often they occur. */
export class Findings {
  private readonly entries = new Map<string, Omit<Finding, 'message'> & { count: number; tell(n: number): string }>();

  /** A finding in its final words. */
  add(code: FindingCode, message: string, level: Finding['level'] = 'warning'): void {
    this.entries.set(message, { code, level, count: 1, tell: () => message });
  }

  /** Counts something. The first `tell` for a code and `kind` words the total. */
  count(code: FindingCode, kind: string, tell: (count: number) => string, count = 1): void {
    const entry = this.entries.get(`${code} ${kind}`);
    if (entry) entry.count += count;
    else this.entries.set(`${code} ${kind}`, { code, level: 'warning', count, tell });
  }

  list(): Finding[] {
    return Array.from(this.entries.values(), ({ code, level, count, tell }) => ({ code, level, message: tell(count) }));
  }
}

/** An {@link Account} as it is kept. Packets are counted as they come and again as they go, so a slip shows. */
export class Ledger implements Account {
  packets = 0;
  used = 0;
  copies = 0;
  readonly leftOut: Partial<Record<Reason, number>> = {};

  leave(reason: Reason, count = 1): void {
    this.leftOut[reason] = (this.leftOut[reason] ?? 0) + count;
  }

  /** Takes in what became of the packets of a part. */
  include({ used, copies, leftOut }: Account): void {
    this.used += used;
    this.copies += copies;
    for (const [reason, count] of Object.entries(leftOut)) this.leave(reason as Reason, count);
  }
}

/** A length of time for a message. */
export function secondsText(seconds: number): string {
  return `${Number(seconds.toFixed(2))} s`;
}
