import { Map as ImmutableMap } from 'immutable';
import type { AnyStateMachine, AnyStateNode, Snapshot, StateValue } from 'xstate';
import type { ManagerContext, ManagerInput } from '../../../machines/manager/context.ts';
import { initialContext } from '../../../machines/service/context.ts';
import { serviceMachine } from '../../../machines/service/machine.ts';
import type { StateNames } from '../../../machines/unit/protocol.ts';
import { UserError } from '../../system/errors.ts';
import type { Definitions } from '../definitions.ts';
import { rowsOf, type SavedChart, type SavedManager, type SavedSettings, type SavedUnit } from './format.ts';
import type { Live } from './save.ts';

export type Saved = ReadonlyMap<string, unknown>;

/** Builds what XState needs to resume the manager and its children where they were. No entry action runs. */
export function restoreSnapshot(saved: Saved, input: ManagerInput, definitions: Definitions): Snapshot<unknown> {
  const manager = saved.get('manager') as SavedManager;
  const units = rowsOf(saved, 'unit');
  const loaded = ImmutableMap(
    rowsOf(saved, 'sources').map(([name, sources]) => [name, definitions.rebuild(sources, { isLoaded: true })]),
  );
  const runSources = new Map(rowsOf(saved, 'run-sources'));
  const context: ManagerContext = {
    ...input,
    units: loaded,
    reports: ImmutableMap(units.flatMap(([name, { report }]) => (report ? [[name, report] as const] : []))),
    jobs: ImmutableMap(rowsOf(saved, 'job')),
    lastJobId: manager.lastJobId,
    corrections: ImmutableMap(manager.corrections),
    ending: manager.ending,
  };
  const children = units.map(([name, unit]) => {
    const sources = runSources.get(name);
    const definition = sources ? definitions.rebuild(sources, { isLoaded: false }) : loaded.get(name);
    const { kind = 'target', service: config, activator } = definition ?? {};
    if (!config)
      return [
        name,
        { src: kind, snapshot: snapshotOf(unit.state, { ...unit.context, ...(activator && { config: activator }) }) },
      ];
    const serviceContext = { ...initialContext({ input: { name, config } }), ...unit.context };
    return [name, { src: 'service', snapshot: snapshotOf(placeInChart(unit), serviceContext) }];
  });
  return snapshotOf(manager.state, context, Object.fromEntries(children));
}

/** Fills in all that lies outside the actors, and arms their timers for the times that they had. */
export function restoreRest(saved: Saved, { tree, driver, keepers, recorder, addedEnvironment }: Live): void {
  const settings = saved.get('settings') as SavedSettings;
  for (const [name, value] of settings.environment) addedEnvironment.set(name, value);
  for (const [name, id] of settings.dynamicIds) driver.dynamicIds.set(name, id);
  for (const [name, record] of rowsOf(saved, 'keeper')) keepers.records.set(name, record);
  const entries = rowsOf(saved, 'history').sort(([, a], [, b]) => a.number - b.number);
  for (const [name, entry] of entries) recorder.history.add(name, entry);
  for (const name of [...recorder.history.units()]) if (!tree.actorOf(name)) recorder.history.markUnloaded(name);

  for (const timer of (saved.get('manager') as SavedChart).timers) tree.scheduler.arm(tree.manager, timer);
  for (const [name, { facts, run, timers }] of rowsOf(saved, 'unit')) {
    const actor = tree.actorOf(name);
    if (!actor) continue;
    if (facts) recorder.facts.set(name, facts);
    if (run) driver.runs.set(name, run);
    // A timer is known by its delay, since the state that has it may have another name in this release.
    const pending = (actor.getSnapshot() as { _nodes: AnyStateNode[] })._nodes.flatMap(({ after }) => after);
    for (const timer of timers) {
      const id = pending.find(({ delay }) => delay === timer.delay)?.eventType;
      if (id) tree.scheduler.arm(actor, { ...timer, id });
    }
  }
}

function snapshotOf(value: StateValue, context: object, children: object = {}): Snapshot<unknown> {
  const snapshot = { status: 'active', output: undefined, error: undefined } as const;
  return Object.assign({ value, context, children, historyValue: {} }, snapshot);
}

/** Each region is kept if this release's chart has it. If the lifecycle is not, SubState finds the nearest state. */
export function placeInChart(
  { state, subState }: Pick<SavedUnit, 'state' | 'subState'>,
  machine: AnyStateMachine = serviceMachine,
): StateValue {
  const regions = Object.entries(machine.root.states).map(([key, region]): [string, StateValue] => {
    const value = typeof state === 'string' ? undefined : state[key];
    if (value !== undefined && hasState(region, value)) return [key, value];
    const found = key === 'lifecycle' ? findSubState(region, subState) : initialValue(region);
    if (found === undefined) throw new UserError(`this release has no state ${subState}`);
    return [key, found];
  });
  return Object.fromEntries(regions);
}

function hasState(node: AnyStateNode, value: StateValue): boolean {
  if (typeof value === 'string') return node.states[value]?.type === 'atomic';
  return Object.entries(value).every(([key, inner = '']) => node.states[key] && hasState(node.states[key], inner));
}

function initialValue(node: AnyStateNode): StateValue {
  const [child] = node.initial.target;
  return child && child.type !== 'atomic' ? { [child.key]: initialValue(child) } : (child?.key ?? {});
}

function findSubState(node: AnyStateNode, subState: string): StateValue | undefined {
  for (const [key, child] of Object.entries(node.states).reverse()) {
    const matches = (child.meta as StateNames | undefined)?.subState === subState;
    if (matches && child.type === 'atomic') return key;
    const inner = matches ? initialValue(child) : findSubState(child, subState);
    if (inner !== undefined) return { [key]: inner };
  }
  return undefined;
}
