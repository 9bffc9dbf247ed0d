import type { Stream } from '../runtime/keeper/events.ts';
import { fromBytes, printable } from '../system/bytes.ts';

export interface LogRecord {
  readonly unit: string;
  /** RFC 3339 in UTC with nanoseconds, so that it sorts as text. */
  readonly time: string;
  readonly stream: Stream;
  readonly message: Buffer;
  /** The keeper cuts a long line into parts. All but the last have this. */
  readonly isPartial: boolean;
}

const HEAD = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{9}Z) (stdout|stderr) ([FP])(:tend)? /;

/** Reads one line in the CRI format. Undefined for anything else. */
export function parseRecord(unit: string, line: Buffer): LogRecord | undefined {
  const [head, time = '', stream, tag, isOwn] = HEAD.exec(line.toString('latin1', 0, 48)) ?? [];
  if (head === undefined) return undefined;
  return {
    unit,
    time,
    stream: isOwn ? 'tend' : (stream as Stream),
    message: line.subarray(head.length),
    isPartial: tag === 'P',
  };
}

export function* splitLines(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length;) {
    const newline = bytes.indexOf(0x0a, start);
    const end = newline < 0 ? bytes.length : newline;
    yield bytes.subarray(start, end);
    start = end + 1;
  }
}

/** For a terminal. Colours and a final carriage return are dropped, and every other control is shown as an escape. */
export function displayText(message: Buffer): string {
  // eslint-disable-next-line no-control-regex
  return printable(fromBytes(message).replace(/\x1b\[[\d;]*m|\r$/g, ''));
}
