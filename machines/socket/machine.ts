import { setup } from 'xstate';
import * as activator from '../unit/activator.ts';
import type { StateNames, UnitResult } from '../unit/protocol.ts';
import * as actions from './actions.ts';
import type { SocketConfig } from './config.ts';
import type { SocketContext, SocketEffect, SocketEvent } from './context.ts';

const { report, triggerLimitHit, triggerLimitInterval } = activator;
const closeFor = (result: UnitResult) => ({ target: '#closing', actions: activator.fail(result) }) as const;
const interruptions = {
  stop: '#closing',
  'keeper.lost': closeFor('resources'),
  'listener.failed': closeFor('resources'),
} as const;

/** Holds sockets open, and starts a service when one is used: one for all connections, or one for each. */
export const socketMachine = setup({
  types: {
    context: {} as SocketContext,
    input: {} as activator.ActivatorInput<SocketConfig>,
    events: {} as SocketEvent,
    emitted: {} as SocketEffect,
    meta: {} as StateNames,
  },
  actions: { ...activator.activatorActions<SocketContext, SocketEvent, SocketEffect>(), ...actions },
  guards: {
    ...activator.activatorGuards,
    triggerLimitHit,
    moreToOpen: ({ context, event }) =>
      event.type === 'listener.opened' && context.pending.length + event.more.length > 1,
    tooManyConnections: ({ context: { connections, config }, event }) => {
      const host = event.type === 'connection.accepted' ? event.peer?.host : undefined;
      const fromSource = host === undefined ? 0 : connections.filter(({ peer }) => peer?.host === host).length;
      return connections.length >= config.maxConnections || fromSource >= (config.maxConnectionsPerSource || Infinity);
    },
  },
  delays: { triggerLimitInterval },
}).createMachine({
  id: 'socket',
  context: ({ input }) => ({
    ...activator.activatorContext(input),
    pending: [],
    held: [],
    connections: [],
    accepted: 0,
    refused: 0,
  }),
  type: 'parallel',
  states: {
    lifecycle: {
      initial: 'inactive',
      states: {
        inactive: activator.inactive,
        activating: {
          id: 'starting',
          meta: { activeState: 'activating', subState: 'start-pre' },
          entry: ['queueListeners', report('activating'), 'openNext'],
          on: {
            ...interruptions,
            'listener.opened': [
              { guard: 'moreToOpen', actions: ['holdListener', 'openNext'] },
              { target: 'active', actions: 'holdListener' },
            ],
          },
        },
        active: {
          meta: { activeState: 'active' },
          entry: report('active'),
          initial: 'listening',
          on: interruptions,
          states: {
            listening: {
              meta: { subState: 'listening' },
              entry: 'awaitTraffic',
              on: {
                'listener.readable': [
                  { guard: 'triggerLimitHit', ...closeFor('trigger-limit-hit') },
                  { target: 'running', actions: ['countTrigger', 'fire'] },
                ],
                'triggered.changed': { guard: 'unitBusy', target: 'running' },
                'connection.accepted': [
                  { guard: 'tooManyConnections', actions: ['refuseConnection', 'awaitTraffic'] },
                  {
                    guard: 'triggerLimitHit',
                    target: '#closing',
                    actions: ['closeLatecomer', activator.fail('trigger-limit-hit')],
                  },
                  { actions: ['countTrigger', 'serveConnection', 'awaitTraffic'] },
                ],
                'connection.ended': { actions: 'dropConnection' },
              },
            },
            running: {
              description: 'The service has the sockets. Connections wait in them while it restarts.',
              meta: { subState: 'running' },
              on: {
                'triggered.changed': [
                  { guard: 'unitHitStartLimit', ...closeFor('service-start-limit-hit') },
                  { guard: 'unitAtRest', target: 'listening' },
                ],
                'trigger.refused': closeFor('resources'),
              },
            },
          },
        },
        closing: {
          id: 'closing',
          meta: { activeState: 'deactivating', subState: 'stop-post' },
          entry: [report('deactivating'), 'closeAll'],
          on: {
            'listener.opened': { actions: 'closeLatecomer' },
            'connection.accepted': { actions: 'closeLatecomer' },
            'listeners.closed': [{ guard: 'hasFailed', target: '#failed' }, { target: '#dead' }],
          },
        },
      },
    },
    triggerLimit: activator.triggerLimit,
  },
});
