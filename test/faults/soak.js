// Restarts services over and over, and checks that nothing grows: npm run soak -- [RESTARTS]
import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { readFact } from '../../src/system/host.ts';
import { childrenOf } from '../../src/system/processes.ts';
import { service, startTend } from '../support/tend.js';

const total = Number(process.argv[2] ?? 100_000);
const ROUNDS = 5;
const names = Array.from({ length: 8 }, (_, at) => `s${at}`);
/** While `pause` exists the main process stays, so that the figures are taken at rest. */
const unit = `[Unit]\nStartLimitIntervalSec=0\n${service("ExecStart=/bin/sh -c 'echo ran; test -e @T@/pause && exec sleep 9999; exit 1'", 'Restart=always', 'RestartSec=0')}`;

test(`memory and descriptors are flat over ${total} restarts`, async (t) => {
  const tend = await startTend(t, Object.fromEntries(names.map((name) => [`lib/${name}.service`, unit])), {
    args: [...names, '--console=none'],
  });
  const restarts = async () =>
    (await tend.ok('show', '-P', 'NRestarts', ...names)).split(/\n+/).reduce((sum, count) => sum + Number(count), 0);
  const samples = [];
  for (let round = 1; round <= ROUNDS; round++) {
    while ((await restarts()) < (total * round) / ROUNDS) await sleep(500);
    tend.write('pause', '');
    await sleep(3000);
    const pids = [tend.daemon.pid, ...childrenOf(tend.daemon.pid).map(({ pid }) => pid)];
    const sum = (measure) => pids.reduce((all, pid) => all + measure(pid), 0);
    samples.push({
      descriptors: sum((pid) => readdirSync(`/proc/${pid}/fd`).length),
      memoryMiB:
        Math.round(sum((pid) => Number(/^Pss_Anon: +(\d+)/m.exec(readFact(`/proc/${pid}/smaps_rollup`))[1])) / 102.4) /
        10,
    });
    rmSync(tend.path('pause'));
    await tend.ok('kill', ...names);
  }
  console.table(samples);
  assert.equal(samples.at(-1).descriptors, samples[0].descriptors);
  assert.ok(samples.at(-1).memoryMiB < samples[0].memoryMiB * 1.2);
});
