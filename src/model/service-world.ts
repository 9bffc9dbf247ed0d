import type { SnapshotFrom } from 'xstate';
import { canReload } from '../../machines/service/config.ts';
import type { ServiceContext } from '../../machines/service/context.ts';
import type { ServiceEffect } from '../../machines/service/effects.ts';
import type { Notification, Role, ServiceEvent } from '../../machines/service/events.ts';
import type { serviceMachine } from '../../machines/service/machine.ts';
import { distinctExits } from './exits.ts';
import type { ModelStep } from './step.ts';

export type ServiceStep = ModelStep<SnapshotFrom<typeof serviceMachine>, ServiceEffect>;
export type WorldEvent = ServiceEvent | { type: `xstate.after.${string}` };
type Source = (step: ServiceStep, context: ServiceContext) => WorldEvent[];

/** The events that the manager, the clock and the unit's processes could send next. */
export function eventsAfter(step: ServiceStep): WorldEvent[] {
  const { context } = step.snapshot;
  const answers = immediate.flatMap((source) => source(step, context));
  return answers.length > 0 ? answers : eventual.flatMap((source) => source(step, context));
}

/** The runtime answers these before anything else can happen. */
const immediate: readonly Source[] = [
  ({ effects }, context) =>
    effects.some(({ type }) => type === 'readPidFile')
      ? [null, newPid(context)].map((mainCandidate) => ({ type: 'pidFile.read', mainCandidate }))
      : [],
  (_step, context) => births(context, 'control'),
];

const eventual: readonly Source[] = [
  (step) => orders.flatMap(([event, isPossible]) => (isPossible(step) ? [event] : [])),
  (step) =>
    [...step.timers.keys()]
      .filter((type) => !type.includes('startLimitInterval') || isBetweenRuns(step))
      .map((type) => ({ type }) as WorldEvent),
  (_step, context) => births(context, 'main'),
  (_step, { main, config }) => (main?.pid && config.type === 'exec' ? [{ type: 'main.executed' }] : []),
  (_step, context) => [...deaths(context, 'main'), ...deaths(context, 'control')],
  (_step, { main, control, populated }) => (populated && !main && !control ? [{ type: 'tree.emptied' }] : []),
  (_step, context) => notifications(context),
  (step, { config }) => (config.type === 'dbus' ? busEvents(step) : []),
  (_step, { probe }) => (probe ? [null, 'it failed'].map((problem) => ({ type: 'probe.ended', problem })) : []),
  (_step, { stored }) => stored.map(({ number }) => ({ type: 'descriptor.hungUp', number })),
  (_step, { populated, stored }) => (populated || stored.length > 0 ? [{ type: 'keeper.lost' }] : []),
];

const isIn = ({ snapshot }: ServiceStep, state: string): boolean => snapshot.matches({ lifecycle: state as 'active' });
export const isDue = ({ snapshot }: ServiceStep): boolean => snapshot.matches({ lifecycle: { autoRestart: 'due' } });

/** Only a start looks at the count of starts, so to clear it during a run is the same as to clear it after. */
export const isBetweenRuns = (step: ServiceStep): boolean => isIn(step, 'inactive') || isIn(step, 'autoRestart');

const orders: readonly (readonly [WorldEvent, (step: ServiceStep) => boolean])[] = [
  [{ type: 'start', config: null, trigger: null }, (step) => isIn(step, 'inactive') || isDue(step)],
  [{ type: 'stop', reason: 'stop' }, (step) => !isIn(step, 'inactive')],
  [{ type: 'stop', reason: 'restart' }, (step) => !isIn(step, 'inactive')],
  [{ type: 'reload' }, (step) => isIn(step, 'active') && canReload(step.snapshot.context.config)],
  [{ type: 'restart.refused' }, (step) => isIn(step, 'inactive') || isDue(step)],
  [{ type: 'resetFailed' }, (step) => isBetweenRuns(step) || step.snapshot.context.result !== 'success'],
  [{ type: 'jobs.finished' }, ({ snapshot }) => snapshot.matches({ idleGate: 'closed' })],
];

const messages = (context: ServiceContext): Notification[] => [
  { announce: 'ready' },
  { announce: 'reloading' },
  { announce: 'reloading', answersReload: true },
  { announce: 'stopping' },
  { mainPid: newPid(context) },
  { watchdog: 'ping' },
  { watchdog: 'trigger' },
  { watchdogInterval: 0 },
  { watchdogInterval: 1000 },
  { extendTimeout: 1000 },
];

const newPid = ({ lastProcessId }: ServiceContext): number => 1001 + lastProcessId;

function busEvents(step: ServiceStep): WorldEvent[] {
  if (isIn(step, 'active')) return [{ type: 'bus.lost' }];
  const isAwaited = step.snapshot.matches({ lifecycle: { activating: { start: 'awaitingBusName' } } });
  return isAwaited && step.snapshot.context.main?.pid
    ? [{ type: 'bus.acquired' }, { type: 'bus.unreachable', problem: 'no bus' }]
    : [];
}

function births(context: ServiceContext, role: Role): WorldEvent[] {
  const process = context[role];
  if (process?.pid !== null) return [];
  const populated = context[role === 'main' ? 'control' : 'main'] !== null;
  return [
    { type: `${role}.started`, pid: 1000 + process.id },
    { type: `${role}.exited`, exit: null, populated, mainCandidate: null },
  ];
}

function deaths(context: ServiceContext, role: Role): WorldEvent[] {
  const { config, main, control, hadMain } = context;
  const process = context[role];
  if (!process?.pid) return [];
  const looksForMain = role === 'main' || ['start', 'startPost', 'reload'].includes(process.step);
  const guesses = role === 'control' && config.type === 'forking' && config.guessMainPid && !hadMain;
  const survivors = [
    ...(main && control ? [] : [{ populated: false, mainCandidate: null }]),
    { populated: true, mainCandidate: null },
    ...(looksForMain && (config.pidFile || guesses) ? [{ populated: true, mainCandidate: newPid(context) }] : []),
  ];
  return distinctExits(config, process).flatMap((exit) =>
    survivors.map((left): WorldEvent => ({ type: `${role}.exited`, exit, ...left })),
  );
}

/** The chart treats all the senders that it admits alike, so the first speaks for them. */
function notifications(context: ServiceContext): WorldEvent[] {
  const { config, main, control, populated } = context;
  if (config.notifyAccess === 'none' || !populated || main?.pid === null) return [];
  const notified = (sender: Role | 'other', message: Notification, numbers: number[] = []): WorldEvent => {
    return { type: 'notified', sender, message, descriptors: numbers.map((number) => ({ number, sameAs: number })) };
  };
  const sender = main ? 'main' : control && config.notifyAccess !== 'main' ? 'control' : null;
  const stranger = notified('other', { announce: 'ready' });
  if (!sender && config.notifyAccess !== 'all') return [stranger];
  const stores = context.stored.length === 0 && config.descriptorStoreMax > 0;
  return [
    ...messages(context).map((message) => notified(sender ?? 'other', message)),
    ...(stores ? [notified(sender ?? 'other', { store: { name: 'stored', poll: true } }, [3])] : []),
    stranger,
  ];
}
