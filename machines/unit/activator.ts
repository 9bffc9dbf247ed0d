// What the socket, timer and path charts have in common.
import type { EventObject } from 'xstate';
import { actionBuilder } from './action.ts';
import {
  findManager,
  type ActiveState,
  type TriggeredNews,
  type TriggerFired,
  type UnitOrder,
  type UnitReported,
  type UnitResult,
} from './protocol.ts';

export interface TriggerLimit {
  readonly triggerLimitInterval: number;
  readonly triggerLimitBurst: number;
}

export interface ActivatorContext<Config> {
  readonly name: string;
  readonly config: Config;
  readonly result: UnitResult;
  readonly triggersInWindow: number;
}

export interface ActivatorInput<Config> {
  readonly name: string;
  readonly config: Config;
  /** This actor replaces one that threw an exception. */
  readonly crashed?: boolean;
}

export type ActivatorEvent = UnitOrder | TriggeredNews | { type: 'trigger.counted' };

export function activatorContext<Config>({ name, config, crashed }: ActivatorInput<Config>): ActivatorContext<Config> {
  return { name, config, result: crashed ? 'resources' : 'success', triggersInWindow: 0 };
}

export const report = (state: ActiveState) => ({ type: 'report', params: { state } }) as const;
export const fail = (result: UnitResult) => ({ type: 'fail', params: { result } }) as const;

export function activatorActions<
  Context extends ActivatorContext<{ kind: string; unit: string | null }>,
  Event extends EventObject,
  Effect extends EventObject,
>() {
  const action = actionBuilder<Context, Event, Effect>();
  const update = (changes: Partial<ActivatorContext<unknown>>) => () => changes as Partial<Context>;
  return {
    report: action<{ state: ActiveState }>(({ context, event, system, enqueue }, { state }) => {
      const manager = findManager(system);
      const news: UnitReported = {
        type: 'unit.reported',
        unit: context.name,
        report: { state, result: context.result, exit: null },
      };
      if (manager && event.type !== 'xstate.init') enqueue.sendTo(manager, news);
    }),
    begin: action(({ context, event, enqueue }) => {
      enqueue.assign(update({ config: 'activator' in event ? event.activator : context.config, result: 'success' }));
    }),
    fail: action<{ result: UnitResult }>(({ enqueue }, { result }) => enqueue.assign(update({ result }))),
    fire: action(({ context: { name, config }, event, system, enqueue }) => {
      const manager = findManager(system);
      if (!manager || !config.unit) return;
      const path = 'found' in event ? String(event.found) : undefined;
      const trigger = config.kind === 'socket' ? undefined : { unit: name, path };
      enqueue.sendTo(manager, {
        type: 'trigger.fired',
        activator: name,
        unit: config.unit,
        trigger,
      } satisfies TriggerFired);
    }),
    countTrigger: action(({ context, enqueue }) => {
      enqueue.assign(update({ triggersInWindow: context.triggersInWindow + 1 }));
      enqueue.raise({ type: 'trigger.counted' } as Event);
    }),
    resetTriggers: action(({ enqueue }) => enqueue.assign(update({ triggersInWindow: 0 }))),
  };
}

interface Args {
  readonly context: ActivatorContext<unknown>;
  readonly event: EventObject;
}

export const activatorGuards = {
  hasFailed: ({ context }: Args): boolean => context.result !== 'success',
  unitBusy: ({ event }: Args): boolean => 'busy' in event && event.busy === true,
  unitAtRest: ({ event }: Args): boolean => 'busy' in event && event.busy === false,
  unitHitStartLimit: ({ event }: Args): boolean => 'startLimitHit' in event && event.startLimitHit === true,
};

export function triggerLimitHit({
  context: { config, triggersInWindow },
}: {
  context: ActivatorContext<TriggerLimit>;
}): boolean {
  return (
    config.triggerLimitInterval > 0 && config.triggerLimitBurst > 0 && triggersInWindow >= config.triggerLimitBurst
  );
}

export const triggerLimitInterval = ({ context }: { context: ActivatorContext<TriggerLimit> }): number =>
  context.config.triggerLimitInterval;

/** The states at rest. `start` leads to the state with the id `starting`. */
export const inactive = {
  initial: 'created',
  on: { start: { target: '#starting', actions: 'begin' } },
  states: {
    created: { always: [{ guard: 'hasFailed', target: 'failed' }, { target: 'dead' }] },
    dead: { id: 'dead', meta: { activeState: 'inactive', subState: 'dead' }, entry: report('inactive') },
    failed: {
      id: 'failed',
      meta: { activeState: 'failed', subState: 'failed' },
      entry: report('failed'),
      on: { resetFailed: { target: 'dead', actions: fail('success') } },
    },
  },
} as const;

/** A region. The window of TriggerLimitIntervalSec= opens with a trigger, and is not moved by later ones. */
export const triggerLimit = {
  initial: 'clear',
  states: {
    clear: { on: { 'trigger.counted': 'counting' } },
    counting: { exit: 'resetTriggers', after: { triggerLimitInterval: 'clear' } },
  },
} as const;
