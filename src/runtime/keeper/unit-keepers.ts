import { randomUUID } from 'node:crypto';

/** What the daemon knows of one unit's keeper. */
export interface KeeperRecord {
  /** Null until the root keeper has forked it. */
  pid: number | null;
  /** The names of its sockets: for sd_notify, and for lending descriptors. */
  addresses: { listen?: string; lend?: string };
  keepsSession: boolean;
  lastSpawn: number;
  /** Whether it has processes, or is about to. */
  populated: boolean;
}

export interface KeeperLink {
  /** Queues a request, and returns its id. */
  request(unit: string, verb: string, fields: readonly (string | number)[]): number;
  /** The fields of `open`. */
  logSettings(unit: string): (string | number)[];
  changed(unit: string): void;
}

/** Opens a unit's keeper when something is first asked of it, and releases it when it has nothing left to keep. */
export class UnitKeepers {
  readonly records = new Map<string, KeeperRecord>();
  readonly #link: KeeperLink;
  readonly #flushes = new Map<string, { token: number; done: () => void }[]>();
  readonly #lastAsked = new Map<string, number>();

  constructor(link: KeeperLink) {
    this.#link = link;
  }

  ask(unit: string, verb: string, ...fields: (string | number)[]): void {
    this.#open(unit);
    this.#lastAsked.set(unit, this.#link.request(unit, verb, fields));
  }

  spawn(unit: string, id: number, reportExec: boolean, steps: readonly (string | number)[]): void {
    const record = this.#open(unit);
    this.#lastAsked.set(unit, this.#link.request(unit, 'spawn', [id, Number(reportExec), ...steps]));
    Object.assign(record, { lastSpawn: id, populated: true });
  }

  /** The name is abstract, so that it works after chroot. The keeper checks who sends to it. */
  address(unit: string, verb: 'listen' | 'lend'): string {
    const { addresses } = this.#open(unit);
    if (addresses[verb] === undefined) {
      addresses[verb] = `@tend/${randomUUID()}`;
      this.ask(unit, verb, addresses[verb]);
    }
    return addresses[verb];
  }

  keepSession(unit: string, keepsSession: boolean): void {
    const record = this.#open(unit);
    if (record.keepsSession !== keepsSession) this.ask(unit, 'keep-session', Number(keepsSession));
    record.keepsSession = keepsSession;
  }

  /** Calls `done` when all that has happened in the unit so far has been logged, and handled here. */
  flush(unit: string, done: () => void): void {
    if (!this.records.has(unit)) return done();
    // Monotonic time is never the token of an earlier daemon, whose flush may yet be answered.
    const token = Number(process.hrtime.bigint() / 1000n);
    this.#link.request(unit, 'flush', [token]);
    this.#flushes.set(unit, [...(this.#flushes.get(unit) ?? []), { token, done }]);
  }

  flushed(unit: string, token: number): void {
    const waiting = this.#flushes.get(unit) ?? [];
    const later = waiting.filter((flush) => flush.token > token);
    if (later.length > 0) this.#flushes.set(unit, later);
    else this.#flushes.delete(unit);
    for (const flush of waiting) if (flush.token <= token) flush.done();
  }

  /** The log is completed first, so that whoever reads it after this finds every line. */
  releaseIf(unit: string, isIdle: () => boolean): void {
    if (!this.records.has(unit) || this.#flushes.has(unit) || !isIdle()) return;
    const lastAsked = this.#lastAsked.get(unit);
    this.flush(unit, () => {
      if (!this.records.has(unit) || lastAsked !== this.#lastAsked.get(unit) || !isIdle()) return;
      this.#link.request(unit, 'release', []);
      this.forget(unit);
    });
  }

  forget(unit: string): void {
    this.records.delete(unit);
    this.#lastAsked.delete(unit);
    this.#link.changed(unit);
    this.flushed(unit, Infinity);
  }

  reconfigure(unit: string): void {
    if (this.records.has(unit)) this.#link.request(unit, 'open', this.#link.logSettings(unit));
  }

  #open(unit: string): KeeperRecord {
    let record = this.records.get(unit);
    if (!record) {
      record = { pid: null, addresses: {}, keepsSession: false, lastSpawn: 0, populated: false };
      this.records.set(unit, record);
      this.#link.request(unit, 'open', this.#link.logSettings(unit));
    }
    this.#link.changed(unit);
    return record;
  }
}
