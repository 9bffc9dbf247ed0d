import { write } from 'node:fs';
import { errorCode } from '../system/errors.ts';

const MOST_WAITING = 4 * 1024 * 1024;
const LINES_PER_WRITE = 1000;
const RETRY_DELAY = 20;

/**
 * Writes to a descriptor without ever blocking the daemon. Lines are made only as they are written, a few at a time,
 * so a flood of them cannot keep it from other work. What a slow reader has no room for is dropped and counted.
 */
export class Outlet {
  readonly #fd: number;
  readonly #describeLoss: (lines: number) => string;
  readonly #waiting = new Set<{ size: number; lines: Iterator<string, unknown> }>();
  readonly #onIdle: (() => void)[] = [];
  #size = 0;
  #dropped = 0;
  #isWriting = false;

  constructor(fd: number, describeLoss: (lines: number) => string) {
    this.#fd = fd;
    this.#describeLoss = describeLoss;
  }

  get isFull(): boolean {
    return this.#size > MOST_WAITING;
  }

  drop(lines: number): void {
    this.#dropped += lines;
  }

  /** `size` is how much memory the lines hold until they are written. */
  write(size: number, lines: Iterable<string>): void {
    if (this.#dropped > 0) this.#waiting.add({ size: 0, lines: [this.#describeLoss(this.#dropped)].values() });
    this.#dropped = 0;
    this.#waiting.add({ size, lines: lines[Symbol.iterator]() });
    this.#size += size;
    if (!this.#isWriting) setImmediate(() => this.#next());
    this.#isWriting = true;
  }

  /** Resolves when everything is written, or the reader has taken nothing for `patience`. */
  finish(patience: number): Promise<void> {
    this.write(0, []);
    return new Promise((resolve) => {
      let last = this.#size;
      this.#onIdle.push(resolve);
      setInterval(() => (this.#size < last ? (last = this.#size) : resolve()), patience).unref();
    });
  }

  #next(): void {
    const batch: string[] = [];
    for (const item of this.#waiting) {
      for (let line = item.lines.next(); !line.done; line = item.lines.next()) {
        if (batch.push(line.value) === LINES_PER_WRITE) return this.#send(Buffer.from(batch.join('')));
      }
      this.#waiting.delete(item);
      this.#size -= item.size;
    }
    if (batch.length > 0) return this.#send(Buffer.from(batch.join('')));
    this.#isWriting = false;
    if (this.#dropped > 0) return this.write(0, []);
    for (const resolve of this.#onIdle.splice(0)) resolve();
  }

  /** The write runs on a thread of the pool, where it may block. A closed console takes everything. */
  #send(bytes: Buffer): void {
    write(this.#fd, bytes, (error, written) => {
      if (errorCode(error) === 'EAGAIN') setTimeout(() => this.#send(bytes), RETRY_DELAY);
      else if (!error && written < bytes.length) this.#send(bytes.subarray(written));
      else this.#next();
    });
  }
}
