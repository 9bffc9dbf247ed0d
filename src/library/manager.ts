import { EventEmitter, once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { launcherPath } from '../system/installation.ts';
import type * as api from './api.d.ts';

type ConsoleLine = Omit<api.Transition, 'message'> & { event: string; msg: string };

export const startManager: typeof api.startManager = async ({ units = {}, unitPath = [] } = {}) => {
  const stray = Object.keys(units).find((name) => name !== basename(name));
  if (stray !== undefined) throw new TypeError(`"${stray}" is not the name of a file`);
  const directory = mkdtempSync(join(tmpdir(), 'tend-'));
  const own = join(directory, 'units');
  mkdirSync(own);
  for (const [name, text] of Object.entries(units)) writeFileSync(join(own, name), text);
  const env = {
    TEND_UNIT_PATH: [own, ...unitPath.map((path) => resolve(path))].join(':'),
    TEND_RUNTIME_DIR: join(directory, 'run'),
    TEND_STATE_DIR: join(directory, 'state'),
    TEND_NODE: process.execPath,
  };

  const options = { env, reject: false, stdin: 'ignore' } as const;
  const daemon = execa(launcherPath, ['daemon', '--console=json'], {
    ...options,
    buffer: { stdout: false },
    forceKillAfterDelay: false,
  });
  const transitions = new EventEmitter<{ transition: [api.Transition] }>().setMaxListeners(0);
  const lines = createInterface({ input: daemon.stdout }).on('line', (line) => {
    // tend.conf's ExitCommand= writes to the same stream.
    if (!line.startsWith('{"level"')) return;
    const { event, unit, activeState, subState, result, msg } = JSON.parse(line) as ConsoleLine;
    if (event === 'state') transitions.emit('transition', { unit, activeState, subState, result, message: msg });
  });
  const ended = Promise.all([daemon, once(lines, 'close')]).finally(() =>
    rmSync(directory, { recursive: true, force: true }),
  );

  const manager: api.Manager = {
    async run(...args) {
      const { exitCode = 1, stdout, stderr } = await execa(launcherPath, args, options);
      return { status: exitCode, stdout, stderr };
    },
    subscribe(listener) {
      transitions.on('transition', listener);
      return () => void transitions.off('transition', listener);
    },
    async stop() {
      daemon.kill();
      return (await ended)[0].exitCode ?? 1;
    },
  };
  while (!/^(running|degraded)$/.test((await manager.run('is-system-running', '--wait')).stdout)) {
    const failure = await Promise.race([ended, sleep(20)]);
    if (failure) throw new Error(`The manager did not start. ${failure[0].stderr}`);
  }
  return manager;
};
