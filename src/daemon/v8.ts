import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const QUIET_TIME = 500;
const WORTHWHILE_GROWTH = 6 * 1024 * 1024;

/** For Node 20's V8 only, since another may not have these flags and would complain of them. */
export function tuneV8(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  // Optimising ten times later than usual leaves the processors to the services of a boot.
  setFlagsFromString('--interrupt-budget=700000');
  // Young garbage is then collected between two events, and not in the middle of a restart.
  setFlagsFromString('--minor-gc-task-trigger=30');
}

/**
 * Returns the function to call after each piece of work. A burst, such as a boot, leaves V8 with a heap several times
 * what is in use. Its own way to shrink that wakes an idle process for many seconds, so the launcher turns that off,
 * and the heap is shrunk here, once, when the burst is over.
 */
export function heapTidier(): () => void {
  let tidySize = 0;
  const size = (): number => getHeapStatistics().total_physical_size;
  const tidy = async (): Promise<void> => {
    if (size() < tidySize + WORTHWHILE_GROWTH || !process.features.inspector) return;
    // Only the debugger's protocol has a collection that also gives memory back. This session opens no port.
    const session = new (await import('node:inspector/promises')).Session();
    session.connect();
    await session.post('HeapProfiler.collectGarbage');
    setImmediate(() => session.disconnect());
    tidySize = size();
  };
  const timer = setTimeout(() => void tidy(), QUIET_TIME).unref();
  return () => void timer.refresh();
}
