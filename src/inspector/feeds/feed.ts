import { setTimeout as sleep } from 'node:timers/promises';
import type { Io } from '../../cli/io.ts';

/** A view of the daemon that is kept up to date. Between two calls of `take`, it holds a bounded amount. */
export interface Feed {
  /** Calls `wake` whenever there may be news. Returns the way to stop that. */
  watch(wake: () => void): () => void;
  take(): Iterable<object>;
}

const PAUSE = 40;

/** Writes a line of JSON for each message until the caller has gone, and no faster than the caller reads. */
export async function pour(feed: Feed, io: Io): Promise<void> {
  let wake = (): void => undefined;
  const unwatch = feed.watch(() => wake());
  io.signal.addEventListener('abort', () => wake());
  try {
    while (!io.signal.aborted) {
      const woken = new Promise<void>((resolve) => (wake = resolve));
      for (const message of feed.take()) {
        if (io.signal.aborted) return;
        io.out(`${JSON.stringify(message)}\n`);
        await io.drained();
      }
      await Promise.all([woken, sleep(PAUSE)]);
    }
  } finally {
    unwatch();
  }
}
