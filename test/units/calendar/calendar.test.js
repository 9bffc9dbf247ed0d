import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { formatCalendar } from '../../../src/units/calendar/format.ts';
import { nextElapse } from '../../../src/units/calendar/next.ts';
import { parseCalendar } from '../../../src/units/calendar/parse.ts';
import { BadValue } from '../../../src/units/problem.ts';
import { needs } from '../../support/needs.js';
import { seed } from '../../support/random.js';
import { expressions } from './expressions.js';

process.env.TZ = 'Europe/Berlin';

for (const [text, form] of [
  ['fri,MONDAY,Tue-Wed, 7:5', 'Mon..Wed,Fri *-*-* 07:05:00'],
  ['Mon..Sun', '*-*-* 00:00:00'],
  ['69,70-1-1', '1970,2069-01-01 00:00:00'],
  ['*-1..10/4', '*-*-01..09/4 00:00:00'],
  ['2~3', '*-02~03 00:00:00'],
  ['*:*:0/1', '*-*-* *:*:*'],
  ['0:0:1.0000005/0.25', '*-*-* 00:00:01.000001/0.250000'],
  ['Quarterly \t utc', '*-01,04,07,10-01 00:00:00 UTC'],
  ['@1900000000 Asia/Tokyo', '2030-03-17 17:46:40 UTC'],
]) {
  test(`${text} is ${form}`, () => assert.equal(formatCalendar(parseCalendar(text)), form));
}

for (const [text, message] of [
  ['', /empty/],
  ['dayly', /did you mean daily/],
  ['daily 6:00', /only a time zone/],
  ['Sat..Mon', /split it/],
  ['*:*/5', /as in 0\/5/],
  ['24:00', /hour: use 0 to 23/],
  ['*:0/60', /never repeats/],
  ['*:0/0', /repeats every 0/],
  ['*-9..3', /backwards/],
  ['1.5:00', /only seconds/],
  ['*~29', /1 to 28/],
  ['*~1-1', /not a date/],
  ['0 5 * * *', /"0" does not belong there/],
  ['@soon', /whole seconds/],
  ['daily Mars/Olympus', /not a time zone/],
  ['daily BST', /not a time zone/],
]) {
  test(`"${text}" is refused with its cause`, () => {
    assert.throws(() => parseCalendar(text), BadValue);
    assert.throws(() => parseCalendar(text), message);
  });
}

function assertElapses(text, after, ...expected) {
  let time = Date.parse(after);
  for (const next of expected) {
    time = nextElapse(parseCalendar(text), time);
    assert.equal(time && new Date(time).toISOString(), next && new Date(next).toISOString());
  }
}

test('a time that daylight saving skips does not elapse that day', () => {
  assertElapses('02:30', '2027-03-27T00:00Z', '2027-03-27T01:30Z', '2027-03-29T00:30Z');
  assertElapses('*:46 Pacific/Chatham', '2027-09-25T13:00Z', '2027-09-25T13:01Z', '2027-09-25T14:01Z');
  assertElapses('*:*:0/0.000001', '2027-03-28T00:59:59.999Z', '2027-03-28T01:00Z');
});

test('a time that daylight saving repeats elapses once', () => {
  assertElapses('02:30', '2027-10-31T00:00Z', '2027-10-31T00:30Z', '2027-11-01T01:30Z');
  assertElapses('02:30', '2027-10-31T01:10Z', '2027-10-31T01:30Z', '2027-11-01T01:30Z');
});

test("the local zone's abbreviation means local time", needs('/usr/share/zoneinfo/Europe/Berlin'), () => {
  assertElapses('12:00 CEST', '2027-07-01T00:00Z', '2027-07-01T10:00Z');
});

test('days count back from the end of each month', () => {
  assertElapses('Mon *-05~07/1 UTC', '2027-01-01T00:00Z', '2027-05-31T00:00Z', '2028-05-29T00:00Z');
  assertElapses('02~01 UTC', '2027-01-01T00:00Z', '2027-02-28T00:00Z', '2028-02-29T00:00Z');
});

test('fractions are rounded up, so that nothing elapses early', () => {
  assertElapses('*:*:0.0001/30', '2027-01-01T00:00Z', '2027-01-01T00:00:00.001Z', '2027-01-01T00:00:30.001Z');
});

test('a date that is past or impossible never elapses', () => {
  assertElapses('@1900000000', '2027-01-01T00:00Z', '2030-03-17T17:46:40Z', null);
  assertElapses('02-30', '2027-01-01T00:00Z', null);
});

function tryParse(text) {
  try {
    return parseCalendar(text);
  } catch (error) {
    assert.ok(error instanceof BadValue, error);
  }
}

const pieces = fc.constantFrom(...'* - ~ : . .. , / @ 0 1 7 31 2030 Mon daily UTC'.split(' '), ' ');
const anyText = fc.oneof(expressions, fc.string({ unit: pieces }), fc.string({ unit: 'binary' }));

test('any text is refused, or survives its normal form and JSON', () => {
  const property = fc.property(anyText, (text) => {
    const calendar = tryParse(text);
    if (calendar) assert.deepEqual(parseCalendar(formatCalendar(calendar)), JSON.parse(JSON.stringify(calendar)));
  });
  fc.assert(property, { seed, numRuns: 3000 });
});

test('the next elapse is later, and the same from anywhere before it', () => {
  const moments = fc.integer({ min: Date.UTC(2024), max: Date.UTC(2036) });
  const property = fc.property(expressions, moments, fc.nat(99), (text, after, percent) => {
    const calendar = tryParse(text);
    // Elsewhere, the second pass through a repeated hour is a fair exception.
    const inUtc = calendar && { ...calendar, zone: { name: 'UTC', isLocal: false } };
    const next = inUtc && nextElapse(inUtc, after);
    fc.pre(Boolean(next));
    assert.ok(next > after && (nextElapse(calendar, after) ?? Infinity) > after);
    assert.equal(nextElapse(inUtc, after + Math.floor(((next - after) * percent) / 100)), next);
  });
  fc.assert(property, { seed, numRuns: 1000 });
});
