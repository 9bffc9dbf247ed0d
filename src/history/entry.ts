import type { StateValue } from 'xstate';
import type { ActiveState, UnitResult } from '../../machines/unit/protocol.ts';

/** A part of a sentence, with the file and line of the directive that it names, if a file sets that. */
export interface Clause {
  readonly text: string;
  readonly place?: string;
}

/** One change in a unit's life, in plain data that outlasts both its actor and its file. */
export interface HistoryEntry {
  /** Milliseconds since 1970, or since the beginning of a simulation. */
  readonly at: number;
  /** The type of the chart's event, or `job` for a job that ended without reaching the unit. */
  readonly event: string;
  readonly cause: Clause;
  /** What the settings made of it, where they had a choice. */
  readonly response?: Clause;
  /** Whether this is what brought a run, or an attempt at one, to its end. */
  readonly decisive: boolean;
  readonly state: StateValue;
  readonly activeState: ActiveState;
  readonly subState: string;
  readonly result: UnitResult;
}

export function formatClause({ text, place }: Clause): string {
  return place ? `${text} (${place})` : text;
}

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function formatState({
  activeState,
  subState,
  result,
}: Pick<HistoryEntry, 'activeState' | 'subState' | 'result'>): string {
  return `${activeState} (${activeState === 'failed' ? result : subState})`;
}

/** As it stands in the log, on the console and in a simulation. */
export function formatEntry(entry: HistoryEntry): string {
  const { cause, response } = entry;
  return `${capitalize(cause.text)}${response ? `; ${response.text}` : ''}. Now ${formatState(entry)}.`;
}
