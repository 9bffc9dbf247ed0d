import { resolve } from 'node:path';
import { readFact } from '../../system/host.ts';
import { BadValue } from '../problem.ts';
import type { Zone } from './calendar.ts';

/** ICU knows other three-letter names, with surprising meanings: its BST is in Bangladesh. */
const SHORT_IANA_NAMES = /^(CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|WET)$/i;

const formats = new Map<string, Intl.DateTimeFormat>();

/** Zones come from Node's own database, so they work in an image without tzdata. */
export function findZone(name: string): Zone {
  const upperCase = name.toUpperCase();
  if (upperCase === 'UTC') return { name: upperCase, isLocal: false };
  try {
    if ((name.length !== 3 || SHORT_IANA_NAMES.test(name)) && formatIn(name)) return { name, isLocal: false };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  if (localAbbreviations().includes(upperCase)) return { name: upperCase, isLocal: true };
  throw new BadValue(`"${name}" is not a time zone: use UTC or a name such as Europe/Paris`);
}

/** Gives the function that tells how far a zone's clock is ahead of UTC at a time, all in milliseconds. */
export function offsetReader(zone: Zone | undefined): (time: number) => number {
  if (!zone || zone.isLocal) return (time) => Math.round(new Date(time).getTimezoneOffset() * -60_000);
  if (zone.name === 'UTC') return () => 0;
  const format = formatIn(zone.name);
  return (time) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(format.format(time)) ?? [];
    return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * (sign === '+' ? 1000 : -1000);
  };
}

function formatIn(timeZone: string): Intl.DateTimeFormat {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}

/** The last line of a zone's file is its present rule, such as `CET-1CEST,M3.5.0,M10.5.0/3`. */
function localAbbreviations(): string[] {
  const file = resolve('/usr/share/zoneinfo', process.env.TZ?.replace(/^:/, '') || '/etc/localtime');
  const rule = readFact(file).trimEnd().split('\n').at(-1) ?? '';
  return rule.match(/[A-Z]{3,}/g) ?? [];
}
