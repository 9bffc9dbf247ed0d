import { printable } from '../../system/bytes.ts';
import { formatTimeSpan } from '../../units/syntax/time-span.ts';
import { quoteWord } from '../../units/syntax/words.ts';
import { SYSTEMD_VERSION, VERSION } from '../../version.ts';
import { print } from '../io.ts';
import { expandNames } from '../names.ts';
import { unitProperties, type Properties } from '../output/properties.ts';
import { formatTimestamp } from '../output/time.ts';
import type { DaemonCall, Verb } from '../verb.ts';

export const show: Verb = {
  kind: 'query',
  usage: 'show [unit..]',
  summary: 'Print the properties of units, or of the manager, for programs to read',
  examples: { 'show -p MainPID --value nginx': 'Print one value', 'show -p DaemonPID': "Print the daemon's pid" },
  heeds: ['property', 'P', 'value', 'all'],
  run(call) {
    const { args, io, supervisor, trusted } = call;
    const subjects = expandNames(args, supervisor).map((name) =>
      unitProperties(supervisor.view(name), supervisor.catalog, trusted),
    );
    const blocks = (args.length > 0 ? subjects : [managerProperties(call)]).map((properties) =>
      linesOf(properties, call),
    );
    print(
      io,
      blocks.flatMap((lines, at) => (at > 0 ? ['', ...lines] : lines)),
    );
    return 0;
  },
};

function linesOf(properties: Properties, { flags }: DaemonCall): string[] {
  const wanted = [...(flags.property ?? []), ...(flags.P ?? [])];
  return Object.entries(properties).flatMap(([name, property]) => {
    if (wanted.length > 0 && !wanted.includes(name)) return [];
    const value = typeof property === 'function' ? property() : property;
    const texts = (value === undefined ? [] : [value].flat()).map((item) =>
      typeof item === 'boolean' ? (item ? 'yes' : 'no') : String(item ?? ''),
    );
    const shown = texts.filter((text) => text !== '' || flags.all || wanted.length > 0).map(printable);
    return flags.value || flags.P ? shown : shown.map((text) => `${name}=${text}`);
  });
}

function managerProperties({ supervisor, daemon, trusted }: DaemonCall): Properties {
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
