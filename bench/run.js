// Measures tend beside whichever peers are installed: npm run bench -- [--services 100,1000] [--json] [NAME...]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findProgram } from '../test/support/needs.js';
import { measureFleet, measureLogs } from './measure.js';
import { supervisors } from './supervisors.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { services: { type: 'string', default: '100,1000' }, json: { type: 'boolean', default: false } },
});
const missing = positionals.find((name) => !supervisors[name] || !findProgram(supervisors[name].program));
if (process.getuid() !== 0 || missing) {
  console.error(
    missing
      ? `${missing} is not one of the installed supervisors.`
      : 'The benchmark needs root, to give each supervisor a cgroup.',
  );
  process.exit(1);
}
const names =
  positionals.length > 0
    ? positionals
    : Object.keys(supervisors).filter((name) => findProgram(supervisors[name].program));

const directory = mkdtempSync(join(tmpdir(), 'probe-'));
const probe = join(directory, 'probe');
execFileSync(process.env.CC || 'cc', [
  '-O2',
  '-static',
  '-o',
  probe,
  fileURLToPath(new URL('probe.c', import.meta.url)),
]);

const results = {};
const report = async (title, measure) => {
  results[title] = {};
  for (const name of names) {
    const figures = Object.entries(await measure(supervisors[name]));
    results[title][name] = Object.fromEntries(
      figures.map(([key, value]) => [key, Number(value.toFixed(value < 1 ? 3 : 1))]),
    );
  }
  if (options.json) return;
  console.log(title);
  console.table(results[title]);
};
for (const count of options.services.split(',').map(Number))
  await report(`${count} services`, (supervisor) => measureFleet(supervisor, probe, count));
await report('logs', (supervisor) => measureLogs(supervisor, probe));
rmSync(directory, { recursive: true });
if (options.json) console.log(JSON.stringify(results));
