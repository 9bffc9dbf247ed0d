import { closeSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { attempt, UserError } from '../../system/errors.ts';

export const STATE_VERSION = 1;
const FORMAT = 'tend-state';
/** How far the file may outgrow what it holds before it is written anew. */
const SLACK = 512 * 1024;

/** Null removes a key. */
export type Changes = Record<string, unknown>;

/**
 * A map in a file of JSON lines: a header, and then one object of changes for each commit. It need outlast only the
 * daemon and not the machine, so nothing is synced. A last line without its newline was never committed.
 */
export class Journal {
  readonly #path: string;
  #fd: number | null = null;
  #size = 0;
  #limit = 0;

  constructor(path: string) {
    this.#path = path;
  }

  read(): Map<string, unknown> {
    const [header = '{}', ...commits] = readFileSync(this.#path, 'utf8').split('\n').slice(0, -1);
    const { format, version } = JSON.parse(header) as { format?: string; version?: number };
    if (format !== FORMAT) throw new UserError("it is not tend's state");
    if (version !== STATE_VERSION)
      throw new UserError(`it has version ${version}, and this release reads ${STATE_VERSION}`);
    const values = new Map<string, unknown>();
    for (const commit of commits) {
      for (const [key, value] of Object.entries(JSON.parse(commit) as Changes)) {
        if (value === null) values.delete(key);
        else values.set(key, value);
      }
    }
    return values;
  }

  /** If this throws, the file is gone rather than out of date, and the next commit writes `everything`. */
  commit(changes: () => Changes, everything: () => Changes): void {
    try {
      if (this.#fd === null || this.#size > this.#limit) this.#rewrite(everything());
      else this.#append(this.#fd, changes());
    } catch (error) {
      this.remove();
      throw error;
    }
  }

  remove(): void {
    this.#close();
    for (const path of [this.#path, `${this.#path}.new`]) attempt(() => rmSync(path, { force: true }));
  }

  /** Returns where it now is. */
  setAside(): string | undefined {
    const aside = `${this.#path}.unreadable`;
    return attempt(() => (renameSync(this.#path, aside), aside));
  }

  #rewrite(values: Changes): void {
    this.#close();
    rmSync(`${this.#path}.new`, { force: true });
    this.#fd = openSync(`${this.#path}.new`, 'wx', 0o600);
    this.#size = 0;
    this.#append(this.#fd, { format: FORMAT, version: STATE_VERSION });
    this.#append(this.#fd, values);
    renameSync(`${this.#path}.new`, this.#path);
    this.#limit = 4 * this.#size + SLACK;
  }

  #append(fd: number, values: Changes): void {
    const line = `${JSON.stringify(values)}\n`;
    writeFileSync(fd, line);
    this.#size += line.length;
  }

  #close(): void {
    if (this.#fd !== null) closeSync(this.#fd);
    this.#fd = null;
  }
}
