import { UserError } from '../system/errors.ts';
import { parseTimeSpan } from '../units/syntax/time-span.ts';

const DAY_OFFSETS: Readonly<Record<string, number>> = { yesterday: -1, today: 0, tomorrow: 1 };

/** Reads the time of `--since` or `--until`, in milliseconds since 1970. */
export function parseMoment(text: string, now = Date.now()): number {
  const moment = readMoment(text.trim(), now);
  if (Number.isNaN(moment))
    throw new UserError(`"${text}" is not a time. Use "2026-12-21 14:30", "10 min ago", -1h, today or @SECONDS.`);
  return moment;
}

function readMoment(text: string, now: number): number {
  if (text === 'now') return now;
  if (text.startsWith('@')) return Number(text.slice(1) || NaN) * 1000;
  const today = new Date(now);
  const days = DAY_OFFSETS[text];
  if (typeof days === 'number')
    return new Date(today.getFullYear(), today.getMonth(), today.getDate() + days).getTime();

  const [, sign, signed, past] = /^([+-])(.+)$|^(.+) ago$/.exec(text) ?? [];
  if (signed ?? past) {
    try {
      return now + (sign === '+' ? 1 : -1) * parseTimeSpan(signed ?? past ?? '');
    } catch {
      return NaN;
    }
  }
  const match =
    /^(?:[A-Z][a-z]{2} )?(\d{4}-\d\d-\d\d)?[ T]?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)? ?(UTC|Z|[+-]\d\d:?\d\d)?$/.exec(text);
  const [, date, time, zone = ''] = match ?? [];
  if (!date && !time) return NaN;
  const localDate = new Date(now - today.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  return Date.parse(`${date ?? localDate}T${time ?? '00:00'}${zone === 'UTC' ? 'Z' : zone}`);
}
