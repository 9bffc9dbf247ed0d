import { machines } from '../../../machines/all.ts';
import { MANAGER_ID } from '../../../machines/unit/protocol.ts';
import { identifyService } from '../../../src/model/service-model.ts';
import { eventsAfter } from '../../../src/model/service-world.ts';
import { firstStep, takeStep } from '../../../src/model/step.ts';
import { delayOf } from '../../../src/runtime/scheduler.ts';

/** Of all that can happen to a unit, what makes a difference to the manager. */
const unitEvents = [
  ({ exit, populated }, { main, control }) =>
    exit?.code === 'exited' && exit.status < 2 && populated === Boolean(main && control),
  ({ sender, message }) => sender === 'main' && message.announce === 'ready',
  ({ type }) => delayOf(type) === 'restartDelay',
];

/**
 * The real manager with the real charts of its units, all as pure steps. An event's `to` names its actor.
 * `outside` are the events of clients, of which a path may have `budget`.
 */
export function systemModel(definitions, outside, budget) {
  const manager = firstStep(machines.manager, { exitWith: null, shutdownTimeout: 1000 });
  const empty = { actors: { [MANAGER_ID]: manager }, budget, checks: [] };
  return {
    initial: deliver(empty, { type: 'units.loaded', definitions }),
    offer: (system) => [...eventsWithin(system), ...(system.budget > 0 ? outside(system) : [])],
    react: (system, event) => deliver({ ...system, budget: system.budget - Number(event.isOutside ?? false) }, event),
    identify,
  };
}

export const managerOf = ({ actors }) => actors[MANAGER_ID].snapshot;
export const unitsOf = ({ actors }) => Object.entries(actors).filter(([name]) => name !== MANAGER_ID);

function eventsWithin(system) {
  const verdicts = system.checks.flatMap(({ unit, id }) =>
    ['met', 'unmet', 'assertion-failed'].map((verdict) => ({ type: 'conditions.checked', unit, job: id, verdict })),
  );
  if (verdicts.length > 0) return verdicts;
  return [
    ...[...system.actors[MANAGER_ID].timers.keys()].map((type) => ({ type })),
    ...(managerOf(system).matches({ lifecycle: 'sweeping' }) ? [{ type: 'leftovers.gone' }] : []),
    ...unitsOf(system).flatMap(([to, step]) => eventsOfUnit(step).map((event) => ({ ...event, to }))),
  ];
}

function eventsOfUnit(step) {
  if (step.snapshot.machine !== machines.service) return [...step.timers.keys()].map((type) => ({ type }));
  return eventsAfter(step).filter((event) => unitEvents.some((matters) => matters(event, step.snapshot.context)));
}

/** Passes messages on until there is none left. `steps` has each of the manager's steps with the context before it. */
function deliver(system, first) {
  const actors = { ...system.actors };
  const steps = [];
  const checks = system.checks.filter(({ id }) => id !== first.job);
  const mail = [{ to: first.to ?? MANAGER_ID, event: first }];
  for (const { to, event } of mail) {
    if (!actors[to]) continue;
    const before = actors[to].snapshot.context;
    const step = takeStep(actors[to], event);
    actors[to] = step;
    mail.push(...step.sent);
    for (const { type, job, process } of step.effects) {
      if (type === 'checkConditions') checks.push(job);
      if (type !== 'spawn') continue;
      const role = step.snapshot.context.main?.id === process.id ? 'main' : 'control';
      mail.push({ to, event: { type: `${role}.started`, pid: 1000 + process.id } });
    }
    if (step.effects.some(({ type }) => type === 'findElapse'))
      mail.push({ to, event: { type: 'elapse.found', next: { wait: 1000 } } });
    if (to !== MANAGER_ID) continue;
    steps.push({ ...step, before });
    followChildren(actors, event.actorId);
  }
  return { ...system, actors, checks, steps, transitions: steps.flatMap(({ transitions }) => transitions) };
}

function followChildren(actors, crashed) {
  const { children, context } = actors[MANAGER_ID].snapshot;
  for (const name of Object.keys(actors))
    if (name !== MANAGER_ID && !children[name]) Reflect.deleteProperty(actors, name);
  for (const [name, { src }] of Object.entries(children)) {
    if (actors[name] && name !== crashed) continue;
    actors[name] = firstStep(machines[src], {
      name,
      config: context.units.get(name).service ?? context.units.get(name).activator,
      crashed: name === crashed,
    });
  }
}

function identify(system) {
  const { value, context } = managerOf(system);
  const units = unitsOf(system).map(([name, step]) => {
    const { id: _id, trigger: _trigger, ...job } = context.jobs.get(name) ?? {};
    const state = step.snapshot.machine === machines.service ? identifyService(step) : step.snapshot.value;
    return [name, state, job, context.corrections.has(name)];
  });
  return JSON.stringify([value, units, system.budget, system.checks.length]);
}
