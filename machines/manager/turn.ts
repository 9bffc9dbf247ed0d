import type { TriggerFired, UnitReport } from '../unit/protocol.ts';
import {
  affectedBy,
  correctionFor,
  endingFor,
  exitStatusOf,
  handlersOf,
  newsForActivators,
  triggeredBy,
} from './consequences.ts';
import type { ManagerContext } from './context.ts';
import { describeCycle, findCycle } from './cycles.ts';
import type { Answer, Ending } from './effects.ts';
import { JobQueue } from './job-queue.ts';
import { blockersOf, type JobRequest } from './job.ts';
import { planJobs } from './plan.ts';
import { isAtRest } from './world.ts';

/** Two units can undo each other's corrections for ever. Each gets this many in one window of `correctionWindow`. */
const CORRECTION_BURST = 16;

/** The manager's answer to one event: a job queue, together with the rules that put jobs into it. */
export class Turn {
  readonly queue: JobQueue;
  corrections: ManagerContext['corrections'];
  /** Set if this turn has found a reason for the manager to end. */
  ending: Ending | null = null;
  readonly #context: ManagerContext;
  readonly #changed = new Set<string>();

  constructor(context: ManagerContext) {
    this.queue = new JobQueue(context);
    this.corrections = context.corrections;
    this.#context = context;
  }

  request(request: JobRequest): Answer {
    const { queue } = this;
    if ((this.ending ?? this.#context.ending) && request.type !== 'stop') {
      return { reason: 'shutting-down', message: 'The daemon is shutting down.' };
    }
    const plan = planJobs(queue, request);
    if ('reason' in plan) return plan;
    for (const message of plan.warnings) this.#warn(request.unit, message);
    if (request.mode === 'isolate' || request.mode === 'flush') {
      this.cancel((job) => !plan.jobs.has(job.unit));
    }
    for (const [unit, type] of plan.jobs) {
      const isAnchor = unit === request.unit;
      queue.install(unit, type, {
        irreversible: request.mode === 'replace-irreversibly',
        ignoreOrder: isAnchor && request.mode === 'ignore-dependencies',
        trigger: (isAnchor && request.trigger) || null,
      });
    }
    return { job: (plan.jobs.has(request.unit) && queue.jobs.get(request.unit)?.id) || null };
  }

  /** Withdraws jobs. What a unit has already been told to do goes on. */
  cancel(matches: (job: { id: number; unit: string }) => boolean): void {
    for (const job of this.queue.jobs.values()) {
      if (matches(job) && !job.irreversible && this.queue.jobs.has(job.unit)) this.queue.finish(job, 'canceled');
    }
  }

  record(unit: string, after: UnitReport): void {
    const { queue } = this;
    const definition = queue.units.get(unit);
    if (!definition) return;
    const before = queue.reports.get(unit);
    const change = { unit, before, after, requested: queue.record(unit, after) };
    this.#changed.add(unit);
    if (!this.#context.ending) this.ending ??= endingFor(definition, change);
    for (const request of triggeredBy(queue, change)) {
      const isWanted = request.origin !== 'auto-restart' || queue.jobs.get(unit)?.type !== 'stop';
      const accepted = isWanted && this.#requestOrWarn(request);
      if (request.origin === 'auto-restart' && !accepted)
        queue.orders.push({ unit, order: { type: 'restart.refused' } });
    }
  }

  /** An activator that is itself about to stop is simply not answered. */
  trigger({ activator, unit, trigger }: TriggerFired): void {
    if (this.queue.jobs.get(activator)?.type === 'stop') return;
    const answer = this.request({ unit, type: 'start', mode: 'replace', origin: 'manager', trigger });
    if (!('reason' in answer) || answer.reason === 'shutting-down') return;
    this.queue.orders.push({ unit: activator, order: { type: 'trigger.refused', problem: answer.message } });
  }

  /** Queues a stop for everything that runs or was going to. Nothing can refuse it, not even a cycle. */
  stopEverything(): void {
    const { queue } = this;
    const options = { irreversible: true, ignoreOrder: false, trigger: null };
    for (const unit of queue.units.keys()) if (!isAtRest(queue, unit)) queue.install(unit, 'stop', options);
    this.breakCycles();
  }

  /** Lets go of the order at one point of each cycle among the queued jobs. */
  breakCycles(): void {
    const { queue } = this;
    const blockers = (unit: string): Iterator<string> => blockersOf(unit, queue.graph, (name) => queue.jobs.get(name));
    for (;;) {
      const cycle = findCycle(queue.jobs.keys(), blockers);
      const job = cycle && queue.jobs.get(cycle[0] ?? '');
      if (!job) return;
      this.#warn(job.unit, `These units wait for each other: ${describeCycle(cycle)}. ${job.unit} goes first.`);
      queue.install(job.unit, job.type, { ...job, ignoreOrder: true });
    }
  }

  reconsider(units: Iterable<string>): void {
    for (const unit of units) this.#changed.add(unit);
  }

  /** Runs what can run, and follows each consequence until there is none left. */
  settle(): void {
    const { queue } = this;
    let seen = 0;
    const everChanged = new Set<string>();
    do {
      queue.dispatch();
      for (const { job, result } of queue.finished.slice(seen)) {
        this.#changed.add(job.unit);
        if (job.unit === this.#context.exitWith) this.#endWithUnit(result !== 'done');
        if (result !== 'dependency') continue;
        const report = queue.reports.get(job.unit) ?? { result: 'success', exit: null };
        for (const request of handlersOf(queue, job.unit, 'OnFailure', report)) this.#correct(request);
      }
      seen = queue.finished.length;
      if (this.#changed.has(this.#context.exitWith ?? '')) this.#endWithUnit(false);
      const affected = new Set([...this.#changed].flatMap((unit) => affectedBy(queue, unit)));
      for (const unit of this.#changed) everChanged.add(unit);
      this.#changed.clear();
      for (const unit of affected) {
        const request = correctionFor(queue, unit);
        if (request) this.#correct(request);
      }
      queue.dispatch();
    } while (seen < queue.finished.length);
    queue.orders.push(...newsForActivators(queue, everChanged));
  }

  #endWithUnit(jobFailed: boolean): void {
    const unit = this.#context.exitWith;
    if (unit === null || this.#context.ending || !isAtRest(this.queue, unit)) return;
    const status = exitStatusOf(this.queue.reports.get(unit), jobFailed);
    this.ending ??= { kind: 'exit', urgency: 'orderly', status, argument: '', cause: `the end of ${unit}` };
  }

  #correct(request: JobRequest): void {
    const count = this.corrections.get(request.unit, 0);
    if (count > CORRECTION_BURST) return;
    this.corrections = this.corrections.set(request.unit, count + 1);
    if (count < CORRECTION_BURST) this.#requestOrWarn(request);
    else this.#warn(request.unit, `Its dependencies ask for a ${request.type} too often, so the next one must wait.`);
  }

  #requestOrWarn(request: JobRequest): boolean {
    const answer = this.request(request);
    if ('reason' in answer && answer.reason !== 'shutting-down') {
      this.#warn(request.unit, `Cannot ${request.type}: ${answer.message}`);
    }
    return !('reason' in answer);
  }

  #warn(unit: string, message: string): void {
    this.queue.effects.push({ type: 'warn', unit, message });
  }
}
