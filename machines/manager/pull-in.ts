import { canReload } from '../service/config.ts';
import type { Relation } from '../unit/definition.ts';
import { graphOf } from './graph.ts';
import type { JobRequest, JobType, Refusal, RequestType } from './job.ts';
import { activeStateOf, isAtRest, isUp, type World } from './world.ts';

/** A job that a request may come to need. */
export interface Candidate {
  readonly unit: string;
  readonly type: JobType;
  readonly pulls: { readonly candidate: Candidate; readonly required: boolean }[];
  /** Why this job cannot be had. That refuses the request only if the request requires the job. */
  readonly refusal: Refusal | null;
}

interface Rule {
  readonly relations: readonly Relation[];
  readonly type: RequestType;
  readonly required: boolean;
}

const startRules: readonly Rule[] = [
  { relations: ['Requires', 'BindsTo'], type: 'start', required: true },
  { relations: ['Wants', 'Upholds'], type: 'start', required: false },
  { relations: ['Requisite'], type: 'verify-active', required: true },
  { relations: ['Conflicts'], type: 'stop', required: true },
  { relations: ['ConflictedBy'], type: 'stop', required: false },
];
const dependants = ['RequiredBy', 'RequisiteOf', 'BoundBy', 'ConsistsOf'] as const;

const rules: Readonly<Record<JobType, readonly Rule[]>> = {
  start: startRules,
  'verify-active': [],
  stop: [{ relations: [...dependants, 'PropagatesStopTo'], type: 'stop', required: true }],
  restart: [...startRules, { relations: dependants, type: 'try-restart', required: true }],
  reload: [{ relations: ['PropagatesReloadTo'], type: 'try-reload', required: false }],
};

/** Follows the dependencies from a request. Returns the requested job, or null if the unit's state calls for none. */
export function pullIn(world: World, request: JobRequest): Candidate | null {
  const graph = graphOf(world.units);
  const found = new Map<string, Candidate>();
  const candidateFor = (unit: string, requested: RequestType): Candidate | null => {
    const type = collapse(world, unit, requested);
    if (!type) return null;
    const lenient = request.origin === 'auto-restart' && activeStateOf(world, unit) !== 'inactive';
    const key = `${type} ${unit}`;
    const candidate = found.get(key) ?? { unit, type, pulls: [], refusal: refusalOf(world, unit, type, lenient) };
    found.set(key, candidate);
    return candidate;
  };

  const anchor = candidateFor(request.unit, request.type);
  if (!anchor || request.mode === 'ignore-dependencies' || request.mode === 'ignore-requirements') return anchor;
  const pull = (from: Candidate, unit: string, type: RequestType, required: boolean): void => {
    const candidate = candidateFor(unit, type);
    if (candidate) from.pulls.push({ candidate, required });
  };
  // A Map's iterator also visits the entries that are added while it runs.
  for (const from of found.values()) {
    for (const { relations, type, required } of from.refusal ? [] : rules[from.type]) {
      for (const unit of graph.relatedByAny(from.unit, relations)) pull(from, unit, type, required);
    }
  }
  if (request.mode === 'isolate') {
    const named = new Set([...found.values()].map(({ unit }) => unit));
    for (const [unit, { ignoreOnIsolate }] of world.units) {
      if (!named.has(unit) && !ignoreOnIsolate && !isAtRest(world, unit)) pull(anchor, unit, 'stop', false);
    }
  }
  return anchor;
}

function collapse(world: World, unit: string, type: RequestType): JobType | null {
  const state = activeStateOf(world, unit);
  const reloadOrRestart = isUp(state) && supportsReload(world, unit) ? 'reload' : 'restart';
  switch (type) {
    case 'try-restart':
      return isUp(state) || state === 'activating' ? 'restart' : null;
    case 'try-reload':
      return isUp(state) ? 'reload' : null;
    case 'reload-or-restart':
      return supportsReload(world, unit) && !isUp(state) ? 'start' : reloadOrRestart;
    case 'try-reload-or-restart':
      return isUp(state) ? reloadOrRestart : null;
    default:
      return type;
  }
}

export function supportsReload({ units }: Pick<World, 'units'>, unit: string): boolean {
  const service = units.get(unit)?.service;
  return service ? canReload(service) : graphOf(units).related(unit, 'PropagatesReloadTo').size > 0;
}

export function loadRefusal({ units }: World, unit: string): Refusal | null {
  const definition = units.get(unit);
  if (definition?.loadState === 'loaded') return null;
  if (!definition || definition.loadState === 'not-found') {
    return { reason: 'not-found', message: definition?.loadError ?? `Unit ${unit} not found.` };
  }
  return { reason: 'unusable', message: definition.loadError ?? `Unit ${unit} cannot be loaded.` };
}

function refusalOf(world: World, unit: string, type: JobType, lenient: boolean): Refusal | null {
  if (type === 'stop') return null;
  const unloadable = loadRefusal(world, unit);
  if (unloadable && !(lenient && !world.units.get(unit)?.maskedByLink)) return unloadable;
  if (type !== 'reload' || supportsReload(world, unit)) return null;
  return { reason: 'not-applicable', message: `Unit ${unit} has no ExecReload=, so it can only be restarted.` };
}
