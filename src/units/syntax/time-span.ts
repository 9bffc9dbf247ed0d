import { BadValue } from '../problem.ts';

const SECOND = 1_000_000;
const DAY = 86_400 * SECOND;

/** In microseconds, largest first. The first spelling of each is the one that is printed. */
const units: readonly (readonly [size: number, ...spellings: string[]])[] = [
  [365.25 * DAY, 'y', 'year', 'years'],
  [(365.25 * DAY) / 12, 'month', 'months', 'M'],
  [7 * DAY, 'w', 'week', 'weeks'],
  [DAY, 'd', 'day', 'days'],
  [3600 * SECOND, 'h', 'hr', 'hour', 'hours'],
  [60 * SECOND, 'min', 'm', 'minute', 'minutes'],
  [SECOND, 's', 'sec', 'second', 'seconds'],
  [1000, 'ms', 'msec'],
  [1, 'us', 'usec', 'µs', 'μs'],
];

/** Parses a span such as `1min 30s` into milliseconds. A bare number counts in `defaultUnit`. */
export function parseTimeSpan(text: string, defaultUnit = 's'): number {
  if (text === 'infinity') return Infinity;
  const term = /\s*\+?(\d+(?:\.\d+)?|\.\d+)(?:\s*([a-zA-Zµμ]+)|(?=\s|$))\s*/y;
  let microseconds = 0;
  do {
    const [, amount, spelling = defaultUnit] = term.exec(text) ?? [];
    const size = units.find((unit) => unit.includes(spelling))?.[0];
    if (amount === undefined || size === undefined) {
      throw new BadValue('use a time span such as 30, 500ms or "1min 30s", or infinity');
    }
    microseconds += Math.round(Number(amount) * size);
  } while (term.lastIndex < text.length);
  if (microseconds >= 2 ** 64) throw new BadValue('that is too long to count: use infinity');
  return microseconds / 1000;
}

/** Prints milliseconds as `systemctl show` does. */
export function formatTimeSpan(milliseconds: number): string {
  if (milliseconds === Infinity) return 'infinity';
  let rest = Math.round(milliseconds * 1000);
  const terms: string[] = [];
  for (const [size, name] of units) {
    if (rest < size) continue;
    const fraction = size <= SECOND && rest % size !== 0;
    terms.push(`${fraction ? (rest / size).toFixed(Math.log10(size)) : Math.floor(rest / size)}${name}`);
    rest = fraction ? 0 : rest % size;
  }
  return terms.join(' ') || '0';
}

/** Prints milliseconds for people: at most two terms, and no needless digits. */
export function formatDuration(milliseconds: number): string {
  const step = milliseconds >= 10_000 ? 1000 : milliseconds >= 1000 ? 100 : milliseconds >= 1 ? 1 : 0.001;
  const terms = formatTimeSpan(Math.round(milliseconds / step) * step).split(' ');
  return terms
    .slice(0, 2)
    .join(' ')
    .replace(/(\.\d*[1-9])0+/, '$1');
}
