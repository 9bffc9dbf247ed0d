import type { JobMode } from '../unit/definition.ts';
import type { Trigger } from '../unit/protocol.ts';
import type { Graph } from './graph.ts';

export type JobType = 'start' | 'verify-active' | 'stop' | 'restart' | 'reload';

/** These become one of the plain types, or no job at all, according to the unit's state. */
export type RequestType = JobType | 'try-restart' | 'try-reload' | 'reload-or-restart' | 'try-reload-or-restart';

export type JobResult = 'done' | 'failed' | 'canceled' | 'dependency' | 'skipped' | 'assert' | 'invalid';

export interface JobRequest {
  readonly unit: string;
  readonly type: RequestType;
  readonly mode: JobMode;
  /** `manual` requests are subject to RefuseManual*=. An `auto-restart` may go on with the definition it had. */
  readonly origin: 'manual' | 'manager' | 'auto-restart';
  readonly trigger?: Trigger;
}

/** A unit has at most one job. */
export interface Job {
  readonly id: number;
  readonly unit: string;
  readonly type: JobType;
  readonly state: 'waiting' | 'checking' | 'running';
  /** A unit whose job must finish first. Only when that one does is this job looked at again. */
  readonly blockedBy: string | null;
  readonly irreversible: boolean;
  readonly ignoreOrder: boolean;
  readonly trigger: Trigger | null;
}

export interface Refusal {
  readonly reason:
    'not-found' | 'unusable' | 'not-applicable' | 'manual' | 'cycle' | 'conflict' | 'destructive' | 'shutting-down';
  readonly message: string;
}

export function conflicts(a: JobType, b: JobType): boolean {
  return (a === 'stop') !== (b === 'stop');
}

/** The one job that does the work of two that do not conflict. */
export function mergeTypes(a: JobType, b: JobType, unitIsUp: boolean): JobType {
  const strongestFirst: JobType[] = unitIsUp ? ['restart', 'reload', 'start'] : ['restart', 'start', 'reload'];
  return strongestFirst.find((type) => type === a || type === b) ?? a;
}

type Ordered = Pick<Job, 'type' | 'ignoreOrder'>;

/** The units whose jobs must finish before this one. Of two ordered jobs a stop goes first, and stops run backwards. */
export function* blockersOf(
  unit: string,
  graph: Graph,
  jobOf: (unit: string) => Ordered | undefined,
): Generator<string, undefined> {
  const stops = (job: Ordered | undefined): boolean => job?.type === 'stop' || job?.type === 'restart';
  const job = jobOf(unit);
  if (!job || job.ignoreOrder) return;
  for (const later of graph.related(unit, 'Before')) if (stops(jobOf(later))) yield later;
  if (stops(job)) return;
  for (const earlier of graph.related(unit, 'After')) if (jobOf(earlier)) yield earlier;
}
