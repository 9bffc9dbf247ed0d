import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { monotonicNow as now, readFact as read } from '../src/system/host.ts';
import { write } from './supervisors.js';

const LOG_LINES = 1_000_000;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const groupsUnder = (group) =>
  execFileSync('find', [group, '-depth', '-type', 'd'], { encoding: 'utf8' }).trim().split('\n');

/** docs/performance.md says what each figure is. `probe` is the compiled probe.c. */
export function measureFleet(supervisor, probe, count) {
  return withSupervisor(
    supervisor,
    count,
    (marks) => `${probe} ${marks}`,
    async ({ status, stop, stopSignal, runCommand, child, group, launched, marks }) => {
      await until(() => marks().length >= count);
      const bootMs = marks()[count - 1].at - launched;
      await sleep(3000);

      const cpuMs = () => Number(/usage_usec (\d+)/.exec(read(`${group}/cpu.stat`))[1]) / 1e3;
      const cpuBefore = cpuMs();
      await sleep(4000);
      const idleCpuMsPerS = (cpuMs() - cpuBefore) / 4;

      const pids = groupsUnder(group).flatMap((path) => read(`${path}/cgroup.procs`).split('\n').filter(Boolean));
      const own = pids.filter((pid) => !['probe', 'systemd-sandbox'].includes(read(`/proc/${pid}/comm`)));
      const memoryMiB =
        own.reduce((sum, pid) => sum + Number(/^Pss: +(\d+)/m.exec(read(`/proc/${pid}/smaps_rollup`))?.[1] ?? 0), 0) /
        1024;

      const restarts = [];
      for (const { pid } of marks().slice(0, 15)) {
        const before = marks().length;
        const killed = now();
        process.kill(pid, 'SIGKILL');
        await until(() => marks().length > before);
        restarts.push(marks()[before].at - killed);
        await sleep(60);
      }

      const queries = Array.from({ length: 7 }, () => {
        const asked = now();
        if (runCommand(status) !== 0) throw new Error(`failed: ${status}`);
        return now() - asked;
      });

      let running = marks();
      const asked = now();
      if (stop) runCommand(stop);
      else child.kill(stopSignal ?? 'SIGTERM');
      await until(
        () => (running = running.filter(({ pid }) => /\(probe\) [^Z]/.test(read(`/proc/${pid}/stat`)))).length === 0,
      );
      return {
        bootMs,
        restartMs: median(restarts),
        statusMs: median(queries),
        stopMs: now() - asked,
        memoryMiB,
        idleCpuMsPerS,
      };
    },
  );
}

export function measureLogs(supervisor, probe) {
  return withSupervisor(
    supervisor,
    1,
    (marks) => `${probe} ${marks} ${LOG_LINES}`,
    async ({ marks, collectsLogs }) => {
      await until(() => marks().length >= 2);
      const [first, last] = marks();
      return collectsLogs === false ? {} : { logMBPerS: (LOG_LINES * 100) / 1e3 / (last.at - first.at) };
    },
  );
}

/** Runs one supervisor in a cgroup of its own, which counts its CPU time and ends it afterwards. */
async function withSupervisor(supervisor, count, commandFor, measure) {
  const dir = mkdtempSync(join(tmpdir(), 'bench-'));
  const group = join(
    / (\S+) cgroup2 /.exec(read('/proc/mounts'))[1],
    /^0::(.*)/m.exec(read('/proc/self/cgroup'))[1],
    `bench.${process.pid}`,
  );
  mkdirSync(group);
  write(`${dir}/marks`, '');
  const commands = supervisor.prepare(
    dir,
    Array.from({ length: count }, (_, at) => ({ name: `s${at}`, command: commandFor(`${dir}/marks`) })),
  );
  const settings = { env: { PATH: process.env.PATH, HOME: dir, ...commands.env }, stdio: 'ignore' };
  const marks = () =>
    read(`${dir}/marks`)
      .split('\n')
      .filter(Boolean)
      .map((line) => ({ pid: parseInt(line), at: Number(line.split(' ')[1]) }));
  const runCommand = (command) => spawnSync('sh', ['-c', `exec ${command}`], settings).status;
  try {
    const launched = now();
    const child = spawn('sh', ['-c', `echo $$ > ${group}/cgroup.procs; exec ${commands.run}`], settings);
    return await measure({ ...commands, runCommand, child, group, launched, marks });
  } finally {
    writeFileSync(`${group}/cgroup.kill`, '1');
    await until(() => read(`${group}/cgroup.events`).includes('populated 0'));
    for (const path of groupsUnder(group)) rmdirSync(path);
    rmSync(dir, { recursive: true });
  }
}

async function until(holds) {
  for (const deadline = now() + 300_000; !holds(); await sleep(20)) {
    if (now() > deadline) throw new Error('no answer in 300 s');
  }
}
