import { EventEmitter, once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Ending } from '../../machines/manager/effects.ts';
import { lockPath } from '../control/protocol.ts';
import type { EngineEvents } from '../runtime/engine.ts';
import type { KeeperConnection } from '../runtime/keeper/connection.ts';
import { dispatch } from '../runtime/keeper/dispatch.ts';
import { launchEngine } from '../runtime/launch.ts';
import { Journal } from '../runtime/state/journal.ts';
import { Supervisor } from '../runtime/supervisor.ts';
import { endSession } from '../session/members.ts';
import { announceSession, planSession } from '../session/session.ts';
import { describeError, UserError } from '../system/errors.ts';
import { describeExit, exitFromWaitStatus } from '../system/exit-status.ts';
import { systemdIsInit } from '../system/host.ts';
import type { Environment, Layout } from '../system/layout.ts';
import { Catalog } from '../units/loading/catalog.ts';
import { readManagerConfig, type ManagerConfig } from '../units/manager-config.ts';
import { formatProblem } from '../units/problem.ts';
import { boot, type BootPlan } from './boot.ts';
import { openConsole, type ConsoleFormat } from './console.ts';
import { Control } from './control.ts';
import { finishEnding } from './end.ts';
import { serveMetrics } from './metrics.ts';
import { claimRuntimeDirectory, leaveRuntimeDirectory } from './runtime-directory.ts';
import { signalHandler } from './signals.ts';
import { prepareSystem, removeSystemdMarker } from './system-setup.ts';
import { heapTidier, tuneV8 } from './v8.ts';

export interface DaemonOptions {
  readonly layout: Layout;
  readonly env: Environment;
  readonly plan: BootPlan;
  readonly console: ConsoleFormat;
  readonly colour: boolean;
  readonly asSystemd: boolean;
  readonly configFile: string | undefined;
  readonly metrics: { readonly host: string | null; readonly port: number } | null;
  /** Set for a login under suss. */
  readonly sessionFifo: string | null;
}

/** Runs one daemon's life under the root keeper. Gives the status to end with, or null to make way for a successor. */
export async function runDaemon(options: DaemonOptions, connection: KeeperConnection): Promise<number | null> {
  const { layout, env, asSystemd, metrics, sessionFifo } = options;
  if (asSystemd && systemdIsInit()) throw new UserError('--as-systemd cannot be used where systemd is PID 1.');
  tuneV8();
  const events = new EventEmitter<EngineEvents>().setMaxListeners(0);
  const warn = (message: string): void => void events.emit('warning', null, message);
  const output = await openConsole(options.console, options.colour, events);
  const attached = await claimRuntimeDirectory(layout.runtimeDirectory, connection);
  if (attached.lastWaitStatus !== 0)
    warn(`The daemon ${describeExit(exitFromWaitStatus(attached.lastWaitStatus))}. A new one takes over.`);
  prepareSystem(layout, asSystemd, connection).forEach(warn);
  const readConfig = (): ManagerConfig => {
    const { config, problems } = readManagerConfig(layout, options.configFile);
    for (const problem of problems) warn(formatProblem(problem));
    return config;
  };

  const plan = sessionFifo
    ? planSession(options.plan, layout, env, { isFirst: attached.predecessors === 0 })
    : options.plan;
  const config = readConfig();
  const catalog = new Catalog(layout, config.defaults, plan.files);
  const engine = await launchEngine(
    {
      ...{ layout, inherited: env, config, catalog, connection, events },
      journal: new Journal(join(layout.runtimeDirectory, 'state')),
      exitWith: plan.exitWith && catalog.index.resolve(plan.exitWith).name,
      startedAt: statSync(lockPath(layout.runtimeDirectory)).mtimeMs,
      echo: options.console !== 'none',
    },
    attached,
  );
  const supervisor = new Supervisor(engine, events);
  const control = new Control(supervisor, readConfig);
  const stopped = once(events, 'stopped').then(([ending]) => ending as Ending);
  const sessionEnded = supervisor.ending().then(({ kind, cause }) => {
    output.say(`Shutting down (${kind}) because of ${cause}.`);
    return sessionFifo ? endSession(control.rootPid) : undefined;
  });
  events.on('signal', signalHandler(control, sessionFifo ? 'exit' : 'reload'));
  events.on('changed', heapTidier());
  process.on('SIGTERM', () => supervisor.shutDown({ cause: 'SIGTERM' }));
  connection.listen((event) => dispatch(engine, events, control.rootPid, event));

  const isFresh = supervisor.state === 'initializing';
  if (!isFresh) engine.resume();
  if (metrics) {
    try {
      output.say(`Metrics are at http://${await serveMetrics(supervisor, metrics.host, metrics.port)}/metrics`);
    } catch (error) {
      warn(describeError(error));
      // Services that already run are not stopped for the sake of their metrics.
      if (isFresh) supervisor.shutDown({ status: 1, cause: 'the address of --metrics' });
    }
  }
  if (isFresh) void control.regenerate(() => boot(supervisor, plan));
  await control.listen();
  if (sessionFifo) void announceSession(supervisor, sessionFifo);

  const ending = await Promise.race([stopped, control.replaced]);
  if (ending) {
    await sessionEnded;
    await finishEnding(supervisor, ending);
    engine.committer.close();
    leaveRuntimeDirectory(layout.runtimeDirectory, { forGood: true });
    if (asSystemd) removeSystemdMarker();
  }
  await output.finish();
  return ending && ending.status;
}
