import { setup } from 'xstate';
import { actionBuilder } from '../unit/action.ts';
import * as activator from '../unit/activator.ts';
import type { StateNames } from '../unit/protocol.ts';
import type { PathConfig, WatchedPath } from './config.ts';

export type PathContext = activator.ActivatorContext<PathConfig>;
export type PathEvent =
  | activator.ActivatorEvent
  /** `found` is the watched path, or the first match if that is a pattern. */
  | { type: 'path.matched'; watched: WatchedPath; found: string }
  | { type: 'path.unwatchable'; problem: string };
/** `watch` is answered without waiting for a change if a path already is as its test asks. */
export type PathEffect = { type: 'watch' | 'unwatch' };

const { fail, report, triggerLimitHit, triggerLimitInterval } = activator;
const action = actionBuilder<PathContext, PathEvent, PathEffect>();

/** Starts a unit when a path appears or changes. */
export const pathMachine = setup({
  types: {
    context: {} as PathContext,
    input: {} as activator.ActivatorInput<PathConfig>,
    events: {} as PathEvent,
    emitted: {} as PathEffect,
    meta: {} as StateNames,
  },
  actions: {
    ...activator.activatorActions<PathContext, PathEvent, PathEffect>(),
    watch: action(({ enqueue }) => enqueue.emit({ type: 'watch' })),
    unwatch: action(({ enqueue }) => enqueue.emit({ type: 'unwatch' })),
  },
  guards: { ...activator.activatorGuards, triggerLimitHit },
  delays: { triggerLimitInterval },
}).createMachine({
  id: 'path',
  context: ({ input }) => activator.activatorContext(input),
  type: 'parallel',
  states: {
    lifecycle: {
      initial: 'inactive',
      states: {
        inactive: activator.inactive,
        active: {
          id: 'starting',
          meta: { activeState: 'active' },
          entry: report('active'),
          initial: 'waiting',
          on: { stop: '#dead' },
          states: {
            waiting: {
              meta: { subState: 'waiting' },
              entry: 'watch',
              exit: 'unwatch',
              on: {
                'path.matched': [
                  { guard: 'triggerLimitHit', target: '#failed', actions: fail('trigger-limit-hit') },
                  { target: 'running', actions: ['countTrigger', 'fire'] },
                ],
                'path.unwatchable': { target: '#failed', actions: fail('resources') },
                'triggered.changed': { guard: 'unitBusy', target: 'running' },
              },
            },
            running: {
              meta: { subState: 'running' },
              on: {
                'triggered.changed': [
                  { guard: 'unitHitStartLimit', target: '#failed', actions: fail('unit-start-limit-hit') },
                  { guard: 'unitAtRest', target: 'waiting' },
                ],
                'trigger.refused': { target: '#failed', actions: fail('resources') },
              },
            },
          },
        },
      },
    },
    triggerLimit: activator.triggerLimit,
  },
});
