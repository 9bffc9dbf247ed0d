import { initialContext } from './context.ts';
import { service } from './setup.ts';
import { activating } from './states/activating.ts';
import { active } from './states/active.ts';
import { concluding } from './states/concluding.ts';
import { deactivating } from './states/deactivating.ts';
import { health } from './states/health.ts';
import { autoRestart, inactive } from './states/inactive.ts';
import { hook, idleGate, startLimit, watchdog } from './states/regions.ts';
import { fail } from './states/shorthand.ts';

/**
 * Decides everything that happens to a service.
 *
 * News of a process is recorded here at the top, the same way in every state. Recording raises a second event,
 * such as `main.ended` after `main.exited`, and that is the one to which the states respond.
 */
export const serviceMachine = service.createMachine({
  id: 'service',
  context: initialContext,
  type: 'parallel',
  states: {
    lifecycle: {
      initial: 'inactive',
      on: {
        'main.started': { actions: 'recordPid' },
        'control.started': { actions: 'recordPid' },
        // A daemon may hand over to a successor, if it names that one in its PID file before it exits.
        'main.exited': [{ guard: 'mainFound', actions: 'adoptMain' }, { actions: 'recordMainExit' }],
        'control.exited': [{ guard: 'shouldRetry', actions: 'awaitRetry' }, { actions: 'recordControlExit' }],
        'tree.emptied': { actions: 'recordEmptyTree' },
        notified: [
          { guard: 'notifyAllowed', actions: ['updateStore', 'dispatchNotification'] },
          { actions: 'refuseNotification' },
        ],
        'notify.extendTimeout': { actions: 'extendTimeouts' },
        'descriptor.hungUp': { actions: 'forgetDescriptor' },
        'keeper.lost': { target: '#stopPost', actions: ['recordLostKeeper', fail('resources')] },
        resetFailed: { actions: ['clearFailure', 'resetRestarts'] },
      },
      states: { inactive, activating, active, deactivating, concluding, autoRestart },
    },
    watchdog,
    startLimit,
    idleGate,
    hook,
    health,
  },
});
