// What the journal holds, by key. docs/recovery.md describes it: a change here needs a new STATE_VERSION.
import type { StateValue } from 'xstate';
import type { Ending } from '../../../machines/manager/effects.ts';
import type { Job } from '../../../machines/manager/job.ts';
import type { ServiceContext } from '../../../machines/service/context.ts';
import type { UnitReport } from '../../../machines/unit/protocol.ts';
import type { Facts } from '../../history/facts.ts';
import type { NumberedEntry } from '../../history/history.ts';
import type { UnitSources } from '../../units/loading/sources.ts';
import type { Request } from '../keeper/connection.ts';
import type { KeeperRecord } from '../keeper/unit-keepers.ts';
import type { Timer } from '../scheduler.ts';
import type { Run } from '../service-driver.ts';

export interface SavedChart {
  readonly state: StateValue;
  readonly timers: readonly Timer[];
}

export interface SavedManager extends SavedChart {
  readonly lastJobId: number;
  readonly corrections: readonly [string, number][];
  readonly ending: Ending | null;
}

export interface SavedSettings {
  /** From `set-environment`. */
  readonly environment: readonly [string, string][];
  readonly dynamicIds: readonly [string, number][];
}

export interface SavedUnit extends SavedChart {
  /** systemd's name for the state. It places the unit in a chart that does not have `state`. */
  readonly subState: string;
  readonly context: Partial<Omit<ServiceContext, 'config'>>;
  readonly report?: UnitReport;
  readonly facts?: Facts;
  readonly run?: Run;
}

/** The keys that end in a name, as in `unit/web.service`. Units are saved as their files' text, which any release can read. */
export interface SavedTables {
  unit: SavedUnit;
  sources: UnitSources;
  /** Present if the run began with other files than those of `sources`. */
  'run-sources': UnitSources;
  job: Job;
  keeper: KeeperRecord;
  history: NumberedEntry;
  requests: readonly Request[];
}

export function splitKey(key: string): [table: string, name: string, number: number] {
  const [table = '', name = '', number] = key.split('/');
  return [table, name, Number(number)];
}

export function rowsOf<Table extends keyof SavedTables>(
  saved: ReadonlyMap<string, unknown>,
  table: Table,
): [name: string, value: SavedTables[Table]][] {
  return [...saved].flatMap(([key, value]) =>
    key.startsWith(`${table}/`) ? [[splitKey(key)[1], value as SavedTables[Table]]] : [],
  );
}
