import { assertEvent, setup } from 'xstate';
import { actionBuilder } from '../unit/action.ts';
import * as activator from '../unit/activator.ts';
import type { StateNames } from '../unit/protocol.ts';
import type { Schedule, TimerConfig } from './config.ts';

/** The next time that a schedule calls for. */
export interface Elapse {
  /** Milliseconds from when it was worked out. */
  readonly wait: number;
  /** Milliseconds since 1970. */
  readonly at: number;
  readonly schedule: Schedule;
}

export interface TimerContext extends activator.ActivatorContext<TimerConfig> {
  readonly next: Elapse | null;
}

export type TimerEvent =
  activator.ActivatorEvent | { type: 'elapse.found'; next: Elapse | null } | { type: 'clock.set' };
/** The chart has no clock and no time zone, so it asks for the next elapse, and says when one has come. */
export type TimerEffect = { type: 'findElapse' } | { type: 'recordElapse'; planned: Elapse | null };

const { fail, report } = activator;
const action = actionBuilder<TimerContext, TimerEvent, TimerEffect>();
const elapse = { target: 'running', actions: ['recordElapse', 'fire'] } as const;
const reschedule = {
  'triggered.changed': 'scheduling',
  'clock.set': [{ guard: 'firesOnClockChange', ...elapse }, { target: 'scheduling' }],
} as const;

/** Starts a unit at a time of the calendar, or some time after something else. */
export const timerMachine = setup({
  types: {
    context: {} as TimerContext,
    input: {} as activator.ActivatorInput<TimerConfig>,
    events: {} as TimerEvent,
    emitted: {} as TimerEffect,
    meta: {} as StateNames,
  },
  actions: {
    ...activator.activatorActions<TimerContext, TimerEvent, TimerEffect>(),
    findElapse: action(({ enqueue }) => enqueue.emit({ type: 'findElapse' })),
    storeElapse: action(({ event, enqueue }) => {
      assertEvent(event, 'elapse.found');
      enqueue.assign({ next: event.next });
    }),
    forgetElapse: action(({ enqueue }) => enqueue.assign({ next: null })),
    recordElapse: action(({ context, event, enqueue }) => {
      enqueue.emit({ type: 'recordElapse', planned: event.type === 'clock.set' ? null : context.next });
    }),
  },
  guards: {
    ...activator.activatorGuards,
    willElapse: ({ event }) => event.type === 'elapse.found' && event.next !== null,
    remains: ({ context: { config } }) =>
      config.remainAfterElapse ||
      config.onClockChange ||
      config.schedules.some(({ base }) => base.startsWith('OnUnit')),
    firesOnClockChange: ({ context }) => context.config.onClockChange,
  },
  delays: { nextElapse: ({ context }) => context.next?.wait ?? Infinity },
}).createMachine({
  id: 'timer',
  context: ({ input }) => ({ ...activator.activatorContext(input), next: null }),
  initial: 'inactive',
  states: {
    inactive: activator.inactive,
    active: {
      id: 'starting',
      meta: { activeState: 'active', subState: 'waiting' },
      entry: report('active'),
      exit: 'forgetElapse',
      initial: 'scheduling',
      on: { stop: '#dead' },
      states: {
        scheduling: {
          entry: ['forgetElapse', 'findElapse'],
          on: {
            'elapse.found': [
              { guard: 'willElapse', target: 'waiting', actions: 'storeElapse' },
              { guard: 'remains', target: 'elapsed' },
              { target: '#dead' },
            ],
          },
        },
        waiting: { after: { nextElapse: elapse }, on: reschedule },
        running: {
          meta: { subState: 'running' },
          entry: 'forgetElapse',
          on: {
            'triggered.changed': { guard: 'unitAtRest', target: 'scheduling' },
            'trigger.refused': { target: '#failed', actions: fail('resources') },
          },
        },
        elapsed: { meta: { subState: 'elapsed' }, on: reschedule },
      },
    },
  },
});
