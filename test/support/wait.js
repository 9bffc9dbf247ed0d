import { setTimeout as sleep } from 'node:timers/promises';

/** Retries `check` until it gives something true without throwing, and returns that. */
export async function eventually(check, limit = 30_000) {
  for (const deadline = performance.now() + limit; ; await sleep(20)) {
    let cause;
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
    if (performance.now() > deadline) throw new Error(`Still not so after ${limit} ms: ${check}`, { cause });
  }
}
