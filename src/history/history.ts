import type { HistoryEntry } from './entry.ts';

const ENTRIES_PER_UNIT = 100;
const UNLOADED_UNITS = 256;

export interface NumberedEntry extends HistoryEntry {
  /** Counts up within one unit. */
  readonly number: number;
}

/** The latest entries of each unit. Those of a unit that has been unloaded stay until many others have been. */
export class History {
  readonly #entries = new Map<string, NumberedEntry[]>();
  readonly #unloaded = new Set<string>();
  readonly #changed: (unit: string, number: number) => void;

  /** `changed` hears of each entry that comes or goes. */
  constructor(changed: (unit: string, number: number) => void = () => undefined) {
    this.#changed = changed;
  }

  of(unit: string): readonly NumberedEntry[] {
    return this.#entries.get(unit) ?? [];
  }

  units(): Iterable<string> {
    return this.#entries.keys();
  }

  add(unit: string, entry: HistoryEntry | NumberedEntry): NumberedEntry {
    const entries = this.#entries.get(unit) ?? [];
    const numbered = { number: (entries.at(-1)?.number ?? 0) + 1, ...entry };
    this.#entries.set(unit, entries);
    this.#unloaded.delete(unit);
    entries.push(numbered);
    for (const { number } of [numbered, ...entries.splice(0, entries.length - ENTRIES_PER_UNIT)])
      this.#changed(unit, number);
    return numbered;
  }

  markUnloaded(unit: string): void {
    if (this.#entries.has(unit)) this.#unloaded.add(unit);
    for (const oldest of this.#unloaded) {
      if (this.#unloaded.size <= UNLOADED_UNITS) break;
      for (const { number } of this.of(oldest)) this.#changed(oldest, number);
      this.#entries.delete(oldest);
      this.#unloaded.delete(oldest);
    }
  }
}
