import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { NumberedEntry } from '../../history/history.ts';
import { RestartBudget } from './budget.tsx';
import { ChartView } from './chart-view.tsx';
import { clockTime } from './format.ts';
import { HistoryList } from './history-list.tsx';
import { useUnit, type System } from './live.ts';
import { Log } from './log.tsx';
import { Relations } from './relations.tsx';
import { Timers } from './timers.tsx';

export function UnitPane({ name, units }: { name: string; units: System['units'] }): VNode {
  const { unit, svg, lines = [] } = useUnit(name);
  const [moment, setMoment] = useState<NumberedEntry | null>(null);
  if (!unit) return <p class="empty">Waiting for {name}…</p>;
  const { activeState, subState, state } = moment ?? unit;
  return (
    <>
      <main class={moment ? 'past' : ''}>
        <div class="heading">
          <h1>{name}</h1>
          <span class={`badge ${activeState}`}>
            {activeState} ({subState})
          </span>
          {moment && (
            <button class="back" onClick={() => setMoment(null)}>
              As at {clockTime(moment.at)}. Back to now
            </button>
          )}
          <p>{[...(unit.description === name ? [] : [unit.description]), ...(moment ? [] : unit.facts)].join(' · ')}</p>
        </div>
        {svg ? <ChartView svg={svg} state={state} /> : <p class="empty">Drawing the chart…</p>}
        <Log lines={lines} />
      </main>
      <aside>
        <Timers timers={unit.timers} receivedAt={unit.receivedAt} />
        {unit.budget && <RestartBudget budget={unit.budget} />}
        {unit.history.length > 0 && <HistoryList history={unit.history} chosen={moment} choose={setMoment} />}
        {unit.relations.length > 0 && <Relations relations={unit.relations} units={units} />}
      </aside>
    </>
  );
}
