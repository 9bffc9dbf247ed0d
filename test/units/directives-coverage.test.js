import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { parseCases } from '../../src/cases/format.ts';
import { directives, findDirective } from '../../src/units/directives/table.ts';

const tests = new URL('../', import.meta.url);
const read = (path) => readFileSync(new URL(path, tests), 'utf8');
const filesIn = (directory, ending) =>
  readdirSync(new URL(directory, tests), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${directory}/${name}`);

/** Each name that has an entry in systemd.service(5) of systemd 204, 219 or 234. */
const inManuals = JSON.parse(read('units/directives-coverage.json'));

/** The enforced rows that no test can show at work. */
const unshown = {
  'Unit.ConditionACPower': "The answer depends on the machine's power supply.",
  'Unit.AssertACPower': "The answer depends on the machine's power supply.",
  'Timer.OnClockChange': "It would take setting the machine's clock. The timer's model test covers the chart's part.",
};

/** The texts from which real processes are started. An answer or a title proves nothing, so both are left out. */
const behavioural = [
  ...filesIn('conformance/cases', '.cases')
    .filter((file) => !file.endsWith('/ssm.cases'))
    .flatMap((file) => parseCases(read(file), file).cases)
    .flatMap(({ parts }) => [...parts].flatMap(([name, text]) => (name === 'expect' ? [] : [text]))),
  ...['activation', 'conformance', 'container', 'faults']
    .flatMap((directory) => filesIn(directory, '.test.js'))
    .map((file) => read(file).replace(/^\s*(test\(|\/\/|\/\*).*$/gm, '')),
];

const current = directives.filter(({ name, currentName }) => name !== currentName);
const keyOf = ({ section, name }) => `${section}.${name}`;

/** Where two sections have the name, the heading before the assignment tells which is meant. */
function isUsed({ section, name }) {
  const isShared = current.filter((row) => row.name === name && row.support === 'enforced').length > 1;
  const assignment = new RegExp(`(?<=^|\\W|\\\\n)${name}=(?=\\S)`, 'gm');
  const sectionAt = (text, index) => [...text.slice(0, index).matchAll(/\[([A-Z][\w-]+)\]/g)].at(-1)?.[1];
  return behavioural.some((text) =>
    [...text.matchAll(assignment)].some(({ index }) => !isShared || sectionAt(text, index) === section),
  );
}

test('every directive of the service manuals has a row in [Service]', () => {
  assert.ok(inManuals.length > 30);
  assert.deepEqual(
    inManuals.filter((name) => !findDirective('Service', name)),
    [],
  );
});

test('each of them is obsolete, or is enforced and used by a behavioural test', () => {
  const rows = inManuals.map((name) => findDirective('Service', name));
  const others = rows.filter((row) => row.support !== 'enforced' || !isUsed(row));
  assert.deepEqual(
    others.map(({ name, support }) => `${name} ${support}`),
    ['BusPolicy obsolete', 'FsckPassNo obsolete'],
  );
});

test('every enforced row is used by a behavioural test, but for those that cannot be', () => {
  const unused = current.filter((row) => row.support === 'enforced' && !isUsed(row));
  assert.deepEqual(unused.map(keyOf).sort(), Object.keys(unshown).sort());
});
