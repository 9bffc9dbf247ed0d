const DAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

const two = (number: number): string => String(number).padStart(2, '0');

/** The pieces of a local time, in English whatever the locale, since tools read them. */
export function localParts(
  milliseconds: number,
): Record<'weekday' | 'date' | 'monthDay' | 'time' | 'offset' | 'zone', string> {
  const at = new Date(milliseconds);
  const east = -at.getTimezoneOffset();
  const offset = `${east < 0 ? '-' : '+'}${two(Math.floor(Math.abs(east) / 60))}${two(Math.abs(east) % 60)}`;
  return {
    weekday: DAYS[at.getDay()] ?? '',
    date: `${at.getFullYear()}-${two(at.getMonth() + 1)}-${two(at.getDate())}`,
    monthDay: `${MONTHS[at.getMonth()]} ${two(at.getDate())}`,
    time: `${two(at.getHours())}:${two(at.getMinutes())}:${two(at.getSeconds())}`,
    offset,
    zone: east === 0 ? 'UTC' : offset,
  };
}

/** As in `Mon 2026-12-21 12:46:08 UTC`. */
export function formatTimestamp(milliseconds: number): string {
  const { weekday, date, time, zone } = localParts(milliseconds);
  return `${weekday} ${date} ${time} ${zone}`;
}
