import type { LogReader } from './reader.ts';
import type { LogRecord } from './record.ts';

/** The unread lines of several logs, in the order of their times. Each log keeps its own order. */
export function* mergeLogs(readers: Iterable<LogReader>): Generator<LogRecord, undefined> {
  const heads: { record: LogRecord; rest: Generator<LogRecord, undefined> }[] = [];
  const advance = (rest: Generator<LogRecord, undefined>): void => {
    const record = rest.next().value;
    if (record) heads.splice(heads.findLastIndex((head) => head.record.time > record.time) + 1, 0, { record, rest });
  };
  for (const reader of readers) advance(reader.read());
  for (let head = heads.pop(); head; head = heads.pop()) {
    yield head.record;
    advance(head.rest);
  }
}
