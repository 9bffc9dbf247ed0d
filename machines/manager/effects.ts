import type { Condition, EndAction } from '../unit/definition.ts';
import type { Job, JobResult, Refusal } from './job.ts';

/** How the manager is to end. */
export interface Ending extends EndAction {
  readonly status: number;
  readonly argument: string;
  readonly cause: string;
}

/** A request's job id, null if it needed none, or why it was refused. */
export type Answer = { readonly job: number | null } | Refusal;

export type ManagerEffect =
  | { type: 'answered'; answers: readonly Answer[] }
  | { type: 'jobFinished'; job: Job; result: JobResult; culprit: string | null }
  | { type: 'checkConditions'; job: Job; conditions: readonly Condition[] }
  | { type: 'warn'; unit: string | null; message: string }
  /** Whatever runs although its unit has stopped is to get SIGTERM. `leftovers.gone` says when none remains. */
  | { type: 'terminateLeftovers' };
