import type { ActivatorConfig } from '../../../machines/unit/definition.ts';
import type { UnitView } from '../../runtime/view.ts';
import { formatTimeSpan } from '../../units/syntax/time-span.ts';
import { formatTimestamp } from '../output/time.ts';
import { octal, type Properties } from './values.ts';

/** What `show` prints of a socket, timer or path. */
export function activatorProperties(
  { activator: live, facts, timers, keeperPid }: UnitView,
  config: ActivatorConfig,
): Properties {
  const Result = live?.result ?? 'success';
  if (config.kind === 'timer') {
    const next = live?.next;
    const due = next?.schedule.base === 'OnCalendar' ? undefined : timers[0]?.due;
    return {
      Unit: config.unit,
      TimersMonotonic: config.schedules.flatMap((schedule) =>
        'span' in schedule ? `{ ${schedule.base.replace(/Sec$/, 'USec')}=${formatTimeSpan(schedule.span)} }` : [],
      ),
      TimersCalendar: config.schedules.flatMap((schedule) =>
        'expression' in schedule ? `{ OnCalendar=${schedule.expression} }` : [],
      ),
      NextElapseUSecRealtime: next && due === undefined ? formatTimestamp(next.at) : '',
      NextElapseUSecMonotonic: formatTimeSpan(due ?? (next ? 0 : Infinity)),
      LastTriggerUSec: facts.lastElapse ? formatTimestamp(facts.lastElapse[0]) : '',
      Result,
      RandomizedDelayUSec: formatTimeSpan(config.randomizedDelay),
      FixedRandomDelay: config.fixedRandomDelay,
      Persistent: config.persistent,
      RemainAfterElapse: config.remainAfterElapse,
      OnClockChange: config.onClockChange,
    };
  }
  const common = {
    Result,
    DirectoryMode: octal(config.directoryMode),
    TriggerLimitIntervalUSec: formatTimeSpan(config.triggerLimitInterval),
    TriggerLimitBurst: config.triggerLimitBurst,
  };
  if (config.kind === 'path') {
    return {
      Unit: config.unit,
      Paths: config.paths.map(({ path, test }) => `${path} (${test})`),
      MakeDirectory: config.makeDirectory,
      ...common,
    };
  }
  return {
    Listen: config.listeners.map(({ text, kind }) => `${text} (${kind})`),
    Accept: config.unit === null,
    Backlog: config.backlog,
    BindIPv6Only: config.bindIpv6Only,
    SocketUser: config.user,
    SocketGroup: config.group,
    SocketMode: octal(config.socketMode),
    RemoveOnStop: config.removeOnStop,
    FileDescriptorName: config.descriptorName,
    MaxConnections: config.maxConnections,
    MaxConnectionsPerSource: config.maxConnectionsPerSource,
    NConnections: live?.connections?.length ?? 0,
    NAccepted: live?.accepted ?? 0,
    NRefused: live?.refused ?? 0,
    KeeperPID: keeperPid ?? 0,
    ...common,
  };
}
