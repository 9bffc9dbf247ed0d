import { fields, weekdayNames, type Calendar, type FieldName } from './calendar.ts';

/** Prints the normal form of an expression, as `systemd-analyze calendar` does. */
export function formatCalendar(calendar: Calendar): string {
  const field = (name: FieldName): string => formatField(calendar, name);
  return [
    formatWeekdays(calendar.weekdays),
    `${field('year')}-${field('month')}${calendar.daysFromEnd ? '~' : '-'}${field('day')}`,
    `${field('hour')}:${field('minute')}:${field('second')}`,
    calendar.zone?.name,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Three or more days in a row make a range. */
function formatWeekdays(days: readonly number[]): string {
  const name = (day: number): string => weekdayNames[day]?.slice(0, 3) ?? '';
  const runs = days
    .filter((day) => !days.includes(day - 1))
    .map((first) => {
      const last = days.find((day) => day >= first && !days.includes(day + 1)) ?? first;
      return first === last ? name(first) : `${name(first)}${last - first > 1 ? '..' : ','}${name(last)}`;
    });
  return runs.join(',');
}

function formatField(calendar: Calendar, name: FieldName): string {
  const { unit } = fields[name];
  const number = (value: number, width: number): string => {
    const fraction = value % unit === 0 ? '' : `.${String(value % unit).padStart(6, '0')}`;
    return String(Math.floor(value / unit)).padStart(width, '0') + fraction;
  };
  const items = calendar[name].map(({ from, to, step }) => {
    const range = to === undefined ? number(from, 2) : `${number(from, 2)}..${number(to, 2)}`;
    const isImplied = step === undefined || (to !== undefined && step === unit);
    return isImplied ? range : `${range}/${number(step, 1)}`;
  });
  return items.join(',') || '*';
}
