// Drives 50 services with random verbs and crashes while it kills the daemon, and then asks the services what they saw.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { launcherPath } from '../../src/system/installation.ts';
import { childrenOf } from '../../src/system/processes.ts';
import { service, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

/** Each command records that it ran. A main process numbers its lines, and records the status that it ends with. */
const COMMAND = `#!/bin/sh
unit=$1 step=$2
record() { echo "$INVOCATION_ID $*" >> @T@/records/$unit; }
case $step in
  pre | post | stop) record $step; exit 0 ;;
  stop-post) record $step $EXIT_CODE $EXIT_STATUS; exit 0 ;;
  fork) "$0" $unit main & echo $! > @T@/records/$unit.pid; exit 0 ;;
esac
exec 9> @T@/records/$unit.lock
flock -n 9 || record overlap
trap 'ending=0' TERM
trap 'ending=23' USR1
record main
[ $step = notify ] && ${launcherPath} notify --ready
[ $step = once ] && ending=0
while
  echo "$INVOCATION_ID $((lines += 1))"
  [ -z "$ending" ]
do
  sleep 1 9>&- & wait $!
  [ $step = notify ] && ${launcherPath} notify --no-block WATCHDOG=1 9>&-
done
record exit $ending $lines
exit $ending
`;

const kinds = [
  ['ExecStart=@T@/command %N main'],
  ['Type=exec', 'ExecStartPost=@T@/command %N post', 'ExecStop=@T@/command %N stop', 'ExecStart=@T@/command %N main'],
  ['Type=notify', 'NotifyAccess=all', 'WatchdogSec=1min', 'ExecStart=@T@/command %N notify'],
  ['Type=forking', 'PIDFile=@T@/records/%N.pid', 'ExecStart=@T@/command %N fork'],
  ['Type=oneshot', 'RemainAfterExit=yes', 'ExecStart=@T@/command %N once'],
];
const verbs = [
  ['start'],
  ['start'],
  ['stop'],
  ['restart'],
  ['try-restart'],
  ['restart', '--no-block'],
  ['status'],
  ['kill', '--kill-whom=main', '-s', 'USR1'],
  ['kill', '--kill-whom=main', '-s', 'KILL'],
];
const names = Array.from({ length: 50 }, (_, at) => `s${at}`);
/** No verb ever touches these. */
const steady = names.slice(0, 10);

function unitFor(at) {
  const after = at >= 20 && at % 4 === 0 ? `Requires=s${at - 7}.service\nAfter=s${at - 7}.service\n` : '';
  const common = [
    'ExecStartPre=@T@/command %N pre',
    'ExecStopPost=@T@/command %N stop-post',
    'Restart=on-failure',
    'RestartSec=200ms',
    'KillMode=mixed',
  ];
  return `[Unit]\nStartLimitIntervalSec=0\n${after}${service(...kinds[at % kinds.length], ...common)}`;
}

/** The "minimal standard" generator, which is enough to repeat a run's choices. */
function randomFrom(seed) {
  let state = (seed % 2147483646) + 1;
  return (below) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * below);
}

export async function runChaos(t, { kills, seed }) {
  const files = Object.fromEntries(names.map((name, at) => [`lib/${name}.service`, unitFor(at)]));
  const tend = await startTend(
    t,
    { ...files, command: COMMAND, 'records/.keep': '' },
    { args: [...names, '--console=none'] },
  );
  const steadyPids = () => tend.ok('show', '-P', 'MainPID,InvocationID,ActiveState', ...steady);
  const before = await steadyPids();
  const tally = { verbs: 0, interrupted: 0, runs: 0, lines: 0 };
  let isOver = false;

  const drive = async (random) => {
    while (!isOver) {
      const { stderr } = await tend.run([
        ...verbs[random(verbs.length)],
        names[steady.length + random(names.length - steady.length)],
      ]);
      assert.match(stderr, /^$|the daemon went away|^Job for s\d+\.service (canceled|failed)|^Failed to kill unit/);
      tally.verbs++;
      tally.interrupted += Number(stderr.includes('went away'));
    }
  };
  const killDaemons = async (random) => {
    const daemon = () => childrenOf(tend.daemon.pid).find(({ name }) => !name.startsWith('tend'))?.pid;
    for (let count = 0, last; count < kills; count++) {
      last = await eventually(() => daemon() !== last && daemon());
      // One in four dies while it is still taking over.
      if (random(4) > 0) await tend.run(['is-system-running']);
      await sleep(random(600));
      process.kill(last, 'SIGKILL');
    }
  };
  await Promise.all([
    killDaemons(randomFrom(seed)).finally(() => (isOver = true)),
    ...[1, 2, 3].map((offset) => drive(randomFrom(seed + offset))),
  ]);

  await eventually(async () => (await tend.ok('list-jobs')) === 'No jobs running.');
  assert.equal(await steadyPids(), before);
  assert.equal(await tend.stopDaemon(), 0);
  assert.deepEqual(tend.processes(), []);
  assert.doesNotMatch(
    tend.console.replace(/^tend ! The daemon was killed by SIGKILL.*\n|^.*Waiting: PIDFile=.*\n/gm, ''),
    /\S/,
  );
  for (const name of names)
    checkRecords(name, tend.read(`records/${name}`), await tend.ok('logs', name, '-o', 'cat'), tally);
  return tally;
}

function checkRecords(name, records, log, tally) {
  const runs = new Map();
  for (const [invocation, step, ...details] of records
    .trimEnd()
    .split('\n')
    .map((line) => line.split(' '))) {
    const run = runs.get(invocation) ?? {};
    assert.ok(!(step in run), `${name}: ${step} ran twice in ${invocation}`);
    assert.ok(!runs.has(invocation) || [...runs.keys()].at(-1) === invocation, `${name}: two runs overlap`);
    runs.set(invocation, { ...run, [step]: details });
  }
  for (const [invocation, run] of runs) {
    const about = `${name} ${invocation} ${JSON.stringify(run)}`;
    const lines = log
      .split('\n')
      .filter((line) => line.startsWith(invocation))
      .map((line) => Number(line.split(' ')[1]));
    assert.ok(run['stop-post'] && !run.overlap, about);
    assert.deepEqual(
      lines,
      lines.map((_, at) => at + 1),
      about,
    );
    // SIGKILL can still come between the record of an exit and the exit.
    if (run.exit && run['stop-post'].join() !== 'killed,KILL')
      assert.deepEqual(run['stop-post'], ['exited', run.exit[0]], about);
    if (run.exit) assert.equal(lines.length, Number(run.exit[1]), about);
    tally.runs++;
    tally.lines += lines.length;
  }
}
