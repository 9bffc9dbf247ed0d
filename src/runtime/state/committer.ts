import { describeError } from '../../system/errors.ts';
import type { KeeperConnection, Request } from '../keeper/connection.ts';
import type { Changes, Journal } from './journal.ts';

/** How far the daemon has got with the root keeper. */
export interface Position {
  lastEvent: number;
  lastRequest: number;
}

export interface Saveable {
  /** Runs before each commit, and what it changes is a part of that. */
  settle(): void;
  keys(): Iterable<string>;
  /** Undefined for what no longer exists. */
  valueOf(key: string): unknown;
  warn(message: string): void;
}

/**
 * Makes the daemon's death harmless. Handling events only changes memory and queues requests. A commit then saves the
 * new state together with those requests, sends them, and acknowledges the events, in that order. A daemon that dies
 * before the save is given the events again; after it, its successor sends the requests again, and they run once.
 */
export class Committer {
  readonly position: Position;
  readonly #journal: Journal;
  readonly #connection: KeeperConnection;
  readonly #state: Saveable;
  readonly #dirty = new Set<string>();
  /** Batches that are saved, but perhaps not yet in the socket. */
  readonly #unsent = new Map<string, readonly Request[]>();
  #queued: Request[] = [];
  #acknowledged = 0;
  #isScheduled = false;
  #isFailing = false;
  #isClosed = false;

  constructor(journal: Journal, connection: KeeperConnection, state: Saveable, position: Position) {
    this.#journal = journal;
    this.#connection = connection;
    this.#state = state;
    this.position = position;
  }

  /** Returns false for an event that an earlier daemon has committed. */
  admit(event: number): boolean {
    this.schedule();
    if (event <= this.position.lastEvent) return false;
    this.position.lastEvent = event;
    return true;
  }

  request(unit: string, verb: string, fields: readonly (string | number)[]): number {
    this.resend([[++this.position.lastRequest, unit, verb, ...fields]]);
    return this.position.lastRequest;
  }

  resend(requests: readonly Request[]): void {
    for (const request of requests) this.#queued.push(request);
    this.schedule();
  }

  touch(key: string): void {
    this.#dirty.add(key);
    this.schedule();
  }

  schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    queueMicrotask(() => this.#commit());
  }

  /** Forgets the saved state, for a daemon that is to have no successor. */
  close(): void {
    this.#isClosed = true;
    this.#journal.remove();
  }

  #commit(): void {
    this.#state.settle();
    this.#isScheduled = false;
    const requests = this.#queued;
    const batch = `requests/${requests[0]?.[0]}`;
    this.#queued = [];
    if (requests.length > 0) this.#unsent.set(batch, requests);
    if (requests.length > 0) this.#dirty.add(batch);
    if (this.#dirty.size > 0 && !this.#isClosed) this.#save();
    this.#dirty.clear();

    const { lastEvent } = this.position;
    const acknowledgement: Request[] = lastEvent > this.#acknowledged ? [[0, '', 'ack', lastEvent]] : [];
    this.#acknowledged = lastEvent;
    if (requests.length + acknowledgement.length === 0) return;
    this.#connection.send(
      [...requests, ...acknowledgement],
      () => this.#unsent.delete(batch) && this.#dirty.add(batch),
    );
  }

  #save(): void {
    const valuesOf = (keys: Iterable<string>): Changes => {
      const values: Changes = { position: this.position };
      for (const key of keys) values[key] = this.#unsent.get(key) ?? this.#state.valueOf(key) ?? null;
      return values;
    };
    try {
      this.#journal.commit(
        () => valuesOf(this.#dirty),
        () => valuesOf([...this.#unsent.keys(), ...this.#state.keys()]),
      );
      this.#isFailing = false;
    } catch (error) {
      const consequence = 'Supervision goes on, but if the daemon dies now, the services will be restarted.';
      if (!this.#isFailing) this.#state.warn(`Cannot save the live state: ${describeError(error)}. ${consequence}`);
      this.#isFailing = true;
    }
  }
}
