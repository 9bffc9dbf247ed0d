import assert from 'node:assert/strict';
import { test } from 'node:test';
import { execa } from 'execa';
import fc from 'fast-check';
import { BadValue } from '../../../src/units/problem.ts';
import { formatDuration, formatTimeSpan, parseTimeSpan } from '../../../src/units/syntax/time-span.ts';
import { needs } from '../../support/needs.js';
import { seed } from '../../support/random.js';

test('reads numbers, units and sums as milliseconds', () => {
  const spans = { 30: 30_000, '.5': 500, '1min30s': 90_000, '2 h 1': 7_201_000, '1M': 2_629_800_000, '5µs': 0.005 };
  for (const [text, expected] of Object.entries(spans)) assert.equal(parseTimeSpan(text), expected, text);
  assert.equal(parseTimeSpan('infinity'), Infinity);
  assert.equal(parseTimeSpan('2000', 'us'), 2);
});

test('refuses what is no span', () => {
  for (const text of ['', 's', '-1', '1,5', '1.2.3', '5 S', '5mins', '1e3', '600000y']) {
    assert.throws(() => parseTimeSpan(text), BadValue, text);
  }
});

test('prints spans exactly, and durations briefly', () => {
  assert.deepEqual([0, 100, 1500, 90_000].map(formatTimeSpan), ['0', '100ms', '1.500000s', '1min 30s']);
  assert.deepEqual([1540, 3_725_400].map(formatDuration), ['1.5s', '1h 2min']);
});

test('any span survives printing', () => {
  const property = fc.property(fc.oneof(fc.nat(), fc.integer({ min: 0, max: 2 ** 50 })), (microseconds) => {
    assert.equal(parseTimeSpan(formatTimeSpan(microseconds / 1000)), microseconds / 1000);
  });
  fc.assert(property, { seed, numRuns: 2000 });
});

test('any text is refused, or is a span', () => {
  const pieces = fc.constantFrom(...'0 1 99999 . + - e s ms min y infinity'.split(' '), ' ');
  const property = fc.property(fc.string({ unit: pieces }), (text) => {
    try {
      return parseTimeSpan(text) >= 0;
    } catch (error) {
      return error instanceof BadValue;
    }
  });
  fc.assert(property, { seed, numRuns: 2000 });
});

test('agrees with systemd-analyze on generated spans', needs('systemd-analyze'), async () => {
  const unit = fc.constantFrom(...'ms msec s sec seconds m min minutes h hr hour d days w weeks M months y'.split(' '));
  const gap = fc.constantFrom('', ' ');
  const term = fc.tuple(fc.nat(20), fc.constantFrom('', '.5', '.125'), gap, unit, gap);
  const spans = fc.array(term, { minLength: 1, maxLength: 4 }).map((terms) => terms.flat().join('').trim());
  const texts = fc.sample(spans, { seed, numRuns: 300 });
  const { stdout } = await execa('systemd-analyze', ['timespan', ...texts]);
  const theirs = [...stdout.matchAll(/^ *[μu]s: (\d+)$/gm)].map(([, count]) => Number(count) / 1000);
  assert.deepEqual(
    texts.map((text) => parseTimeSpan(text)),
    theirs,
  );
});
