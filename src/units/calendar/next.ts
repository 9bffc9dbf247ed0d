import { fields, SECOND, type Calendar, type FieldName, type Series } from './calendar.ts';
import { offsetReader } from './zone.ts';

const DAY_MS = 86_400_000;
const order: readonly FieldName[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/**
 * The first time after `afterMs` that matches, rounded up to a millisecond, or null if there is none.
 * As in systemd, the search follows the clock on the wall: a time that daylight saving skips does not elapse that day,
 * and one that it repeats elapses once.
 */
export function nextElapse(calendar: Calendar, afterMs: number): number | null {
  const offsetAt = offsetReader(calendar.zone);
  const after = Math.floor(afterMs);
  for (let wall = nextWallTime(calendar, after + offsetAt(after)); wall !== null;) {
    const reading = wall;
    // No zone changes its offset twice in two days, or by more than a day.
    const [before, later] = [offsetAt(reading - DAY_MS), offsetAt(reading + DAY_MS)];
    const instant = [reading - before, reading - later].find(
      (time) => time > after && time + offsetAt(time) === reading,
    );
    if (instant !== undefined) return instant;
    // Going on from the next second keeps a skipped hour cheap even for a repetition of microseconds.
    wall = nextWallTime(calendar, Math.floor(reading / 1000) * 1000 + 999);
  }
  return null;
}

/** A wall time is the reading of a zone's clock, counted in milliseconds as if that zone were UTC. */
function nextWallTime(calendar: Calendar, after: number): number | null {
  const date = new Date(after);
  const microseconds = date.getUTCSeconds() * SECOND + date.getUTCMilliseconds() * 1000 + 1;
  const earliest = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  const found = complete(calendar, [], [...earliest, date.getUTCHours(), date.getUTCMinutes(), microseconds]);
  if (!found) return null;
  const [year = 0, month = 0, day, hour, minute, second = 0] = found;
  return Date.UTC(year, month - 1, day, hour, minute) + Math.ceil(second / 1000);
}

/** Chooses the remaining fields, smallest values first. `earliest` binds only while the chosen fields equal it. */
function complete(
  calendar: Calendar,
  chosen: readonly number[],
  earliest: readonly number[],
): readonly number[] | null {
  const name = order[chosen.length];
  if (name === undefined) return chosen;
  const { min, unit } = fields[name];
  const [year = 0, month = 0] = chosen;
  const max = name === 'day' ? new Date(Date.UTC(year, month, 0)).getUTCDate() : fields[name].max;
  const written =
    name === 'day' && calendar.daysFromEnd ? calendar.day.map((day) => fromEnd(day, max)) : calendar[name];
  const list = written.length > 0 ? written : [{ from: min, step: unit }];
  const bound = earliest[chosen.length];

  for (let value = firstOf(list, bound ?? min); value <= max; value = firstOf(list, value + 1)) {
    if (name === 'day' && !isOnWeekday(calendar, year, month, value)) continue;
    const found = complete(calendar, [...chosen, value], value === bound ? earliest : []);
    if (found) return found;
  }
  return null;
}

/** Repetitions still run towards the month's end, so a range begins at its larger number. */
function fromEnd({ from, to, step }: Series, lastDay: number): Series {
  const day = (count: number): number => lastDay + 1 - count;
  return to === undefined ? { from: day(from), step } : { from: day(to), to: day(from), step };
}

function firstOf(list: readonly Series[], least: number): number {
  const values = list.map(({ from, to = Infinity, step }) => {
    if (from >= least) return from;
    const value = step === undefined ? Infinity : from + Math.ceil((least - from) / step) * step;
    return value <= to ? value : Infinity;
  });
  return Math.min(...values);
}

function isOnWeekday({ weekdays }: Calendar, year: number, month: number, day: number): boolean {
  return weekdays.length === 0 || weekdays.includes((new Date(Date.UTC(year, month - 1, day)).getUTCDay() + 6) % 7);
}
