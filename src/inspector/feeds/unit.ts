import type { ServiceContext } from '../../../machines/service/context.ts';
import { relations } from '../../../machines/unit/definition.ts';
import { MANAGER_ID } from '../../../machines/unit/protocol.ts';
import { encodeSubject, type Subject } from '../../diagrams/subject.ts';
import { logPath } from '../../logs/files.ts';
import type { Timer } from '../../runtime/scheduler.ts';
import type { Supervisor } from '../../runtime/supervisor.ts';
import { printable } from '../../system/bytes.ts';
import { monotonicNow } from '../../system/host.ts';
import { formatDuration } from '../../units/syntax/time-span.ts';
import type { Budget, Countdown, SourcesMessage, UnitMessage } from '../messages.ts';
import type { Feed } from './feed.ts';

const manager: Subject = { name: MANAGER_ID, description: MANAGER_ID, kind: 'manager', service: null };

/** All that the page shows of one unit, or of the manager, each time that it changes. */
export function unitFeed(supervisor: Supervisor, requested: string): Feed {
  const { tree, definitions } = supervisor.engine;
  const name = requested === MANAGER_ID ? requested : definitions.resolve(requested);
  let sentSubject = '';
  let seenUnits = tree.context.units;
  return {
    watch(wake) {
      // Another unit's definition can change this one's relations.
      const listener = (units: ReadonlySet<string>): void => {
        if (name === MANAGER_ID || units.has(name) || seenUnits !== tree.context.units) wake();
      };
      supervisor.events.on('changed', listener);
      return () => supervisor.events.off('changed', listener);
    },
    *take(): Generator<UnitMessage | SourcesMessage> {
      seenUnits = tree.context.units;
      yield name === MANAGER_ID ? describeManager(supervisor) : describeUnit(supervisor, name);
      const running = name === MANAGER_ID ? null : supervisor.view(name).running;
      const subject = encodeSubject(running ?? manager);
      if (subject !== sentSubject)
        yield { type: 'sources', subject, logPath: running?.logging.file ?? logPath(supervisor.layout, name) };
      sentSubject = subject;
    },
  };
}

function describeUnit(supervisor: Supervisor, name: string): UnitMessage {
  const { unit, activeState, subState, state, context, job, timers, history, related } = supervisor.view(name);
  const facts = [
    unit.loadError,
    context?.main?.pid && `main process ${context.main.pid}`,
    context && context.result !== 'success' && `result ${context.result}`,
    job && `${job.type} job ${job.blockedBy ? `waits for ${job.blockedBy}` : job.state}`,
    context?.statusText,
  ];
  return {
    type: 'unit',
    description: printable(unit.description),
    activeState,
    subState,
    state: state ?? history.at(-1)?.state ?? null,
    facts: facts.flatMap((fact) => (fact ? printable(fact) : [])),
    timers: timers.map(countdownOf),
    budget: context && budgetOf(context),
    relations: relations.map((relation) => [relation, related(relation)] as const).filter(([, units]) => units.length),
    history,
  };
}

function describeManager({ engine: { tree }, state }: Supervisor): UnitMessage {
  return {
    type: 'unit',
    description: 'Orders the jobs of all units',
    activeState: state === 'stopping' ? 'deactivating' : 'active',
    subState: state,
    state: tree.manager.getSnapshot().value,
    facts: [`${tree.context.units.size} units loaded`, `${tree.context.jobs.size} jobs`],
    timers: tree.scheduler.timersOf(tree.manager).map(countdownOf),
    budget: null,
    relations: [],
    history: [],
  };
}

function countdownOf({ id, delay, since, due }: Timer): Countdown {
  return { id, delay, total: due - since, left: due - monotonicNow() };
}

function budgetOf({ config, restarts, startsInWindow: used }: ServiceContext): Budget {
  const { restart: policy, startLimitBurst: burst, startLimitInterval: interval } = config;
  const limit = burst > 0 && interval > 0 ? { used, burst, interval: formatDuration(interval) } : null;
  return { policy, restarts, limit };
}
