/** The values `from`, `from + step` and so on, as far as `to` or the end of the field. A single value has no step. */
export interface Series {
  readonly from: number;
  readonly to?: number;
  readonly step?: number;
}

export type FieldName = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/** A calendar expression. An empty list matches every value, and seconds are counted in microseconds. */
export interface Calendar extends Readonly<Record<FieldName, readonly Series[]>> {
  /** In order, with Monday as 0. */
  readonly weekdays: readonly number[];
  /** Whether day 1 is the month's last. */
  readonly daysFromEnd: boolean;
  /** Without one, times are local. */
  readonly zone?: Zone;
}

export interface Zone {
  readonly name: string;
  /** Whether the name is only an abbreviation of the local zone, such as CEST. */
  readonly isLocal: boolean;
}

export interface Field {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  /** What a written 1 is stored as. */
  readonly unit: number;
}

export const SECOND = 1_000_000;

export const fields: Readonly<Record<FieldName, Field>> = {
  year: { name: 'year', min: 1970, max: 2199, unit: 1 },
  month: { name: 'month', min: 1, max: 12, unit: 1 },
  day: { name: 'day', min: 1, max: 31, unit: 1 },
  hour: { name: 'hour', min: 0, max: 23, unit: 1 },
  minute: { name: 'minute', min: 0, max: 59, unit: 1 },
  second: { name: 'second', min: 0, max: 60 * SECOND - 1, unit: SECOND },
};

export const weekdayNames = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
