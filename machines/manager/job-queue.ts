import type { Map as ImmutableMap } from 'immutable';
import type { Relation } from '../unit/definition.ts';
import type { TriggeredNews, UnitOrder, UnitReport } from '../unit/protocol.ts';
import type { ManagerEffect } from './effects.ts';
import { graphOf, type Graph, type Units } from './graph.ts';
import { blockersOf, conflicts, mergeTypes, type Job, type JobResult, type JobType } from './job.ts';
import { findActivatorProblem, findMissingBinding } from './preconditions.ts';
import { activeStateOf, isDown, isUp, type World } from './world.ts';

export type JobOptions = Pick<Job, 'irreversible' | 'ignoreOrder' | 'trigger'>;

/**
 * Moves jobs along for the length of one event. It starts from a context and changes nothing outside itself:
 * what it has decided is then read from its fields.
 */
export class JobQueue implements World {
  readonly units: Units;
  reports: ImmutableMap<string, UnitReport>;
  jobs: ImmutableMap<string, Job>;
  lastJobId: number;
  readonly orders: { unit: string; order: UnitOrder | TriggeredNews }[] = [];
  readonly effects: ManagerEffect[] = [];
  readonly finished: { job: Job; result: JobResult }[] = [];
  readonly #toDispatch = new Set<string>();

  constructor({ units, reports, jobs, lastJobId }: World & { lastJobId: number }) {
    this.units = units;
    this.reports = reports;
    this.jobs = jobs;
    this.lastJobId = lastJobId;
  }

  get graph(): Graph {
    return graphOf(this.units);
  }

  /** Adds a job, or merges it into the unit's present one. A job that it contradicts is cancelled. */
  install(unit: string, type: JobType, options: JobOptions): void {
    const rival = this.jobs.get(unit);
    if (rival && conflicts(rival.type, type)) this.#remove(rival, 'canceled', null);
    const present = this.jobs.get(unit);
    if (!present) {
      this.#put({ id: ++this.lastJobId, unit, type, state: 'waiting', blockedBy: null, ...options });
    } else {
      const merged = mergeTypes(present.type, type, isUp(activeStateOf(this, unit)));
      // A reload that has begun may have read the old configuration already.
      const covered = merged === present.type && merged !== 'reload';
      const irreversible = present.irreversible || options.irreversible;
      const ignoreOrder = present.ignoreOrder || options.ignoreOrder;
      this.#put({ ...present, type: merged, state: covered ? present.state : 'waiting', irreversible, ignoreOrder });
      if (merged !== present.type) this.#unblockNeighbours(unit);
    }
    this.#toDispatch.add(unit);
  }

