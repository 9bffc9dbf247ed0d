import { describeCycle, findCycle } from './cycles.ts';
import { graphOf } from './graph.ts';
import { blockersOf, conflicts, mergeTypes, type JobRequest, type JobType, type Refusal } from './job.ts';
import { loadRefusal, pullIn, supportsReload, type Candidate } from './pull-in.ts';
import { activeStateOf, isAtRest, isDown, isUp, type World } from './world.ts';

export interface Plan {
  readonly jobs: ReadonlyMap<string, JobType>;
  readonly warnings: readonly string[];
}

/** Works out the jobs that a request needs, all or none. Wanted jobs are given up to resolve a conflict or a cycle. */
export function planJobs(world: World, request: JobRequest): Plan | Refusal {
  const refusal = refuseOutright(world, request);
  if (refusal) return refusal;
  const anchor = pullIn(world, request);
  if (!anchor) return { jobs: new Map(), warnings: [] };

  const required = reach(anchor, (pull) => pull.required);
  for (const { refusal } of required) if (refusal) return refusal;
  // A contradiction counts even if one of its two jobs would change nothing.
  const contradiction = findConflict([...required]);
  if (contradiction) return contradiction.refusal;

  const abandoned = new Set<Candidate>();
  const warnings: string[] = [];
  for (;;) {
    const needed = [...reach(anchor, ({ candidate }) => !abandoned.has(candidate) && isUseful(world, candidate))];
    const jobs = new Map<string, JobType>();
    for (const { unit, type } of needed) {
      jobs.set(unit, mergeTypes(jobs.get(unit) ?? type, type, isUp(activeStateOf(world, unit))));
    }
    const obstacle =
      findConflict(withIdleStops(needed, abandoned)) ??
      findOrderingCycle(world, request, needed, jobs) ??
      findClash(world, request, needed);
    if (!obstacle) return { jobs, warnings };

    const victim = obstacle.suspects.find((candidate) => !required.has(candidate));
    if (!victim) return obstacle.refusal;
    if (obstacle.refusal.reason === 'cycle')
      warnings.push(`${obstacle.refusal.message} Left out ${victim.unit} to break it.`);
    abandon(victim, needed, abandoned);
  }
}

interface Obstacle {
  readonly refusal: Refusal;
  /** Giving up any of these would remove the obstacle. The best choice is first. */
  readonly suspects: readonly Candidate[];
}

function refuseOutright(world: World, { unit, type, mode, origin }: JobRequest): Refusal | null {
  const definition = world.units.get(unit);
  const unloadable = loadRefusal(world, unit);
  if (unloadable && isAtRest(world, unit)) {
    const isMasked = definition?.loadState === 'masked';
    if (type !== 'stop' && !isMasked) return unloadable;
    if (!isMasked && activeStateOf(world, unit) !== 'failed') return { ...unloadable, reason: 'not-found' };
  }
  if (mode === 'isolate' && !definition?.allowIsolate) {
    return { reason: 'manual', message: `Unit ${unit} may not be isolated: it does not set AllowIsolate=yes.` };
  }
  if (origin !== 'manual' || type === 'reload') return null;
  const reloads = type.includes('reload') && supportsReload(world, unit);
  if (reloads && (type !== 'reload-or-restart' || isUp(activeStateOf(world, unit)))) return null;
  const starts = type !== 'stop' && definition?.refuseManualStart;
  const stops = type !== 'start' && !reloads && definition?.refuseManualStop;
  if (!starts && !stops) return null;
  const directive = starts ? 'RefuseManualStart' : 'RefuseManualStop';
  return { reason: 'manual', message: `Unit ${unit} sets ${directive}=yes, so only a dependency may ask for that.` };
}

function reach(anchor: Candidate, follow: (pull: Candidate['pulls'][number]) => boolean): Set<Candidate> {
  const reached = new Set([anchor]);
  for (const { pulls } of reached) for (const pull of pulls) if (follow(pull)) reached.add(pull.candidate);
  return reached;
}

