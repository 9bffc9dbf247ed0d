import fc from 'fast-check';

const integer = (min, max) => fc.integer({ min, max });
const joined = (separator, ...parts) => fc.tuple(...parts).map((texts) => texts.filter(Boolean).join(separator));
const listOf = (item) => fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(','));
const often = (arbitrary, weight) => ({ arbitrary, weight });
const nothing = fc.constant('');

function field(min, max, fraction = nothing) {
  const value = integer(min, max);
  const number = fc
    .tuple(value, fraction, integer(1, 2))
    .map(([n, tail, width]) => String(n).padStart(width, '0') + tail);
  const range = fc.tuple(value, value).map((ends) => ends.sort((a, b) => a - b).join('..'));
  const step = joined('', integer(1, Math.ceil((max - min) / 3)).map(String), fraction);
  const item = fc.oneof(often(number, 3), range, joined('/', number, step), joined('/', range, step));
  return fc.oneof(fc.constant('*'), listOf(item));
}

const weekday = fc.constantFrom('Mon', 'tue', 'Wednesday', 'THU', 'Fri', 'saturday', 'Sun');
const weekdays = listOf(fc.oneof(often(weekday, 4), fc.constantFrom('Mon..Fri', 'Tue-Thu', 'Sat..Sun', 'Fri..Mon')));
const month = field(1, 12);
// systemd 252 lowers the limit after ~ by three with each item of a list. tend takes 28 throughout.
const monthAndDay = fc.oneof(often(joined('-', month, field(1, 31)), 2), joined('~', month, field(1, 22)));
const date = joined('-', fc.oneof(often(nothing, 3), field(2024, 2036), field(24, 36)), monthAndDay);
const second = field(0, 59, fc.constantFrom('', '', '.5', '.25', '.125'));
const time = joined(':', fc.oneof(field(0, 23), field(0, 3)), field(0, 59), fc.oneof(nothing, second));
const shorthand = fc.constantFrom(
  ...'minutely hourly Daily weekly monthly quarterly semiannually yearly annually'.split(' '),
  '@1900000000',
);

/** Between them: both hemispheres, a change at midnight, a change of half an hour, and odd offsets. */
export const zones = [
  'UTC',
  'Europe/Berlin',
  'America/New_York',
  'America/Havana',
  'Australia/Lord_Howe',
  'Pacific/Chatham',
  'Asia/Kolkata',
];

/** Calendar expressions, most of them valid. */
export const expressions = joined(
  ' ',
  fc.oneof(
    shorthand,
    often(time, 4),
    often(joined(' ', fc.oneof(nothing, weekdays), date, fc.oneof(nothing, often(time, 3))), 6),
    joined(' ', weekdays, time),
  ),
  fc.oneof(often(nothing, 2), fc.constantFrom(...zones)),
);
