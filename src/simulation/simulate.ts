import { stateNamesOf } from '../../machines/unit/protocol.ts';
import { formatState } from '../history/entry.ts';
import { describeOutlook } from '../history/outlook.ts';
import type { LoadedService } from '../model/unit-file.ts';
import { formatDuration } from '../units/syntax/time-span.ts';
import { parseEvent, type ScenarioEvent } from './events.ts';
import { Simulation } from './simulation.ts';
import { formatTimeline } from './timeline.ts';

/** How long the chart has to come to rest after a scenario that does not end in a wait. */
const AFTERMATH = 3_600_000;
/** Longer than any imagined command, and shorter than most timers. */
const LULL = 20;

/** Plays a scenario, and gives its timeline and where that leaves the service. */
export function simulate(unit: LoadedService, words: readonly string[]): string[] {
  const events = withStart(words.map(parseEvent));
  const simulation = new Simulation(unit);
  const { clock } = simulation;
  for (const event of events) {
    if (clock.isExhausted) break;
    if (event.kind === 'wait') wait(simulation, event.length);
    else if (event.kind === 'every') repeat(simulation, event);
    else if (!simulation.apply(event)) simulation.remark(`there was no main process, so "${event.word}" did nothing.`);
    if (event.kind === 'request') settle(simulation);
  }
  const endsInWait = events.at(-1)?.kind === 'wait';
  const played = clock.elapsed;
  if (!endsInWait) simulation.runFor(AFTERMATH);
  if (clock.isExhausted) simulation.remark('the simulation was cut short here, because so much happens in it.');
  const end = Math.max(played, clock.timeline.at(-1)?.at ?? 0);
  return [...formatTimeline(clock.timeline), '', ...describeEnd(simulation, unit, end)];
}

function wait(simulation: Simulation, length: number): void {
  const { clock } = simulation;
  const end = clock.elapsed + length;
  simulation.runFor(length);
  if (!clock.isExhausted) clock.advance(end - clock.elapsed);
}

/** A scenario that never says `start` is about a service that has been started, with its habits in place. */
function withStart(events: readonly ScenarioEvent[]): readonly ScenarioEvent[] {
  if (events.some(({ word }) => word === 'start')) return events;
  const first = [...events, null].findIndex((event) => event?.kind !== 'habit');
  return events.toSpliced(first, 0, parseEvent('start'));
}

function repeat(simulation: Simulation, { period, event }: Extract<ScenarioEvent, { kind: 'every' }>): void {
  const { clock } = simulation;
  const ring = (): void => {
    clock.at(clock.now() + period, ring);
    if (event.kind !== 'wait' && event.kind !== 'every') simulation.apply(event);
  };
  clock.at(clock.now() + period, ring);
}

/** Lets the commands of a request run, so that the next event finds it done. It waits for no restart or timeout. */
function settle({ clock, actor }: Simulation): void {
  const isBusy = (): boolean => {
    const { activeState, subState } = stateNamesOf(actor.getSnapshot());
    return activeState.endsWith('ing') && subState !== 'auto-restart';
  };
  const limit = clock.now() + 50 * LULL;
  while (isBusy() && clock.step(Math.min(limit, clock.now() + LULL)));
}

function describeEnd(simulation: Simulation, unit: LoadedService, end: number): string[] {
  const { actor, scheduler, clock } = simulation;
  const snapshot = actor.getSnapshot();
  const { context } = snapshot;
  const { activeState, subState } = stateNamesOf(snapshot);
  const state = formatState({ activeState, subState, result: context.result });
  const starts = clock.timeline.filter(
    (entry) => 'event' in entry && entry.event === 'start' && entry.activeState !== 'failed',
  ).length;
  const timers = scheduler.timersOf(actor).filter(({ delay }) => delay !== 'watchdog' || !simulation.isResponsive);
  const outlook = describeOutlook({ state: snapshot.value, context, timers, running: unit }, clock.now());
  const isStuck = activeState.endsWith('ing') && timers.every(({ delay }) => delay === 'startLimitInterval');
  return [
    `After ${formatDuration(end)} and ${starts} start${starts === 1 ? '' : 's'}, ${unit.name} is ${state}.`,
    ...outlook,
    ...(isStuck ? ['No timeout limits that wait.'] : []),
  ];
}
