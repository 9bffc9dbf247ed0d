import type { Step } from '../config.ts';
import type { KillKind } from '../kill-plan.ts';
import type { ServiceResult } from '../outcome.ts';

/** Short ways to write the parameterised actions. Each returns plain data. */
export const run = (step: Step) => ({ type: 'runCommand', params: { step } }) as const;
export const kill = (kind: KillKind) => ({ type: 'kill', params: { kind } }) as const;
export const fail = (result: ServiceResult) => ({ type: 'fail', params: { result } }) as const;

/** Enters a step's state again for its next command, which restarts the state's timer: each command has the full time. */
export const nextCommand = (target: string) =>
  ({ guard: 'moreCommands', target, reenter: true, actions: 'selectNextCommand' }) as const;

export const release = { type: 'releaseResources', params: { restarting: false } } as const;

/** The answer to `start`, in the states that allow one. */
export const refuseStart = [
  {
    guard: 'startLimitHit',
    target: '#failed',
    reenter: true,
    actions: [fail('start-limit-hit'), 'recordStopReason', release],
  },
  {
    guard: 'leftoversBlockStart',
    target: '#failed',
    reenter: true,
    actions: ['clearFailure', fail('resources'), 'recordStopReason', release],
  },
] as const;
