import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { execa } from 'execa';
import fc from 'fast-check';
import { formatCalendar } from '../../../src/units/calendar/format.ts';
import { nextElapse } from '../../../src/units/calendar/next.ts';
import { parseCalendar } from '../../../src/units/calendar/parse.ts';
import { BadValue } from '../../../src/units/problem.ts';
import { needs } from '../../support/needs.js';
import { seed } from '../../support/random.js';
import { expressions, zones } from './expressions.js';

const ITERATIONS = 6;
const PER_BASE = 80;

/** A leap day, a new year, and the last hours before each zone's clocks change. */
const everywhere = ['2028-02-28T23:59:58Z', '2026-12-31T11:22:33Z'];
const changes = {
  'Europe/Berlin': ['2027-03-28T00:20:00Z', '2027-10-30T23:40:00Z'],
  'America/New_York': ['2027-03-14T06:20:00Z', '2027-11-07T04:40:00Z'],
  'America/Havana': ['2027-03-14T04:20:00Z', '2027-11-07T03:40:00Z'],
  'Australia/Lord_Howe': ['2027-10-02T15:00:00Z', '2027-04-03T14:10:00Z'],
  // systemd 252 loops for ever in this zone's gap, which does not begin on the hour.
  'Pacific/Chatham': ['2027-04-03T12:40:00Z'],
};

for (const [index, zone] of zones.entries()) {
  test(`agrees with systemd-analyze in ${zone}`, needs('systemd-analyze', `/usr/share/zoneinfo/${zone}`), async () => {
    process.env.TZ = zone;
    for (const [round, base] of [...everywhere, ...(changes[zone] ?? [])].map(Date.parse).entries()) {
      const texts = fc.sample(expressions, { seed: seed * 1000 + index * 10 + round, numRuns: PER_BASE });
      const answers = await askSystemd(texts, base);
      assert.ok(answers.size > PER_BASE / 2);
      for (const text of texts) await compare(text, base, answers.get(text));
    }
  });
}

async function compare(text, base, theirs) {
  if (!theirs) return assert.throws(() => parseCalendar(text), BadValue, text);
  const calendar = parseCalendar(text);
  assert.equal(formatCalendar(calendar), theirs.form, text);
  const times = [];
  for (let time = base; times.length < ITERATIONS && (time = nextElapse(calendar, time)) !== null;) {
    times.push(Math.floor(time / 1000));
  }
  if (isDeepStrictEqual(times, theirs.times)) return;

  // When a repetition runs over the end of its field, systemd 252 carries the excess, and misses a match or gives up.
  // The same repetition with its end written out is free of that.
  const closed = withEnds(theirs.form);
  assert.deepEqual(times, (await askSystemd([closed], base)).get(closed)?.times, `${text} after @${base / 1000}`);
}

function withEnds(form) {
  const ends = [2199, 12, 31, 23, 59, 59.999999];
  return form.replace(/(?<=^|[-~ :])[*\d][\d.,/]*/g, (field, at) => {
    const end = ends.shift();
    return form[at - 1] === '~' ? field : field.replace(/(?<=^|,)(\d+(?:\.\d+)?)\//g, `$1..${end}/`);
  });
}

/** It prints a paragraph for each expression that it accepts. */
async function askSystemd(texts, base) {
  const flags = [`--iterations=${ITERATIONS}`, `--base-time=@${base / 1000}`];
  const { stdout, stderr } = await execa('systemd-analyze', ['calendar', ...flags, ...texts], { reject: false });
  const givenUp = [...stderr.matchAll(/Infinite loop.*: (.*)\n.*elapse for '(.*)'/g)];
  const answers = new Map(givenUp.map(([, form, text]) => [text, { form }]));
  for (const paragraph of stdout.split(/\n\n+/).filter(Boolean)) {
    const form = /Normalized form: (.*)/.exec(paragraph)[1];
    const lines = [...paragraph.matchAll(/(?<!form): \w{3} (\S+) (\S+) UTC$/gm)];
    const times = lines.map(([, date, time]) => Date.parse(`${date}T${time}Z`) / 1000);
    answers.set(/Original form: (.*)/.exec(paragraph)?.[1] ?? form, { form, times });
  }
  return answers;
}
