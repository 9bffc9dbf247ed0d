import { VirtualClock } from '../runtime/clock.ts';

/** Beyond these a simulation would take minutes, or gigabytes. */
const MOST_ALARMS = 50_000;
const MOST_ENTRIES = 1_000_000;

/** A virtual clock with a timeline. It leaps over the rounds of a cycle, since each can only be like the one before. */
export class SimulatedTime<Entry extends { readonly at: number }> extends VirtualClock {
  readonly timeline: Entry[] = [];
  readonly #dues = new Set<{ due: number }>();
  #leapt = 0;
  #rung = 0;

  /** The time since the beginning, with the leaps. Alarms know nothing of those. */
  get elapsed(): number {
    return this.now() + this.#leapt;
  }

  get isExhausted(): boolean {
    return this.#rung >= MOST_ALARMS || this.timeline.length >= MOST_ENTRIES;
  }

  override at(due: number, ring: () => void): () => void {
    const mark = { due };
    this.#dues.add(mark);
    const cancel = super.at(due, () => (this.#dues.delete(mark), ring()));
    return () => (this.#dues.delete(mark), cancel());
  }

  /** Rings the alarms until `end`. `identify` must give all on which the future depends, except for the alarms. */
  runUntil(end: number, identify: () => string): void {
    const seen = new Map<string, { at: number; entries: number }>();
    while (!this.isExhausted && this.step(end - this.#leapt)) {
      this.#rung++;
      const identity = [identify(), ...[...this.#dues].map(({ due }) => (due - this.now()).toFixed(3))].join();
      const earlier = seen.get(identity);
      if (earlier && earlier.at < this.elapsed) {
        this.#leap(this.elapsed - earlier.at, this.timeline.slice(earlier.entries), end);
        seen.clear();
      }
      seen.set(identity, { at: this.elapsed, entries: this.timeline.length });
    }
  }

  #leap(period: number, round: readonly Entry[], end: number): void {
    const room = (MOST_ENTRIES - this.timeline.length) / round.length;
    const rounds = Math.min(Math.floor((end - this.elapsed) / period), Math.ceil(room));
    for (let count = 1; count <= rounds && round.length > 0; count++) {
      for (const entry of round) this.timeline.push({ ...entry, at: entry.at + count * period });
    }
    this.#leapt += rounds * period;
  }
}
