import type { PathEvent } from '../../machines/path/machine.ts';
import type { SocketContext, SocketEvent } from '../../machines/socket/context.ts';
import type { TimerContext, TimerEvent } from '../../machines/timer/machine.ts';
import type { ActivatorContext } from '../../machines/unit/activator.ts';
import type { ActivatorConfig } from '../../machines/unit/definition.ts';
import { stateNamesOf } from '../../machines/unit/protocol.ts';
import { formatDuration } from '../units/syntax/time-span.ts';
import type { HistoryEntry } from './entry.ts';
import { locate, type Origins, type Said } from './narrate.ts';
import type { ChartStep } from './steps.ts';

type Context = Partial<ActivatorContext<ActivatorConfig> & Pick<SocketContext, 'pending'> & Pick<TimerContext, 'next'>>;

/** Puts a step of a socket, timer, path or target into words. Null for one that leaves it as it was. */
export function narrateActivator(
  { before, after, event, transitions }: ChartStep,
  origins: Origins,
  at: number,
): HistoryEntry | null {
  const names = stateNamesOf(after);
  if (names.subState === stateNamesOf(before).subState) return null;
  const [old, { result = 'success', config }] = [before.context, after.context] as [Context, Context];
  const failedNow = result !== 'success' && result !== old.result;
  const fired = transitions.some(({ actions }) => actions.includes('fire'));
  const response: Said | undefined =
    failedNow && result === 'trigger-limit-hit'
      ? [
          'TriggerLimitBurst= gave up: it has started its unit too often',
          'TriggerLimitBurst',
          'TriggerLimitIntervalSec',
        ]
      : fired
        ? [`that starts ${config?.unit}`, 'Unit', 'Service']
        : undefined;
  return {
    at,
    event: event.type,
    cause: locate(causeOf(event as SocketEvent | TimerEvent | PathEvent, old), origins),
    ...(response && { response: locate(response, origins) }),
    decisive: failedNow || event.type === 'stop',
    state: after.value,
    ...names,
    result,
  };
}

function causeOf(event: SocketEvent | TimerEvent | PathEvent, { config, pending, next }: Context): Said {
  switch (event.type) {
    case 'start':
    case 'stop':
      return [`a ${event.type} was requested`];
    case 'resetFailed':
      return ['its failure was reset'];
    case 'triggered.changed':
      return [
        `${config?.unit} ${event.startLimitHit ? 'hit its start limit' : event.busy ? 'is running' : 'has ended'}`,
      ];
    case 'trigger.refused':
      return [`it cannot start ${config?.unit}: ${event.problem.replace(/\.$/, '')}`, 'Unit', 'Service'];
    case 'listener.opened':
      return ['everything that it listens on is open'];
    case 'listener.failed':
      return [event.problem, `Listen${pending?.[0]?.kind}`];
    case 'listener.readable':
    case 'connection.accepted':
      return ['a client has come'];
    case 'listeners.closed':
      return ['everything that it listened on is closed'];
    case 'keeper.lost':
      return ['its keeper was lost'];
    case 'path.matched':
      return [`${event.watched.test}=${event.watched.path} held`, event.watched.test];
    case 'path.unwatchable':
      return [event.problem];
    case 'elapse.found':
      return [event.next ? 'it has a time to come' : 'it has no time to come'];
    case 'clock.set':
      return ['the date was changed'];
    default: {
      if (!next) return [`${event.type} arrived`];
      const { schedule } = next;
      return [
        `${schedule.base}=${'span' in schedule ? formatDuration(schedule.span) : schedule.expression} elapsed`,
        schedule.base,
      ];
    }
  }
}
