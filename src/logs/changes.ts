import { watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../system/errors.ts';

/** Resolves at the next change in these directories. Without inotify, or before one exists, it waits a moment instead. */
export async function nextChange(directories: readonly string[]): Promise<void> {
  const watchers = [...new Set(directories)].map((directory) => attempt(() => watch(directory)));
  await Promise.race(
    watchers.map((watcher) =>
      watcher ? new Promise((resolve) => watcher.once('change', resolve).once('error', resolve)) : sleep(250),
    ),
  );
  for (const watcher of watchers) watcher?.close();
}