  finish(job: Job, result: JobResult, culprit: string | null = null): void {
    if (job.type === 'restart' && result === 'done') {
      this.#put({ ...job, type: 'start', state: 'waiting' });
      this.#toDispatch.add(job.unit);
      this.#unblockNeighbours(job.unit);
      return;
    }
    this.#remove(job, result, culprit);
    const failures = [{ job, result }];
    for (const failure of failures) {
      for (const unit of this.graph.relatedByAny(failure.job.unit, this.#spoiledBy(failure.job, failure.result))) {
        const dependant = this.jobs.get(unit);
        if (dependant?.type !== 'start' && dependant?.type !== 'verify-active') continue;
        this.#remove(dependant, 'dependency', failure.job.unit);
        failures.push({ job: dependant, result: 'dependency' });
      }
    }
  }

  /** Records a unit's report, and finishes its job if the report settles it. Returns whether a job asked for it. */
  record(unit: string, report: UnitReport): boolean {
    this.reports = this.reports.set(unit, report);
    this.#toDispatch.add(unit);
    const job = this.jobs.get(unit);
    if (!job || report.restart === 'due') return false;
    const { state } = report;
    const ended = state === 'failed' ? 'failed' : 'done';

    if (job.type === 'stop' || job.type === 'restart') {
      if (report.restart && job.type === 'stop') this.orders.push({ unit, order: { type: 'restart.refused' } });
      else if (isDown(state) && !report.restart) this.finish(job, 'done');
      else if (report.restart) this.#put({ ...job, state: 'waiting' });
      return true;
    }
    if (job.type !== 'reload' && isUp(state)) this.finish(job, 'done');
    else if (job.state !== 'running') return false;
    else if (isDown(state)) this.finish(job, ended);
    else if (state === 'active') this.finish(job, report.reloadFailed ? 'failed' : 'done');
    return state !== 'deactivating' && !isDown(state);
  }

  /** Goes on with a start whose conditions have been tested. */
  proceed(job: Job): void {
    const missing = findMissingBinding(this, job);
    if (missing) return this.finish(job, 'dependency', missing);
    const problem = findActivatorProblem(this, job.unit);
    if (problem) {
      this.effects.push({ type: 'warn', unit: job.unit, message: `Cannot start: ${problem}` });
      return this.finish(job, 'failed');
    }
    this.#put({ ...job, state: 'running' });
    const { service: config = null, activator } = this.units.get(job.unit) ?? {};
    this.orders.push({
      unit: job.unit,
      order: { type: 'start', config, trigger: job.trigger, ...(activator && { activator }) },
    });
  }

  reconsiderAll(): void {
    for (const unit of this.jobs.keys()) this.#toDispatch.add(unit);
  }

  /** Runs every job that need no longer wait. */
  dispatch(): void {
    for (const unit of this.#toDispatch) {
      this.#toDispatch.delete(unit);
      const job = this.jobs.get(unit);
      if (job?.state !== 'waiting') continue;
      // The last blocker tends to finish last, which spares a large target from being looked at after each member.
      const blockedBy = [...blockersOf(unit, this.graph, (name) => this.jobs.get(name))].at(-1) ?? null;
      if (blockedBy !== job.blockedBy) this.#put({ ...job, blockedBy });
      if (blockedBy === null) this.#run({ ...job, blockedBy });
    }
  }

  #run(job: Job): void {
    const { unit, type } = job;
    const state = activeStateOf(this, unit);
    const restart = this.reports.get(unit)?.restart;
    if (type === 'stop' || type === 'restart') {
      if (isDown(state) || (type === 'restart' && restart === 'due')) this.finish(job, 'done');
      else this.#order(job, { type: 'stop', reason: type });
    } else if (type === 'reload') {
      if (state === 'active' && this.units.get(unit)?.service) this.#order(job, { type: 'reload' });
      else if (state !== 'reloading') this.finish(job, state === 'active' ? 'done' : 'invalid');
    } else if (isUp(state)) {
      this.finish(job, 'done');
    } else if (type === 'verify-active') {
      if (state !== 'activating') this.finish(job, 'skipped');
    } else if (isDown(state) || restart === 'due') {
      this.#start(job);
    } else if (state === 'activating' && !restart) {
      this.#put({ ...job, state: 'running' });
    }
    // In every other case the unit is busy, and its next report brings the job back here.
  }

  #start(job: Job): void {
    const conditions = this.units.get(job.unit)?.conditions ?? [];
    if (conditions.length === 0) return this.proceed(job);
    this.#put({ ...job, state: 'checking' });
    this.effects.push({ type: 'checkConditions', job, conditions });
  }

  #order(job: Job, order: UnitOrder): void {
    this.#put({ ...job, state: 'running' });
    this.orders.push({ unit: job.unit, order });
  }

  #put(job: Job): void {
    this.jobs = this.jobs.set(job.unit, job);
  }

  #remove(job: Job, result: JobResult, culprit: string | null): void {
    const { unit } = job;
    this.jobs = this.jobs.delete(unit);
    this.finished.push({ job, result });
    this.effects.push({ type: 'jobFinished', job, result, culprit });
    const neverRan = (job.type === 'start' || job.type === 'restart') && job.state !== 'running';
    if (neverRan && (isDown(activeStateOf(this, unit)) || this.reports.get(unit)?.restart === 'due')) {
      this.orders.push({ unit, order: { type: 'restart.refused' } });
    }
    this.#unblockNeighbours(unit);
  }

  #unblockNeighbours(unit: string): void {
    for (const neighbour of this.graph.relatedByAny(unit, ['Before', 'After'])) {
      if (this.jobs.get(neighbour)?.blockedBy === unit) this.#toDispatch.add(neighbour);
    }
  }

  /** The relations along which starts fail because of how this job ended. */
  #spoiledBy(job: Job, result: JobResult): Relation[] {
    if (job.type === 'stop') return result === 'done' ? [] : ['ConflictedBy'];
    if (job.type !== 'start' && job.type !== 'verify-active') return [];
    if (result !== 'done') return ['RequiredBy', 'RequisiteOf', 'BoundBy'];
    return isUp(activeStateOf(this, job.unit)) ? [] : ['RequisiteOf'];
  }
}
