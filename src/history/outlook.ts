import type { StateValue } from 'xstate';
import type { ServiceContext } from '../../machines/service/context.ts';
import { serviceMachine } from '../../machines/service/machine.ts';
import { stateNamesOf } from '../../machines/unit/protocol.ts';
import { takeStep, type Position } from '../model/step.ts';
import type { Timer } from '../runtime/scheduler.ts';
import type { UnitView } from '../runtime/view.ts';
import { formatDuration } from '../units/syntax/time-span.ts';
import { describeCommand, describeDelay, locate, type Origins, type Said, type ServiceSnapshot } from './narrate.ts';
import { cite } from './past.ts';

type Subject = Pick<UnitView, 'state' | 'context' | 'timers'> & { readonly running: { readonly origins: Origins } };

/** What a service waits for, and what its chart will do if a timer runs out first. `now` is on the timers' clock. */
export function describeOutlook({ state, context, timers, running: { origins } }: Subject, now: number): string[] {
  if (!state || !context) return [];
  const snapshot = serviceMachine.resolveState({ value: state, context });
  const say = (said: Said): string => cite(locate(said, origins));
  const window = timers.find(({ delay }) => delay === 'startLimitInterval');
  const forecasts = timers
    .toSorted((a, b) => a.due - b.due)
    .flatMap((timer) => {
      const setting = describeDelay(timer.delay, context);
      const outcome = setting && forecast(snapshot, timer, window);
      if (!outcome) return [];
      const unless = timer.delay === 'watchdog' ? 'Unless it sends WATCHDOG=1, in' : 'In';
      return [`${unless} ${formatDuration(Math.max(1, timer.due - now))} ${say(setting)} runs out, and ${outcome}.`];
    });
  const awaited = describeAwaited(state, context, say);
  return [...(awaited ? [awaited] : []), ...forecasts];
}

function describeAwaited(state: StateValue, context: ServiceContext, say: (said: Said) => string): string | undefined {
  const { config, main, control, populated } = context;
  const isIn = (key: string): boolean => JSON.stringify(state).includes(`"${key}"`);
  if (isIn('killing') || isIn('finalKilling')) {
    const pids = [main?.pid, control?.pid].filter(Boolean);
    if (pids.length > 0) return `It waits for process ${pids.join(' and process ')} to end.`;
    return populated ? 'It waits for the rest of its processes to end.' : undefined;
  }
  if (isIn('awaitingReady')) return `It has not sent READY=1, which ${say([`Type=${config.type}`, 'Type'])} waits for.`;
  if (isIn('awaitingPidFile')) return `It waits for ${say(['PIDFile=', 'PIDFile'])} to name one of its processes.`;
  if (isIn('awaitingBusName')) return `It waits for ${say([`BusName=${config.busName}`, 'BusName'])} to get an owner.`;
  if (isIn('awaitingHealth')) return `It waits for ${say(['ReadinessProbe=', 'ReadinessProbe'])} to pass.`;
  const command = control ?? (isIn('awaitingExit') ? main : null);
  if (command) return `It waits for ${say(describeCommand(command, 'to finish', config))}.`;
  if (isIn('signalled')) return 'It has not answered the reload signal with RELOADING=1.';
  return isIn('reload') ? 'It has not yet ended its reload with READY=1.' : undefined;
}

/** Asks the chart itself. */
function forecast(snapshot: ServiceSnapshot, timer: Timer, window: Timer | undefined): string | undefined {
  const start = { type: 'start', config: null, trigger: null };
  const after = (...events: { type: string }[]): ServiceSnapshot =>
    events.reduce<Position<ServiceSnapshot>>(takeStep, { snapshot, timers: new Map() }).snapshot;
  const isRefused = (next: ServiceSnapshot): boolean => stateNamesOf(next).activeState === 'failed';
  const next = after({ type: timer.id });
  if (timer === window) {
    const blocks = snapshot.matches({ lifecycle: 'inactive' }) && isRefused(after(start));
    return blocks && !isRefused(after({ type: timer.id }, start)) ? 'it may be started again' : undefined;
  }
  if (next.matches({ lifecycle: { autoRestart: 'due' } })) {
    const closing = window && window.due <= timer.due ? [{ type: window.id }] : [];
    return isRefused(after(...closing, { type: timer.id }, start)) ? 'its restart is refused' : 'it is restarted';
  }
  const { activeState, subState } = stateNamesOf(next);
  return subState === stateNamesOf(snapshot).subState ? undefined : `it becomes ${activeState} (${subState})`;
}
