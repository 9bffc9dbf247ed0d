import { monotonicNow } from '../system/host.ts';

/** Milliseconds that only ever go forward. */
export interface Clock {
  now(): number;
  /** Calls `ring` at `due`, and never before returning. The result cancels that. */
  at(due: number, ring: () => void): () => void;
}

/** Node fires a longer timeout at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: monotonicNow,
  at(due, ring) {
    if (due === Infinity) return () => undefined;
    if (due <= monotonicNow()) {
      const immediate = setImmediate(ring);
      return () => clearImmediate(immediate);
    }
    let timeout: NodeJS.Timeout;
    const wait = (): void => {
      const left = Math.min(Math.ceil(due - monotonicNow()), LONGEST_TIMEOUT);
      timeout = setTimeout(() => (monotonicNow() < due ? wait() : ring()), left);
    };
    wait();
    return () => clearTimeout(timeout);
  },
};

/** Time that passes only when it is told to. */
export class VirtualClock implements Clock {
  #now = 0;
  readonly #alarms = new Set<{ due: number; ring: () => void }>();

  now(): number {
    return this.#now;
  }

  at(due: number, ring: () => void): () => void {
    const alarm = { due, ring };
    if (due < Infinity) this.#alarms.add(alarm);
    return () => void this.#alarms.delete(alarm);
  }

  /** Goes to the next alarm and rings it, unless there is none until `limit`. Alarms of one time ring in order. */
  step(limit = Infinity): boolean {
    const [next] = [...this.#alarms].sort((a, b) => a.due - b.due);
    if (!next || next.due > limit) return false;
    this.#alarms.delete(next);
    this.#now = Math.max(this.#now, next.due);
    next.ring();
    return true;
  }

  advance(by: number): void {
    const end = this.#now + by;
    while (this.step(end));
    this.#now = end;
  }
}
