import { formatTimeSpan } from '../../units/syntax/time-span.ts';
import { quoteWord } from '../../units/syntax/words.ts';
import { SYSTEMD_VERSION, VERSION } from '../../version.ts';
import { formatTimestamp } from '../output/time.ts';
import type { DaemonCall } from '../verb.ts';
import type { Properties } from './values.ts';

export function managerProperties({ supervisor, daemon, trusted }: DaemonCall): Properties {
  const { layout, engine } = supervisor;
  const { service } = engine.config.defaults;
  return {
    Version: `${SYSTEMD_VERSION}`,
    TendVersion: VERSION,
    DaemonPID: daemon.pid,
    KeeperPID: daemon.rootPid,
    SystemState: supervisor.state,
    UserspaceTimestamp: formatTimestamp(daemon.startedAt),
    NNames: engine.tree.context.units.size,
    NFailedUnits: () => supervisor.failedUnits().length,
    NJobs: engine.tree.context.jobs.size,
    Environment: trusted
      ? () => [...engine.environment].map(([name, value]) => quoteWord(`${name}=${value}`)).join(' ')
      : undefined,
    UnitPath: layout.unitPath.map(({ path }) => path).join(' '),
    RuntimeDirectory: layout.runtimeDirectory,
    StateDirectory: layout.stateDirectory,
    DefaultTimeoutStartUSec: formatTimeSpan(service.defaultTimeoutStart),
    DefaultTimeoutStopUSec: formatTimeSpan(service.timeoutStop),
    DefaultRestartUSec: formatTimeSpan(service.restartDelay),
    DefaultStartLimitIntervalUSec: formatTimeSpan(service.startLimitInterval),
    DefaultStartLimitBurst: service.startLimitBurst,
    ShutdownTimeoutUSec: formatTimeSpan(engine.tree.context.shutdownTimeout),
  };
}
