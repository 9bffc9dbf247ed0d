import type { ServiceEvent } from '../../machines/service/events.ts';
import type { Exit } from '../../machines/service/outcome.ts';
import type { ActiveState } from '../../machines/unit/protocol.ts';
import { isDown, isUp } from '../../machines/manager/world.ts';
import { monotonicNow } from '../system/host.ts';
import type { ServiceSnapshot } from './narrate.ts';
import type { ChartStep } from './steps.ts';

/** Milliseconds since 1970, and of CLOCK_MONOTONIC. */
export type Moment = readonly [wall: number, monotonic: number];

export const now = (): Moment => [Date.now(), monotonicNow()];

export interface CommandRun {
  readonly pid: number;
  readonly began: Moment;
  readonly ended?: Moment;
  readonly exit?: Exit;
}

export type Milestone = 'StateChange' | 'InactiveExit' | 'ActiveEnter' | 'ActiveExit' | 'InactiveEnter';

/** The times and pids that `show` and `status` give. No decision depends on them, so they are not in the chart. */
export interface Facts {
  readonly moments: Partial<Record<Milestone, Moment>>;
  /** By step and index, as in `startPre.0`. */
  readonly commands: Record<string, CommandRun>;
  main?: CommandRun;
  lastElapse?: Moment;
  /** The last test of the unit's conditions, with the one that did not hold. */
  conditions?: { readonly at: Moment; readonly unmet: string | null };
}

export const noFacts = (): Facts => ({ moments: {}, commands: {} });

export function recordMoments({ moments }: Facts, from: ActiveState, to: ActiveState, now: Moment): void {
  moments.StateChange = now;
  if (isDown(from) !== isDown(to)) moments[isDown(to) ? 'InactiveEnter' : 'InactiveExit'] = now;
  if (isUp(from) !== isUp(to)) moments[isUp(to) ? 'ActiveEnter' : 'ActiveExit'] = now;
}

export function recordCommands(facts: Facts, step: ChartStep<ServiceSnapshot>, now: Moment): void {
  const event = step.event as ServiceEvent;
  const [before, after] = [step.before.context, step.after.context];
  const process = event.type.startsWith('main.') ? before.main : before.control;
  const key = `${process?.step}.${process?.index}`;
  if (event.type === 'start' && after.lastProcessId !== before.lastProcessId) {
    for (const old of Object.keys(facts.commands)) Reflect.deleteProperty(facts.commands, old);
  } else if (event.type === 'main.started' || event.type === 'control.started') {
    facts.commands[key] = { pid: event.pid, began: now };
  } else if ((event.type === 'main.exited' || event.type === 'control.exited') && event.exit) {
    const end = { ended: now, exit: event.exit };
    const run = facts.commands[key];
    if (run && run.pid === process?.pid) facts.commands[key] = { ...run, ...end };
    if (facts.main && event.type === 'main.exited') facts.main = { ...facts.main, ...end };
  }
  if (after.main?.pid && after.main.pid !== before.main?.pid) facts.main = { pid: after.main.pid, began: now };
}
