import { Map as ImmutableMap } from 'immutable';
import type { UnitDefinition } from '../unit/definition.ts';
import type { TriggerFired, UnitReported } from '../unit/protocol.ts';
import type { Ending } from './effects.ts';
import type { JobRequest } from './job.ts';
import type { World } from './world.ts';

export interface ManagerInput {
  /** The unit whose end is the manager's end. */
  readonly exitWith: string | null;
  readonly shutdownTimeout: number;
}

export interface ManagerContext extends World, ManagerInput {
  readonly lastJobId: number;
  /** How often, in the present window, the manager has corrected each unit of its own accord. */
  readonly corrections: ImmutableMap<string, number>;
  readonly ending: Ending | null;
}

export type ManagerEvent =
  | UnitReported
  | TriggerFired
  | { type: 'clock.set' }
  /** New units, and new definitions of known ones. Every unit that a loaded one names must be loaded too. */
  | { type: 'units.loaded'; definitions: readonly UnitDefinition[] }
  /** These may be out of use now. `pinned` are in use in a way that the manager cannot see. */
  | { type: 'units.collect'; suspects: readonly string[]; pinned: Pick<ReadonlySet<string>, 'has'> }
  | { type: 'units.resetFailed'; units: readonly string[] }
  /** The requests are all queued before any of them runs, so that they run in order. */
  | { type: 'boot' | 'jobs.request'; requests: readonly JobRequest[] }
  | { type: 'jobs.cancel'; ids: readonly number[] }
  | { type: 'conditions.checked'; unit: string; job: number; verdict: 'met' | 'unmet' | 'assertion-failed' }
  | { type: 'shutdown'; ending: Ending }
  | { type: 'shutdown.force' }
  | { type: 'leftovers.gone' }
  | { type: 'correction.made' }
  | { type: 'xstate.error.actor.*'; actorId: string; error: unknown };

export function initialContext({ input }: { input: ManagerInput }): ManagerContext {
  return {
    ...input,
    units: ImmutableMap(),
    reports: ImmutableMap(),
    jobs: ImmutableMap(),
    lastJobId: 0,
    corrections: ImmutableMap(),
    ending: null,
  };
}
