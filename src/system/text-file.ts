import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { fromBytes } from './bytes.ts';
import { UserError } from './errors.ts';

export const LARGEST_FILE = 1024 * 1024;
/** In characters. Linux passes no argument or variable of more than 128 KiB to a program. */
export const LONGEST_LINE = 128 * 1024;

/** Reads a file that a person wrote, however their editor saved it. It never waits, not even on a FIFO. */
export function readTextFile(path: string): string {
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  try {
    const stats = fstatSync(fd);
    if (stats.isCharacterDevice() && stats.rdev === DEV_NULL) return '';
    if (!stats.isFile()) throw new UserError('it is not a regular file');
    // Files in /proc claim to be empty.
    const bytes = Buffer.allocUnsafe(Math.min(stats.size || LARGEST_FILE, LARGEST_FILE) + 1);
    let size = 0;
    for (let count = 1; count > 0 && size < bytes.length; size += count) {
      count = readSync(fd, bytes, size, bytes.length - size, null);
    }
    if (size > LARGEST_FILE) throw new UserError('it is larger than 1 MiB');
    const text = decodeText(bytes.subarray(0, size));
    const tooLong = size > LONGEST_LINE ? text.split('\n').findIndex((line) => line.length > LONGEST_LINE) : -1;
    if (tooLong >= 0) throw new UserError(`line ${tooLong + 1} is longer than ${LONGEST_LINE} characters`);
    return text;
  } finally {
    closeSync(fd);
  }
}

/** Major 1, minor 3. */
const DEV_NULL = 0x103;

export function decodeText(bytes: Buffer): string {
  return decode(bytes)
    .replace(/^\ufeff/, '')
    .replace(/\r+\n?/g, (ending) => (ending.endsWith('\n') ? '\n' : '\n'.repeat(ending.length)));
}

/** These files begin with ASCII or a byte-order mark, so their first two bytes tell UTF-16 from the rest. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || (first === 0 && second))
      return Buffer.from(bytes).swap16().toString('utf16le');
  }
  return fromBytes(bytes);
}
