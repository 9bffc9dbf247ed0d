import { write } from 'node:fs';
import { errorCode } from '../system/errors.ts';

const MOST_WAITING = 4 * 1024 * 1024;
const RETRY_DELAY = 20;

/** Writes to a descriptor without ever blocking the daemon. What a stalled reader has no room for is dropped and counted. */
export class Outlet {
  readonly #fd: number;
  readonly #onDropped: (lines: number) => void;
  #waiting: string[] = [];
  #size = 0;
  #dropped = 0;
  #isWriting = false;
  #onIdle: (() => void)[] = [];

  /** `onDropped` is called when there is room again. */
  constructor(fd: number, onDropped: (lines: number) => void = () => undefined) {
    this.#fd = fd;
    this.#onDropped = onDropped;
  }

  get isFull(): boolean {
    return this.#size > MOST_WAITING;
  }

  drop(lines: number): void {
    this.#dropped += lines;
  }

  write(text: string): void {
    if (this.isFull) return this.drop(1);
    this.#waiting.push(text);
    this.#size += text.length;
    if (this.#isWriting) return;
    this.#isWriting = true;
    setImmediate(() => this.#next());
  }

  /** Resolves when everything is written, or after `patience`. */
  finish(patience: number): Promise<void> {
    return new Promise((resolve) => {
      if (!this.#isWriting) return resolve();
      this.#onIdle.push(resolve);
      setTimeout(resolve, patience);
    });
  }

  #next(): void {
    const [text, dropped] = [this.#waiting.join(''), this.#dropped];
    [this.#waiting, this.#size, this.#dropped] = [[], 0, 0];
    if (dropped > 0) this.#onDropped(dropped);
    if (text !== '' || dropped > 0) return this.#send(Buffer.from(text));
    this.#isWriting = false;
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
