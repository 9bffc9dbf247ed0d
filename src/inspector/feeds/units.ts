import type { Supervisor } from '../../runtime/supervisor.ts';
import type { UnitView } from '../../runtime/view.ts';
import { printable } from '../../system/bytes.ts';
import type { UnitRow, UnitsMessage } from '../messages.ts';
import type { Feed } from './feed.ts';

const NAMED_NEEDS = 3;
/** DefaultDependencies= has nearly every unit require it. */
const IMPLIED = 'sysinit.target';
/** Beyond this, the changes are not kept apart, and the whole list is sent again. */
const MOST_CHANGES = 10_000;

/** A row for each unit, and then for each that changes. A unit that was unloaded stays for the sake of its history. */
export function unitsFeed(supervisor: Supervisor): Feed {
  const { history } = supervisor.engine.recorder;
  let changed: Set<string> | null = null;
  return {
    watch(wake) {
      const listener = (units: ReadonlySet<string>): void => {
        for (const unit of units) changed?.add(unit);
        if (changed && changed.size > MOST_CHANGES) changed = null;
        wake();
      };
      supervisor.events.on('changed', listener);
      return () => supervisor.events.off('changed', listener);
    },
    *take(): Generator<UnitsMessage> {
      const isComplete = changed === null;
      const names = [...(changed ?? new Set([...supervisor.loadedUnits(), ...history.units()]))];
      changed = new Set();
      const isListed = (name: string): boolean => supervisor.isLoaded(name) || history.of(name).length > 0;
      const rows = names.filter(isListed).map((name) => rowOf(supervisor.view(name)));
      yield {
        type: 'units',
        isComplete,
        rows,
        gone: names.filter((name) => !isListed(name)),
        systemState: supervisor.state,
      };
    },
  };
}

function rowOf({ name, unit, activeState, subState }: UnitView): UnitRow {
  const { Requires = [], Requisite = [], BindsTo = [], Upholds = [], Wants = [] } = unit.dependencies;
  const needs = [...new Set([...Requires, ...Requisite, ...BindsTo, ...Upholds, ...Wants])].filter(
    (other) => other !== IMPLIED,
  );
  return {
    name,
    description: printable(unit.description),
    activeState,
    subState: unit.loadState === 'loaded' || activeState !== 'inactive' ? subState : unit.loadState,
    needs: needs.slice(0, NAMED_NEEDS),
    moreNeeds: Math.max(0, needs.length - NAMED_NEEDS),
  };
}
