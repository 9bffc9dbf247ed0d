import { BadValue } from '../problem.ts';
import { fields, type Field, type Series } from './calendar.ts';

/** Counted back from the end, a day must exist in every month. */
export const dayFromEnd: Field = { name: 'day after ~', min: 1, max: 28, unit: 1 };

const LONGEST_LIST = 241;

/** Parses one field of a date or time, such as `*` or `1,10..20/5`, into its normal form. */
export function parseSeriesList(text: string, field: Field): Series[] {
  if (text === '*') return [];
  const items = text.split(',');
  if (items.length > LONGEST_LIST)
    throw new BadValue(`the ${field.name} lists too many values: use a range, as in 1..5`);
  const list = items.map((item) => checked(parseSeries(item, field), item, field)).sort(compare);
  const [first] = list;
  const isEverySecond = field === fields.second && first?.from === 0 && first.step === field.unit && !first.to;
  return isEverySecond ? [] : list.filter((series, index) => index === 0 || compare(series, list[index - 1] ?? series));
}

function compare(a: Series, b: Series): number {
  return a.from - b.from || (a.to ?? -1) - (b.to ?? -1) || (a.step ?? 0) - (b.step ?? 0);
}

function parseSeries(text: string, field: Field): Series {
  const [, first, last, repetition] =
    /^(\d+(?:\.\d+)?)(?:\.\.(\d+(?:\.\d+)?))?(?:\/(\d+(?:\.\d+)?))?$/.exec(text) ?? [];
  if (first === undefined) {
    const advice = text.startsWith('*/')
      ? `a repetition needs a first value, as in ${field.min}${text.slice(1)}`
      : 'write *, a number, a list (1,3), a range (1..3) or a repetition (1/2)';
    throw new BadValue(`"${text}" cannot be the ${field.name}: ${advice}`);
  }
  const from = withCentury(parseNumber(first, field), field);
  const step = repetition === undefined ? undefined : parseNumber(repetition, field);
  if (step === 0) throw new BadValue(`${text} repeats every 0: put a larger number after the /`);
  if (last === undefined) return step === undefined ? { from } : { from, step };

  const end = withCentury(parseNumber(last, field), field);
  if (end < from) throw new BadValue(`${text} runs backwards: put the smaller number first`);
  if (field === fields.second && step === undefined && end - from < field.unit) {
    throw new BadValue(`${text} is shorter than a second: write one value, or add a repetition such as /0.1`);
  }
  const to = end - ((end - from) % (step ?? field.unit));
  return to === from ? { from } : { from, to, step: step ?? field.unit };
}

function parseNumber(text: string, field: Field): number {
  const [whole, fraction] = text.split('.');
  if (fraction !== undefined && field !== fields.second) {
    throw new BadValue(`${text} cannot be the ${field.name}: only seconds have fractions`);
  }
  // Digit by digit, because 0.0000005 has no exact binary form to round.
  const sevenDigits = Number((fraction ?? '').padEnd(7, '0').slice(0, 7));
  const value = Number(whole) * field.unit + Math.floor((sevenDigits + 5) / 10);
  if (value >= 2 ** 31) throw new BadValue(`${text} is far too large for the ${field.name}: use a smaller number`);
  return value;
}

function withCentury(value: number, field: Field): number {
  if (field !== fields.year || value >= 100) return value;
  return value + (value < 70 ? 2000 : 1900);
}

function checked(series: Series, text: string, field: Field): Series {
  const { from, to, step } = series;
  const isInside = (value: number): boolean => value >= field.min && value <= field.max;
  if (!isInside(from) || !isInside(to ?? from)) {
    const range = `${field.min} to ${Math.floor(field.max / field.unit)}`;
    throw new BadValue(`${text} is out of range for the ${field.name}: use ${range}`);
  }
  if (to === undefined && step !== undefined && !isInside(field === dayFromEnd ? from - step : from + step)) {
    throw new BadValue(`${text} never repeats, as its second value is no ${field.name}: use a smaller repetition`);
  }
  return series;
}
