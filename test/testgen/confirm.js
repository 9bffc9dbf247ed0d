// Runs the cases for all of units/ against real systemd, and counts the transitions that it confirms.
// Usage: npm run confirm -- [--tend] [--only REGEX] [--jobs N]
import { parseArgs } from 'node:util';
import { serviceMachine } from '../../machines/service/machine.ts';
import { describeFailure, runSuite } from '../../src/cases/suite.ts';
import { allTransitions, neverTaken } from '../../src/model/coverage.ts';
import { casesForAllUnits } from './all-units.js';

const { values: flags } = parseArgs({
  options: { tend: { type: 'boolean' }, only: { type: 'string', default: '' }, jobs: { type: 'string', default: '2' } },
});
const manager = flags.tend ? 'tend' : 'systemd';
const cases = casesForAllUnits().filter(({ name }) => new RegExp(flags.only).test(name));
const tally = { passed: 0, failed: 0, skipped: 0 };
const confirmed = [];

await runSuite(cases, { manager, env: process.env, jobs: Number(flags.jobs) }, (item, verdict) => {
  tally[verdict.outcome]++;
  if (verdict.outcome === 'passed') confirmed.push(...item.transitions);
  if (verdict.outcome === 'failed') console.log([`FAIL ${item.name}`, ...describeFailure(item, verdict)].join('\n'));
});

const unconfirmed = neverTaken(serviceMachine, confirmed);
const total = allTransitions(serviceMachine).length;
if (!flags.only) console.log(['Not confirmed:', ...unconfirmed].join('\n  '));
console.log(`${tally.passed} passed, ${tally.failed} failed, ${tally.skipped} skipped`);
console.log(`${manager} confirmed ${total - unconfirmed.length} of ${total} transitions`);
process.exitCode = tally.failed > 0 ? 1 : 0;
