import type { Schedule } from '../../../machines/timer/config.ts';
import type { Elapse } from '../../../machines/timer/machine.ts';
import type { Moment } from '../../history/facts.ts';
import { nextElapse } from '../../units/calendar/next.ts';
import { parseCalendar } from '../../units/calendar/parse.ts';

/** What a timer's schedules count from. Plain numbers are monotonic times, and undefined is "never". */
export interface TimerBases {
  readonly now: Moment;
  readonly boot: number;
  readonly startup: number;
  readonly started: Moment;
  /** Its last elapse since it was started. */
  readonly lastElapse: Moment | undefined;
  /** Under Persistent=yes, the date of its last elapse ever. */
  readonly stamp: number | undefined;
  readonly unitActive: number | undefined;
  readonly unitInactive: number | undefined;
}

/** The soonest that any schedule calls for. One that has been missed is due at once. */
export function findElapse(schedules: readonly Schedule[], bases: TimerBases, extraDelay = 0): Elapse | null {
  const [soonest] = schedules
    .map((schedule) => ({ schedule, wait: Math.max(0, waitFor(schedule, bases)) + extraDelay }))
    .filter(({ wait }) => wait < Infinity)
    .sort((a, b) => a.wait - b.wait);
  return soonest ? { ...soonest, at: bases.now[0] + soonest.wait } : null;
}

function waitFor(schedule: Schedule, bases: TimerBases): number {
  const { now, lastElapse, started } = bases;
  if (schedule.base === 'OnCalendar') {
    const last = lastElapse?.[0] ?? bases.stamp ?? started[0];
    // An elapse may ring a moment early by the date. Any more, and the date has been set back.
    const from = last > now[0] + 1000 ? now[0] : last;
    return (nextElapse(parseCalendar(schedule.expression), from) ?? Infinity) - now[0];
  }
  const last = lastElapse?.[1] ?? -Infinity;
  if (schedule.base === 'OnUnitActiveSec' || schedule.base === 'OnUnitInactiveSec') {
    const from = Math.max(
      last,
      (schedule.base === 'OnUnitActiveSec' ? bases.unitActive : bases.unitInactive) ?? -Infinity,
    );
    return from === -Infinity ? Infinity : from + schedule.span - now[1];
  }
  const due =
    { OnActiveSec: started[1], OnBootSec: bases.boot, OnStartupSec: bases.startup }[schedule.base] + schedule.span;
  return due <= last ? Infinity : due - now[1];
}
