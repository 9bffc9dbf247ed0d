import type { PathConfig } from '../../machines/path/config.ts';
import type { ServiceConfig } from '../../machines/service/config.ts';
import type { Execution } from '../../machines/service/execution.ts';
import type { SocketConfig } from '../../machines/socket/config.ts';
import type { TimerConfig } from '../../machines/timer/config.ts';
import type { UnitDefinition } from '../../machines/unit/definition.ts';

type Mutable<Settings> = { -readonly [Key in keyof Settings]: Settings[Key] };

/** The settings whose default depends on others are null until the whole unit has been read. */
type Undecided = 'type' | 'notifyAccess' | 'timeoutStart' | 'timeoutAbort' | 'restartKillSignal';

type ActivatorDraft<Config> = Mutable<Omit<Config, 'kind' | 'unit'>> & { unit: string | null };

/** Null leaves it to tend.conf and the state directory. */
export interface LogSettings {
  readonly file: string | null;
  readonly maxSize: number | null;
  /** Whether tend's own lines go into the log. */
  readonly notes: boolean;
}

export interface InstallSettings {
  wantedBy: readonly string[];
  requiredBy: readonly string[];
  upheldBy: readonly string[];
  alias: readonly string[];
  also: readonly string[];
  defaultInstance: string | null;
}

/** What the directives write to. Values are replaced and never changed in place, so a shallow copy is a copy. */
export interface Draft {
  unit: Mutable<
    Omit<UnitDefinition, 'name' | 'kind' | 'loadState' | 'loadError' | 'maskedByLink' | 'service' | 'activator'>
  > & {
    description: string;
    documentation: readonly string[];
    sourcePath: string | null;
    logging: LogSettings;
    /** As if it were enabled. */
    startsByItself: boolean;
    /** Whether a stop by hand outlasts the daemon. */
    remembersStop: boolean;
  };
  service: Mutable<Omit<ServiceConfig, Undecided | 'execution'>> & {
    [Key in Undecided]: ServiceConfig[Key] | null;
  } & {
    defaultTimeoutStart: number;
    syslogIdentifier: string;
    sysvStartPriority: number | null;
    sockets: readonly string[];
  };
  execution: Mutable<Omit<Execution, 'standardOutput'>> & {
    standardOutput: Execution['standardOutput'] | null;
    defaultStandardOutput: Execution['standardOutput'];
  };
  socket: ActivatorDraft<Omit<SocketConfig, 'triggerLimitBurst'>> & {
    accept: boolean;
    triggerLimitBurst: number | null;
  };
  timer: ActivatorDraft<TimerConfig>;
  path: ActivatorDraft<PathConfig>;
  install: InstallSettings;
}

export function copyDraft({ unit, service, execution, socket, timer, path, install }: Draft): Draft {
  return {
    unit: { ...unit },
    service: { ...service },
    execution: { ...execution },
    socket: { ...socket },
    timer: { ...timer },
    path: { ...path },
    install: { ...install },
  };
}
