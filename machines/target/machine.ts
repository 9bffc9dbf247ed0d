import { setup } from 'xstate';
import { actionBuilder } from '../unit/action.ts';
import { findManager, type ActiveState, type StateNames, type UnitOrder, type UnitReported } from '../unit/protocol.ts';

interface TargetContext {
  readonly name: string;
}

const action = actionBuilder<TargetContext, UnitOrder, never>();

const report = action<{ state: ActiveState }>(({ context, system, enqueue }, { state }) => {
  const manager = findManager(system);
  const event: UnitReported = {
    type: 'unit.reported',
    unit: context.name,
    report: { state, result: 'success', exit: null },
  };
  if (manager) enqueue.sendTo(manager, event);
});

/** A target runs nothing. It gives a name to a group of units, and a point in the order to wait for. */
export const targetMachine = setup({
  types: { context: {} as TargetContext, input: {} as TargetContext, events: {} as UnitOrder, meta: {} as StateNames },
  actions: { report },
}).createMachine({
  id: 'target',
  context: ({ input }) => input,
  initial: 'dead',
  states: {
    dead: {
      meta: { activeState: 'inactive', subState: 'dead' },
      on: { start: { target: 'active', actions: { type: 'report', params: { state: 'active' } } } },
    },
    active: {
      meta: { activeState: 'active', subState: 'active' },
      on: { stop: { target: 'dead', actions: { type: 'report', params: { state: 'inactive' } } } },
    },
  },
});
