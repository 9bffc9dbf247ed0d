import { EventEmitter } from 'node:events';
import { mkdirSync, rmdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Ending } from '../../machines/manager/effects.ts';
import { runInDaemon } from '../cli/in-daemon.ts';
import type { DaemonControl } from '../cli/verb.ts';
import { lockPath } from '../control/protocol.ts';
import { serve } from '../control/server.ts';
import { prepareLogDirectory } from '../logs/files.ts';
import type { EngineEvents } from '../runtime/engine.ts';
import type { KeeperConnection } from '../runtime/keeper/connection.ts';
import { dispatch } from '../runtime/keeper/dispatch.ts';
import type { Attached } from '../runtime/keeper/events.ts';
import { launchEngine } from '../runtime/launch.ts';
import { Journal } from '../runtime/state/journal.ts';
import { Supervisor } from '../runtime/supervisor.ts';
import { attempt, describeError, UserError } from '../system/errors.ts';
import { describeExit, exitFromWaitStatus } from '../system/exit-status.ts';
import { systemdIsInit } from '../system/host.ts';
import type { Environment, Layout } from '../system/layout.ts';
import { Catalog } from '../units/loading/catalog.ts';
import { runGenerators } from '../units/loading/generators.ts';
import { readManagerConfig, type ManagerConfig } from '../units/manager-config.ts';
import { formatProblem } from '../units/problem.ts';
import { boot, type BootPlan } from './boot.ts';
import { openConsole, type ConsoleFormat } from './console.ts';
import { finishEnding } from './end.ts';
import { claimRuntimeDirectory, leaveRuntimeDirectory } from './runtime-directory.ts';
import { signalHandler } from './signals.ts';

export interface DaemonOptions {
  readonly layout: Layout;
  readonly env: Environment;
  readonly plan: BootPlan;
  readonly console: ConsoleFormat;
  readonly colour: boolean;
  readonly asSystemd: boolean;
  readonly configFile: string | undefined;
}

const SYSTEMD_MARKER = '/run/systemd/system';

/** Runs one daemon's life under the root keeper. Gives the status to end with, or null to make way for a successor. */
export async function runDaemon(options: DaemonOptions, connection: KeeperConnection): Promise<number | null> {
  const { layout, plan } = options;
  const { runtimeDirectory } = layout;
  if (options.asSystemd && systemdIsInit()) throw new UserError('--as-systemd cannot be used where systemd is PID 1.');
  const events = new EventEmitter<EngineEvents>().setMaxListeners(0);
  const warn = (message: string): void => void events.emit('warning', null, message);
  const output = await openConsole(options.console, options.colour, events);
  const attached = await claimRuntimeDirectory(runtimeDirectory, connection);
  const readConfig = (): ManagerConfig => {
    const { config, problems } = readManagerConfig(layout, options.configFile);
    for (const problem of problems) warn(formatProblem(problem));
    return config;
  };
  prepareSystem(options, attached, warn);

  const config = readConfig();
  const catalog = new Catalog(layout, config.defaults, plan.files);
  const journal = new Journal(join(runtimeDirectory, 'state'));
  const exitWith = plan.exitWith && catalog.index.resolve(plan.exitWith).name;
  const echo = options.console !== 'none';
  const engine = await launchEngine(
    { layout, inherited: options.env, config, catalog, connection, journal, events, exitWith, echo },
    attached,
  );
  const supervisor = new Supervisor(engine, events);

  // Requests wait for this, so that none sees the generators' directories half written.
  let settled: Promise<unknown> = Promise.resolve();
  const regenerate = (): Promise<void> =>
    engine.definitions.refreshAfter(async () => (await runGenerators(layout)).forEach(warn));
  const enqueue = (work: () => Promise<void>): Promise<void> => {
    const done = settled.then(work);
    settled = done.catch((error: unknown) => warn(describeError(error)));
    return done;
  };
  const leaving = new EventEmitter<{ leave: [Ending | null] }>();
  const control: DaemonControl = {
    supervisor,
    pid: process.pid,
    rootPid: process.ppid,
    startedAt: statSync(lockPath(runtimeDirectory)).mtimeMs,
    reload: () => enqueue(() => ((engine.config = readConfig()), regenerate())),
    reexecute(callerGone) {
      // The next command must wait for the next daemon, and not reach this one.
      leaveRuntimeDirectory(runtimeDirectory, { forGood: false });
      callerGone.addEventListener('abort', () => leaving.emit('leave', null));
    },
  };
  const left = new Promise<Ending | null>((resolve) => leaving.once('leave', resolve));
  const onSignal = signalHandler(control);
  events.on('signal', onSignal).on('stopped', (ending) => leaving.emit('leave', ending));
  process.on('SIGTERM', () => supervisor.shutDown({ cause: 'SIGTERM' }));
  engine.tree.manager.subscribe(announceEnding(output.say));

  connection.listen((event) => {
    try {
      dispatch(engine, events, control.rootPid, event);
    } catch (error) {
      // Were the daemon to die of it, its successor would be given the same event.
      warn(`Cannot handle an event of ${event.unit}. This is a bug in tend: ${(error as Error).stack}`);
    }
  });
  if (supervisor.state === 'initializing')
    void enqueue(() => regenerate().finally(() => boot(supervisor, plan))).catch(() => undefined);
  else engine.resume();
  for (const name of ['control', 'query'] as const) {
    await serve(
      runtimeDirectory,
      name,
      async (words, io) => (await settled, runInDaemon(words, io, control, name === 'control')),
    );
  }

  const ending = await left;
  if (ending) {
    await finishEnding(supervisor, ending);
    engine.committer.close();
    leaveRuntimeDirectory(runtimeDirectory, { forGood: true });
    if (options.asSystemd) attempt(() => rmdirSync(SYSTEMD_MARKER));
  }
  await output.finish();
  return ending && ending.status;
}

function announceEnding(say: (text: string) => void): (snapshot: { context: { ending: Ending | null } }) => void {
  let isAnnounced = false;
  return ({ context: { ending } }) => {
    if (ending && !isAnnounced) say(`Shutting down (${ending.kind}) because of ${ending.cause}.`);
    isAnnounced = ending !== null;
  };
}

function prepareSystem(
  { layout, asSystemd }: DaemonOptions,
  { predecessors, lastWaitStatus }: Attached,
  warn: (message: string) => void,
): void {
  const tryTo = (what: string, work: () => unknown): void => {
    try {
      work();
    } catch (error) {
      warn(`Cannot ${what}: ${describeError(error)}`);
    }
  };
  if (predecessors > 0 && lastWaitStatus !== 0)
    warn(`The daemon ${describeExit(exitFromWaitStatus(lastWaitStatus))}. A new one takes over.`);
  if (layout.leftToSystemd)
    warn('systemd is PID 1, so its unit directories are left out: two managers must not run the same units.');
  tryTo(`keep logs in ${layout.stateDirectory}`, () => prepareLogDirectory(layout));
  if (asSystemd) tryTo(`create ${SYSTEMD_MARKER}`, () => mkdirSync(SYSTEMD_MARKER, { recursive: true }));
}
