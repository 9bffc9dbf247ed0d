import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { attempt, errorCode } from '../system/errors.ts';
import { parseRecord, splitLines, type LogRecord } from './record.ts';

const CHUNK = 128 * 1024;
/** A longer line is given out in parts, so that output with no newline cannot fill the memory. */
const LONGEST_JOINED = 4 * 1024 * 1024;
const MOST_SEARCHES = 1000;

interface OpenFile {
  readonly fd: number;
  readonly inode: number;
  offset: number;
}

/** Reads one unit's log across its rotated files. It holds them open, so a rotation meanwhile loses and repeats nothing. */
export class LogReader {
  readonly #unit: string;
  readonly #path: string;
  /** Oldest first. */
  readonly #files: OpenFile[] = [];
  readonly #parts = new Map<string, LogRecord>();

  constructor(unit: string, path: string) {
    this.#unit = unit;
    this.#path = path;
    this.#openNewFiles();
  }

  /** Skips ahead, so that `read` gives no fewer than the last `count` lines that match. */
  keepLast(count: number, matches: (record: LogRecord) => boolean = () => true, budget = Infinity): void {
    let wanted = count;
    for (const file of this.#files.toReversed()) {
      for (file.offset = fstatSync(file.fd).size; file.offset > 0 && wanted >= 0 && budget > 0; budget -= CHUNK) {
        const start = Math.max(0, file.offset - CHUNK);
        const bytes = readAt(file.fd, start, file.offset - start);
        const firstWhole = start === 0 ? 0 : bytes.subarray(0, -1).indexOf(0x0a) + 1;
        file.offset = start + firstWhole;
        for (const line of splitLines(bytes.subarray(firstWhole))) {
          const record = parseRecord(this.#unit, line);
          if (record && !record.isPartial && matches(record)) wanted--;
        }
      }
    }
  }

  /** Gives each whole line that has not been given yet. */
  *read(): Generator<LogRecord, undefined> {
    this.#openNewFiles();
    for (let file = this.#files[0]; file; file = this.#files[0]) {
      const bytes = readAt(file.fd, file.offset, CHUNK);
      const whole = bytes.lastIndexOf(0x0a) + 1 || (bytes.length === CHUNK ? CHUNK : 0);
      file.offset += whole;
      for (const line of splitLines(bytes.subarray(0, whole))) yield* this.#join(parseRecord(this.#unit, line));
      if (whole > 0) continue;
      if (this.#files.length === 1) return;
      closeSync(file.fd);
      this.#files.shift();
    }
  }

  close(): void {
    for (const { fd } of this.#files.splice(0)) closeSync(fd);
  }

  *#join(record: LogRecord | undefined): Generator<LogRecord> {
    if (!record) return;
    const begun = this.#parts.get(record.stream);
    const joined = begun ? { ...record, message: Buffer.concat([begun.message, record.message]) } : record;
    this.#parts.delete(record.stream);
    if (joined.isPartial && joined.message.length < LONGEST_JOINED) this.#parts.set(record.stream, joined);
    else yield joined;
  }

  /** A rotation during the search could hide a file, so the search counts only if a second look finds the same. */
  #openNewFiles(): void {
    const known = this.#files.at(-1)?.inode;
    const inodeAt = (path: string): number | undefined => attempt(() => statSync(path).ino);
    if (known !== undefined && inodeAt(this.#path) === known) return;
    for (let tries = 1; ; tries++) {
      const { added, seen } = this.#search(known);
      if (tries === MOST_SEARCHES || seen.every(([path, inode]) => inodeAt(path) === inode))
        return void this.#files.push(...added);
      for (const { fd } of added) closeSync(fd);
    }
  }

  /** From the newest back to the one that is open already. A rotation that is under way leaves one gap. */
  #search(known: number | undefined): { added: OpenFile[]; seen: [path: string, inode: number | undefined][] } {
    const added: OpenFile[] = [];
    const seen: [string, number | undefined][] = [];
    for (let age = 0, missing = 0; missing < 2; age++) {
      const path = age === 0 ? this.#path : `${this.#path}.${age}`;
      const fd = openIfThere(path);
      const stats = fd === undefined ? undefined : fstatSync(fd);
      seen.push([path, stats?.ino]);
      missing = stats ? 0 : missing + 1;
      if (fd === undefined || !stats) continue;
      const isNew = stats.isFile() && stats.ino !== known && !added.some(({ inode }) => inode === stats.ino);
      if (isNew) added.unshift({ fd, inode: stats.ino, offset: 0 });
      else closeSync(fd);
      if (stats.ino === known) break;
    }
    return { added, seen };
  }
}

/** The last lines of a log, with no more reading than the daemon can afford. */
export function readTail(unit: string, path: string, count: number): LogRecord[] {
  const reader = new LogReader(unit, path);
  try {
    reader.keepLast(count, undefined, 8 * CHUNK);
    return count > 0 ? [...reader.read()].slice(-count) : [];
  } finally {
    reader.close();
  }
}

function openIfThere(path: string): number | undefined {
  try {
    return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

function readAt(fd: number, position: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  return bytes.subarray(0, readSync(fd, bytes, 0, size, position));
}
