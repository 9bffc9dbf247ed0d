import type { AnyMachineSnapshot } from 'xstate';
import type { ManagerContext } from '../../../machines/manager/context.ts';
import type { ServiceContext } from '../../../machines/service/context.ts';
import { stateNamesOf } from '../../../machines/unit/protocol.ts';
import type { LoadedUnit } from '../../units/loading/loaded-unit.ts';
import type { ActorTree } from '../actor-tree.ts';
import type { Definitions } from '../definitions.ts';
import type { UnitKeepers } from '../keeper/unit-keepers.ts';
import type { Recorder } from '../recorder.ts';
import type { ServiceDriver } from '../service-driver.ts';
import { splitKey, type SavedManager, type SavedSettings, type SavedUnit } from './format.ts';

/** Everything that has live state. */
export interface Live {
  readonly tree: ActorTree;
  readonly definitions: Definitions;
  readonly driver: ServiceDriver;
  readonly keepers: UnitKeepers;
  readonly recorder: Recorder;
  readonly addedEnvironment: Map<string, string>;
}

export function* allKeys({ tree, keepers, recorder: { history } }: Live): Generator<string> {
  yield* ['manager', 'settings'];
  for (const name of tree.context.units.keys()) yield* definitionKeys(name);
  for (const name of tree.context.jobs.keys()) yield `job/${name}`;
  for (const name of keepers.records.keys()) yield `keeper/${name}`;
  for (const name of history.units()) yield* history.of(name).map(({ number }) => `history/${name}/${number}`);
}

export const definitionKeys = (name: string): string[] => [`unit/${name}`, `sources/${name}`, `run-sources/${name}`];

/** The names under which two of the manager's maps differ. */
export function differences<Key extends 'units' | 'jobs'>(
  key: Key,
  before: ManagerContext,
  after: ManagerContext,
): string[] {
  const [old, present] = [before[key], after[key]] as ReadonlyMap<string, unknown>[] | ManagerContext['jobs'][];
  if (!old || !present || old === present) return [];
  const names: string[] = [];
  present.forEach((value: unknown, name: string) => void (old.get(name) === value || names.push(name)));
  old.forEach((_: unknown, name: string) => void (present.has(name) || names.push(name)));
  return names;
}

export function savedValue(live: Live, key: string): unknown {
  const { tree, definitions, driver, keepers, recorder, addedEnvironment } = live;
  const [table, name, number] = splitKey(key);
  const definition = tree.context.units.get(name) as LoadedUnit | undefined;
  switch (table) {
    case 'manager': {
      const { lastJobId, corrections, ending } = tree.context;
      const chart = { state: tree.manager.getSnapshot().value, timers: tree.scheduler.timersOf(tree.manager) };
      return { ...chart, lastJobId, corrections: [...corrections], ending } satisfies SavedManager;
    }
    case 'settings':
      return { environment: [...addedEnvironment], dynamicIds: [...driver.dynamicIds] } satisfies SavedSettings;
    case 'unit':
      return saveUnit(live, name);
    case 'sources':
      return definition?.sources;
    case 'run-sources': {
      const config = tree.configOf(name);
      return config && config !== (definition?.service ?? definition?.activator)
        ? definitions.behind(config)?.sources
        : undefined;
    }
    case 'job':
      return tree.context.jobs.get(name);
    case 'keeper':
      return keepers.records.get(name);
    case 'history':
      return recorder.history.of(name).findLast((entry) => entry.number === number);
    default:
      return undefined;
  }
}

function saveUnit({ tree, driver, recorder }: Live, name: string): SavedUnit | undefined {
  const actor = tree.actorOf(name);
  if (!actor) return undefined;
  const snapshot = actor.getSnapshot() as AnyMachineSnapshot;
  const { config: _config, ...context } = snapshot.context as ServiceContext;
  return {
    state: snapshot.value,
    subState: stateNamesOf(snapshot).subState,
    timers: tree.scheduler.timersOf(actor),
    context,
    report: tree.context.reports.get(name),
    facts: recorder.facts.get(name),
    run: driver.runs.get(name),
  };
}
