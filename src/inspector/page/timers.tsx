import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { formatDuration } from '../../units/syntax/time-span.ts';
import type { Countdown } from '../messages.ts';

const TICK = 100;

export function Timers({ timers, receivedAt }: { timers: readonly Countdown[]; receivedAt: number }): VNode {
  const [, setTick] = useState(0);
  const isRunning = timers.length > 0;
  useEffect(() => {
    const interval = isRunning ? setInterval(() => setTick((tick) => tick + 1), TICK) : undefined;
    return () => clearInterval(interval);
  }, [isRunning]);
  const passed = performance.now() - receivedAt;
  return (
    <section class="timers">
      <h2>Timers</h2>
      {!isRunning && <small>None is running.</small>}
      {timers.map(({ id, delay, total, left }) => (
        <div key={id} data-timer={delay}>
          <code>{delay}</code>
          <span>
            <b>{formatDuration(Math.max(0, Math.ceil((left - passed) / TICK) * TICK))}</b> of {formatDuration(total)}
          </span>
          <progress max={total} value={left - passed} />
        </div>
      ))}
    </section>
  );
}
