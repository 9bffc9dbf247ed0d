import type { VNode } from 'preact';
import type { Budget } from '../messages.ts';
import { counted } from './format.ts';

export function RestartBudget({ budget: { policy, restarts, limit } }: { budget: Budget }): VNode {
  const left = limit ? Math.max(0, limit.burst - limit.used) : 0;
  return (
    <section class="budget">
      <h2>Restart budget</h2>
      {limit ? (
        <div>
          <span>
            <b>{left}</b> of {counted(limit.burst, 'start')} left
          </span>
          <span>per {limit.interval}</span>
          <progress max={limit.burst} value={left} />
        </div>
      ) : (
        <div>Starts are not limited.</div>
      )}
      <small>
        Restart={policy} · {counted(restarts, 'restart')} so far
      </small>
    </section>
  );
}
