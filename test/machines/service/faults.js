// Puts one fault at a time into a copy of the service chart, and checks that the tests beside this file notice.
// Usage: npm run faults -- [REGEX]
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { packageDirectory } from '../../../src/system/installation.ts';

/** What is wrong, the file in machines/service, a piece of one line, and what takes its place. */
const faults = [
  [
    'stop-sigterm has no timer',
    'states/deactivating.ts',
    /(?<=entry: kill\('terminate'\),\n +)after: sigtermTimeout,/,
    '',
  ],
  [
    'a restart is guarded by runFailed, not shouldRestart',
    'states/deactivating.ts',
    "guard: 'shouldRestart'",
    "guard: 'runFailed'",
  ],
  [
    'a stop during the start is not remembered',
    'states/activating.ts',
    "'#stopSigterm', actions: 'recordStopReason'",
    "'#stopSigterm'",
  ],
  ['the start limit lets one more through', 'guards.ts', 'startsInWindow >= config', 'startsInWindow > config'],
  [
    'ExecStopPost= is skipped after SIGKILL times out',
    'states/deactivating.ts',
    "timedOut('#stopPost')",
    "timedOut('#finalSigterm')",
  ],
  [
    'a stop ends when either process does, not both',
    'guards.ts',
    'main === null && context.control === null',
    'main === null || context.control === null',
  ],
  [
    'a ping does not restart the watchdog',
    'states/regions.ts',
    "'watchdog.ping': { target: 'armed', reenter: true }",
    "'watchdog.ping': { target: 'armed' }",
  ],
  [
    'Type=notify does not wait for READY=1',
    'states/activating.ts',
    "typeIs('simple', 'idle')",
    "typeIs('simple', 'idle', 'notify')",
  ],
  [
    'a failed ExecStartPre= does not stop the start',
    'states/activating.ts',
    /(?<='control.ended': \[\n +)abortOnFailure,/,
    '',
  ],
  [
    'a failed reload runs ExecStart= again',
    'states/active.ts',
    "{ guard: 'commandFailed', target: '#settle' }",
    "{ guard: 'commandFailed', target: '#start' }",
  ],
];

const copy = mkdtempSync(join(tmpdir(), 'faults-'));
try {
  for (const part of ['machines', 'src', 'test/support', 'test/machines', 'package.json', 'tsconfig.json'])
    cpSync(join(packageDirectory, part), join(copy, part), { recursive: true });
  symlinkSync(join(packageDirectory, 'node_modules'), join(copy, 'node_modules'));
  const unprovoked = await firstFailure();
  if (unprovoked) throw new Error(`A test fails with no fault: ${unprovoked}`);

  for (const [name, file, sound, faulty] of faults.filter(([name]) => name.match(process.argv[2] ?? ''))) {
    const path = join(copy, 'machines/service', file);
    const original = readFileSync(path, 'utf8');
    if (original.replace(sound, faulty) === original) throw new Error(`${file} no longer has ${sound}`);
    writeFileSync(path, original.replace(sound, faulty));
    const failure = await firstFailure();
    writeFileSync(path, original);
    console.log(failure ? `caught: ${name}\n  by: ${failure}` : `MISSED: ${name}`);
    if (!failure) process.exitCode = 1;
  }
} finally {
  rmSync(copy, { recursive: true });
}

/** The name of the first test that fails, and what it says. The slow model tests are last. */
async function firstFailure() {
  const directory = join(copy, 'test/machines/service');
  for (const file of readdirSync(directory)
    .filter((name) => name.endsWith('.test.js'))
    .sort()
    .reverse()) {
    const run = execa('node', ['--import', 'tsx', '--test-reporter=tap', join(directory, file)], {
      cwd: copy,
      reject: false,
    });
    const { failed, stdout, stderr } = await run;
    if (!failed) continue;
    const name = /^not ok \d+ - (.*)/m.exec(stdout)?.[1];
    if (!name) throw new Error(`${file} did not run: ${stderr}`);
    return /Not so: (.*?)(: |, after)/.exec(stdout)?.[1] ?? name;
  }
  return null;
}
