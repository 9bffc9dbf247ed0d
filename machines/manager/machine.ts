import { setup } from 'xstate';
import { pathMachine } from '../path/machine.ts';
import { serviceMachine } from '../service/machine.ts';
import { socketMachine } from '../socket/machine.ts';
import { targetMachine } from '../target/machine.ts';
import { timerMachine } from '../timer/machine.ts';
import type { EndAction } from '../unit/definition.ts';
import * as actions from './actions.ts';
import { initialContext, type ManagerContext, type ManagerEvent, type ManagerInput } from './context.ts';
import type { ManagerEffect } from './effects.ts';

interface Args {
  readonly context: ManagerContext;
  readonly event: ManagerEvent;
}

const base = setup({
  types: {
    context: {} as ManagerContext,
    input: {} as ManagerInput,
    events: {} as ManagerEvent,
    emitted: {} as ManagerEffect,
  },
  actors: {
    service: serviceMachine,
    target: targetMachine,
    socket: socketMachine,
    timer: timerMachine,
    path: pathMachine,
  },
  actions: { ...actions },
  guards: {
    noJobs: ({ context }: Args) => context.jobs.size === 0,
    hasJobs: ({ context }: Args) => context.jobs.size > 0,
    urgencyIs: ({ event }: Args, { urgency }: Pick<EndAction, 'urgency'>) =>
      event.type === 'shutdown' && event.ending.urgency === urgency,
  },
  delays: {
    shutdownTimeout: ({ context }: Args) => context.shutdownTimeout,
    leftoverGrace: 5000,
    correctionWindow: 10_000,
  },
});

/** All of an event's actors are spawned in one `assign`, because each separate spawn copies `children`. */
const spawnUnits = base.assign(({ context, event, spawn }) => {
  const crashed = 'actorId' in event ? context.units.get(event.actorId) : undefined;
  const added = event.type === 'units.loaded' ? event.definitions.filter(({ name }) => !context.units.has(name)) : [];
  for (const { name, service, activator: config } of crashed ? [crashed] : added) {
    const input = { name, crashed: crashed !== undefined };
    if (service) spawn('service', { id: name, input: { ...input, config: service } });
    else if (config?.kind === 'socket') spawn('socket', { id: name, input: { ...input, config } });
    else if (config?.kind === 'timer') spawn('timer', { id: name, input: { ...input, config } });
    else if (config?.kind === 'path') spawn('path', { id: name, input: { ...input, config } });
    else spawn('target', { id: name, input: { name } });
  }
  return {};
});

const whenUrgent = [
  {
    guard: { type: 'urgencyIs', params: { urgency: 'immediate' } },
    target: '#stopped',
    actions: ['recordEnding', 'abandonUnits'],
  },
  {
    guard: { type: 'urgencyIs', params: { urgency: 'forced' } },
    target: '#sweeping',
    actions: ['recordEnding', 'abandonUnits'],
  },
] as const;

const giveUp = { target: '#stopped', actions: ['warnOfForce', 'abandonUnits'] } as const;

/** The root of the actor tree. It spawns one actor for each unit, and tells them when to start and stop. */
export const managerMachine = base.extend({ actions: { spawnUnits } }).createMachine({
  id: 'manager',
  context: initialContext,
  type: 'parallel',
  states: {
    lifecycle: {
      initial: 'up',
      on: {
        'units.loaded': [
          { guard: 'hasJobs', actions: ['spawnUnits', 'storeDefinitions', 'reconsiderJobs'] },
          { actions: ['spawnUnits', 'storeDefinitions'] },
        ],
        'units.resetFailed': { actions: 'resetFailed' },
        'jobs.request': { actions: 'queueJobs' },
        'jobs.cancel': { actions: 'cancelJobs' },
        'conditions.checked': { actions: 'actOnConditions' },
        'trigger.fired': { actions: 'queueTriggered' },
        'clock.set': { actions: 'tellTimers' },
        'unit.reported': { actions: 'recordReport' },
        'xstate.error.actor.*': { actions: ['spawnUnits', 'recordCrash'] },
      },
      states: {
        up: {
          initial: 'initializing',
          on: {
            'units.collect': { actions: 'unloadGarbage' },
            shutdown: [...whenUrgent, { target: 'stopping', actions: 'recordEnding' }],
          },
          states: {
            initializing: { on: { boot: { target: 'starting', actions: 'queueJobs' } } },
            starting: { always: { guard: 'noJobs', target: 'running' } },
            running: {},
          },
        },
        stopping: {
          description: 'Stops every unit, in the reverse of the order in which they start.',
          entry: 'stopEverything',
          always: { guard: 'noJobs', target: 'sweeping' },
          after: { shutdownTimeout: giveUp },
          on: { shutdown: whenUrgent, 'shutdown.force': giveUp },
        },
        sweeping: {
          id: 'sweeping',
          description: 'Gives whatever still runs a moment to end on SIGTERM.',
          entry: 'terminateLeftovers',
          after: { leftoverGrace: 'stopped' },
          on: { 'leftovers.gone': 'stopped', 'shutdown.force': 'stopped' },
        },
        stopped: { id: 'stopped', description: 'The daemon exits, and the keepers kill all that is left.' },
      },
    },
    corrections: {
      description: 'Limits how often Upholds=, BindsTo= and StopWhenUnneeded= may act on one unit.',
      initial: 'clear',
      states: {
        clear: { on: { 'correction.made': 'counting' } },
        counting: { after: { correctionWindow: { target: 'clear', actions: 'retryCorrections' } } },
      },
    },
  },
});
