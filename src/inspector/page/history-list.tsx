import type { VNode } from 'preact';
import { capitalize, formatClause } from '../../history/entry.ts';
import type { NumberedEntry } from '../../history/history.ts';
import { clockTime } from './format.ts';

interface Props {
  readonly history: readonly NumberedEntry[];
  readonly chosen: NumberedEntry | null;
  choose(entry: NumberedEntry | null): void;
}

export function HistoryList({ history, chosen, choose }: Props): VNode {
  return (
    <section class="history">
      <h2>History</h2>
      {history.toReversed().map((entry) => {
        const { number, at, activeState, subState, cause, response } = entry;
        const isChosen = number === chosen?.number;
        return (
          <button
            key={number}
            class={activeState}
            aria-pressed={isChosen}
            title={[cause, ...(response ? [response] : [])].map(formatClause).join('\n')}
            onClick={() => choose(isChosen ? null : entry)}
          >
            <b class="dot">{subState}</b>
            <time>{clockTime(at)}</time>
            <small>
              {capitalize(cause.text)}
              {response && `; ${response.text}`}.
            </small>
          </button>
        );
      })}
    </section>
  );
}