/** A job that would change nothing is left out, and so is whatever only it pulls in. */
function isUseful(world: World, { unit, type, refusal }: Candidate): boolean {
  if (refusal) return false;
  const installed = world.jobs.get(unit);
  if (installed && (conflicts(installed.type, type) || installed.type === 'restart')) return true;
  const state = activeStateOf(world, unit);
  return type === 'stop' ? !isDown(state) : type === 'restart' || type === 'reload' || !isUp(state);
}

/** The stop of a unit that is down changes nothing, but it still contradicts a start. Those of Conflicts= come first. */
function withIdleStops(needed: readonly Candidate[], abandoned: ReadonlySet<Candidate>): Candidate[] {
  const stops = needed
    .flatMap(({ pulls }) => pulls)
    .filter(({ candidate, required }) => required && candidate.type === 'stop' && !abandoned.has(candidate))
    .map(({ candidate }) => candidate);
  const stopped = new Set(stops.map(({ unit }) => unit));
  return [...new Set([...needed.filter(({ unit }) => stopped.has(unit)), ...needed, ...stops])];
}

function findConflict(needed: readonly Candidate[]): Obstacle | null {
  const stops = new Map(needed.filter(({ type }) => type === 'stop').map((stop) => [stop.unit, stop]));
  for (const candidate of needed) {
    const stop = stops.get(candidate.unit);
    if (!stop || stop === candidate) continue;
    const message = `The request needs ${stop.unit} both started and stopped. Check its Conflicts= settings.`;
    return { refusal: { reason: 'conflict', message }, suspects: [candidate, stop] };
  }
  return null;
}

function findOrderingCycle(
  world: World,
  request: JobRequest,
  needed: readonly Candidate[],
  jobs: ReadonlyMap<string, JobType>,
): Obstacle | null {
  const ignoreOrder = request.mode === 'ignore-dependencies';
  // A restart waits as a stop and later as a start, and must be free of cycles as both.
  for (const restartAs of ['restart', 'start'] as const) {
    const jobOf = (unit: string): { type: JobType; ignoreOrder: boolean } | undefined => {
      const installed = world.jobs.get(unit);
      const type = jobs.get(unit) ?? installed?.type;
      if (!type) return undefined;
      return {
        type: type === 'restart' ? restartAs : type,
        ignoreOrder: jobs.has(unit) ? ignoreOrder : !!installed?.ignoreOrder,
      };
    };
    const cycle = findCycle(jobs.keys(), (unit) => blockersOf(unit, graphOf(world.units), jobOf));
    if (!cycle) continue;
    const message = `These units wait for each other: ${describeCycle(cycle)}. Check their After= and Before= settings.`;
    return {
      refusal: { reason: 'cycle', message },
      suspects: needed.filter(({ unit }) => cycle.includes(unit)).reverse(),
    };
  }
  return null;
}

function findClash(world: World, { mode }: JobRequest, needed: readonly Candidate[]): Obstacle | null {
  for (const candidate of needed) {
    const installed = world.jobs.get(candidate.unit);
    if (!installed || !conflicts(installed.type, candidate.type) || (mode !== 'fail' && !installed.irreversible))
      continue;
    const message = `That would cancel the ${installed.type} of ${candidate.unit}, which is already queued.`;
    return { refusal: { reason: 'destructive', message }, suspects: [candidate] };
  }
  return null;
}

/** Gives up a job, and with it every job that requires it. */
function abandon(victim: Candidate, needed: readonly Candidate[], abandoned: Set<Candidate>): void {
  const doomed = new Set([victim]);
  for (const lost of doomed) {
    abandoned.add(lost);
    for (const other of needed) {
      if (other.pulls.some(({ candidate, required }) => required && candidate === lost)) doomed.add(other);
    }
  }
}
