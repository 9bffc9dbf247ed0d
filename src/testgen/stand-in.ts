import {
  spellStep,
  stepDirectives,
  type ExitStatusSet,
  type ServiceConfig,
  type Step,
} from '../../machines/service/config.ts';
import { readUnitText } from '../model/unit-text.ts';
import { UserError } from '../system/errors.ts';
import { signalName } from '../system/signals.ts';
import { formatTimeSpan } from '../units/syntax/time-span.ts';

/** A unit with the same chart as another, whose commands are puppets. */
export interface StandIn {
  readonly text: string;
  /** As the reader understands `text`, so that the predictions are for the very file that is run. */
  readonly config: ServiceConfig;
  /** Whether it is ordered after the neighbour. */
  readonly follows: boolean;
}

/** A unit whose start never ends. */
export const NEIGHBOUR = 'slow.service';
export const MISSING_PROGRAM = 'missing';
/** No case lasts this long, so a timer of this length never fires in one. */
export const LONG = 3_600_000;

const timers = {
  timeoutStart: 'TimeoutStartSec',
  timeoutStop: 'TimeoutStopSec',
  timeoutAbort: 'TimeoutAbortSec',
  runtimeMax: 'RuntimeMaxSec',
  watchdog: 'WatchdogSec',
  restartDelay: 'RestartSec',
} as const;
type Variation = readonly (keyof typeof timers | 'startLimitInterval' | typeof MISSING_PROGRAM | typeof NEIGHBOUR)[];

/** Each stand-in shortens only these timers, so that a case waits for one and never races the others. */
const variations: readonly Variation[] = [
  [],
  ['restartDelay'],
  ['timeoutStart'],
  ['timeoutStop'],
  ['timeoutAbort'],
  ['timeoutStop', 'timeoutAbort'],
  ['watchdog'],
  ['runtimeMax'],
  ['startLimitInterval'],
  [MISSING_PROGRAM],
  [NEIGHBOUR, 'restartDelay'],
];

const scriptedTypes = ['simple', 'exec', 'forking', 'oneshot', 'notify', 'notify-reload', 'idle'];
const scriptedSteps = Object.keys(stepDirectives) as (keyof typeof stepDirectives)[];

/** `short` is the length of a shortened timer. */
export function standInsFor(config: ServiceConfig, short: number): StandIn[] {
  if (!scriptedTypes.includes(config.type)) throw new UserError(`There is no stand-in for Type=${config.type}.`);
  for (const [step, commands] of Object.entries(config.commands)) {
    if (commands.length > 0 && !(step in stepDirectives))
      throw new UserError(`There is no stand-in for the ${step} step, which a systemd unit cannot have.`);
  }
  if (config.commands.start[0]?.own)
    throw new UserError("There are no stand-ins for ssm's dialect: systemd could not run the cases.");
  if (config.readiness ?? config.liveness) throw new UserError('There is no stand-in for a probe.');
  const texts = new Set(variations.map((variation) => writeUnit(config, variation, short)));
  return [...texts].map((text) => {
    const { service, loadError, dependencies } = readUnitText('stand-in.service', text.replaceAll('@T@', '/case'));
    if (!service || loadError) throw new UserError(`These settings have no equal in a systemd unit: ${loadError}`);
    return { text, config: service, follows: dependencies.After?.includes(NEIGHBOUR) ?? false };
  });
}

export function shortensTimers(config: ServiceConfig): boolean {
  return (Object.keys(timers) as (keyof typeof timers)[]).some((timer) => config[timer] < LONG);
}

/** As in `start-pre`, and `start-pre-2` for a step's second command. */
export function puppetName({ step, index }: { step: Step; index: number }): string {
  return spellStep(step) + (index > 0 ? `-${index + 1}` : '');
}

function writeUnit(config: ServiceConfig, variation: Variation, short: number): string {
  const length = (timer: Variation[number]): string => formatTimeSpan(variation.includes(timer) ? short : LONG);
  const burst = config.startLimitInterval > 0 ? Math.min(config.startLimitBurst, 2) : 0;
  const expires = variation.includes('startLimitInterval') && config.startLimitInterval < Infinity;
  const commands = scriptedSteps.flatMap((step) =>
    config.commands[step].map(({ ignoreFailure }, index) => {
      // Under other types the failure to execute would race the steps that follow.
      const isMissing = variation.includes(MISSING_PROGRAM) && step === 'start' && config.type === 'exec';
      const program = `${ignoreFailure ? '-' : ''}@T@/${isMissing ? MISSING_PROGRAM : 'puppet'}`;
      return `${stepDirectives[step]}=${program} ${puppetName({ step, index })}`;
    }),
  );
  const durations = (Object.keys(timers) as (keyof typeof timers)[]).flatMap((timer) => {
    if (config[timer] < Infinity) return `${timers[timer]}=${length(timer)}`;
    return timer.startsWith('timeout') ? `${timers[timer]}=infinity` : [];
  });
  const usual = settingsOf(readUnitText('usual.service', '[Service]\nExecStart=true\n').service ?? config);
  const lines = [
    '[Unit]',
    ...(variation.includes(NEIGHBOUR) ? [`After=${NEIGHBOUR}`] : []),
    `StartLimitIntervalSec=${burst === 0 ? 0 : formatTimeSpan(expires ? short : LONG)}`,
    ...(burst === 0 ? [] : [`StartLimitBurst=${expires ? 1 : burst}`]),
    '[Service]',
    `Type=${config.type}`,
    ...settingsOf(config).filter((setting) => !usual.includes(setting)),
    ...commands,
    ...durations,
  ];
  return `${lines.join('\n')}\n`;
}

function settingsOf(config: ServiceConfig): string[] {
  const signal = (number: number): string => `SIG${signalName(number)}`;
  const exits = ({ statuses, signals }: ExitStatusSet): string => [...statuses, ...signals.map(signal)].join(' ');
  const settings = {
    ExitType: config.exitType,
    RemainAfterExit: config.remainAfterExit,
    PIDFile: config.pidFile ? '@T@/pidfile' : '',
    GuessMainPID: config.guessMainPid,
    NotifyAccess: config.notifyAccess,
    FileDescriptorStoreMax: config.descriptorStoreMax,
    ReloadSignal: signal(config.reloadSignal),
    SuccessExitStatus: exits(config.successExitStatus),
    Restart: config.restart,
    RestartPreventExitStatus: exits(config.restartPreventExitStatus),
    RestartForceExitStatus: exits(config.restartForceExitStatus),
    TimeoutStartFailureMode: config.timeoutStartMode,
    TimeoutStopFailureMode: config.timeoutStopMode,
    KillMode: config.killMode,
    KillSignal: signal(config.killSignal),
    RestartKillSignal: signal(config.restartKillSignal),
    FinalKillSignal: signal(config.finalKillSignal),
    WatchdogSignal: signal(config.watchdogSignal),
    SendSIGKILL: config.sendSigkill,
    SendSIGHUP: config.sendSighup,
  };
  return Object.entries(settings).map(([name, value]) => `${name}=${value}`);
}
