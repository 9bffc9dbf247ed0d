import { BadValue } from '../problem.ts';
import { suggest } from '../syntax/suggest.ts';
import { fields, weekdayNames, type Calendar } from './calendar.ts';
import { dayFromEnd, parseSeriesList } from './series.ts';
import { findZone } from './zone.ts';

const [YEARLY, HALF_YEARLY] = ['01-01', '01,07-01'];
const shorthands = new Map([
  ['minutely', '*:*'],
  ['hourly', '*:00'],
  ['daily', '00:00'],
  ['weekly', 'Mon'],
  ['monthly', '*-01'],
  ['quarterly', '01,04,07,10-01'],
  ['semiannually', HALF_YEARLY],
  ['yearly', YEARLY],
  ['annually', YEARLY],
  // systemd takes these too, though its manual does not say so.
  ['anually', YEARLY],
  ['semi-annually', HALF_YEARLY],
  ['biannually', HALF_YEARLY],
  ['bi-annually', HALF_YEARLY],
]);

const SHAPE = 'write [WEEKDAYS] [[YEAR-]MONTH-DAY] [HOUR:MINUTE[:SECOND]] [ZONE], or a word such as daily';
const beginsWithLetter = (word = ''): boolean => /^[a-z]/i.test(word);

/** Parses the value of OnCalendar=, such as `Mon..Fri *-*-* 09:00 Europe/Paris`. */
export function parseCalendar(text: string): Calendar {
  const words = text.split(/[ \t]+/).filter(Boolean);
  const zoneName = words.length > 1 && beginsWithLetter(words.at(-1)) ? words.pop() : undefined;
  const calendar = parseWords(shorthands.get(words.join(' ').toLowerCase())?.split(' ') ?? words);
  return zoneName === undefined ? calendar : { zone: findZone(zoneName), ...calendar };
}

function parseWords(words: readonly string[]): Calendar {
  if (words.length === 0) throw new BadValue(`the expression is empty: ${SHAPE}`);
  const rest = [...words];
  const take = (pattern: RegExp): string | undefined => (pattern.test(rest[0] ?? '') ? rest.shift() : undefined);
  const weekdays = beginsWithLetter(rest[0]) ? parseWeekdays(rest.shift() ?? '') : [];
  const instant = take(/^@/);
  const [date = '*-*', time = '0:0'] = instant ? spellInstant(instant) : [take(/^[^:]*[-~][^:]*$/), take(/:/)];
  if (rest.length > 0) throw new BadValue(`"${rest[0]}" does not belong there: ${SHAPE}`);
  return { weekdays, ...parseDate(date), ...parseTime(time), ...(instant ? { zone: findZone('UTC') } : {}) };
}

function parseWeekdays(text: string): number[] {
  const days = new Set<number>();
  for (const item of text.replace(/,$/, '').split(',')) {
    const [first = 0, last = first, ...more] = item.split(/\.\.|-/).map(parseWeekday);
    if (more.length > 0) throw new BadValue(`${item} has more than two ends: write a range such as Mon..Fri`);
    if (last < first) throw new BadValue(`${item} runs past Sunday: split it, as in Sat..Sun,Mon`);
    for (let day = first; day <= last; day++) days.add(day);
  }
  return days.size === weekdayNames.length ? [] : [...days].sort();
}

function parseWeekday(word: string): number {
  const spellings = weekdayNames.flatMap((name) => [name, name.slice(0, 3)]);
  const index = spellings.findIndex((name) => name.toLowerCase() === word.toLowerCase());
  if (index >= 0) return Math.floor(index / 2);
  if (shorthands.has(word.toLowerCase())) {
    throw new BadValue(`only a time zone can go with "${word}": write the time out instead, as in *-*-* 06:00`);
  }
  const meant = suggest(word, [...spellings, ...shorthands.keys()]);
  throw new BadValue(`"${word}" is not a weekday: ${meant ? `did you mean ${meant}?` : SHAPE}`);
}

function spellInstant(word: string): string[] {
  const seconds = /^@\d+$/.test(word) ? Number(word.slice(1)) : Infinity;
  if (seconds * 1000 >= Date.UTC(fields.year.max + 1)) {
    throw new BadValue(
      `${word} is not a time: after @ come whole seconds since 1970, up to the year ${fields.year.max}`,
    );
  }
  return new Date(seconds * 1000).toISOString().slice(0, 19).split('T');
}

function parseDate(text: string): Pick<Calendar, 'year' | 'month' | 'day' | 'daysFromEnd'> {
  const [, year = '*', month, separator, day] = /^(?:([^-~]+)-)?([^-~]+)([-~])([^-~]+)$/.exec(text) ?? [];
  if (month === undefined || day === undefined) {
    throw new BadValue(`"${text}" is not a date: write [YEAR-]MONTH-DAY, with ~ before a day counted from the end`);
  }
  const daysFromEnd = separator === '~' && day !== '*';
  return {
    year: parseSeriesList(year, fields.year),
    month: parseSeriesList(month, fields.month),
    day: parseSeriesList(day, daysFromEnd ? dayFromEnd : fields.day),
    daysFromEnd,
  };
}

function parseTime(text: string): Pick<Calendar, 'hour' | 'minute' | 'second'> {
  const [hour = '', minute = '', second = '0', ...more] = text.split(':');
  if (more.length > 0) throw new BadValue(`"${text}" is not a time: write HOUR:MINUTE[:SECOND]`);
  return {
    hour: parseSeriesList(hour, fields.hour),
    minute: parseSeriesList(minute, fields.minute),
    second: parseSeriesList(second, fields.second),
  };
}
