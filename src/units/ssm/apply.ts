import { join } from 'node:path';
import { stepNames, type Command, type RestartRules } from '../../../machines/service/config.ts';
import type { Layout } from '../../system/layout.ts';
import { MULTI_USER_TARGET } from '../loading/standard-targets.ts';
import type { Reading } from '../reader.ts';
import { launchSteps, type LaunchName } from './keys.ts';
import type { Launch, SsmFile } from './parse.ts';

const [FIRST_DELAY, LONGEST_DELAY] = [100, 30_000];
/** A run that lasts this long has not ended quickly. */
const STABLE_AFTER = 10_000;
const UNBOUNDED_RETRIES = 3;

/** While this file exists, someone's stop of an `unless-stopped` service still holds. */
export const stopMarker = ({ stateDirectory }: Layout, unit: string): string => join(stateDirectory, 'stopped', unit);

/** Says in the service machine's own settings what an ssm file means. */
export function applySsm({ draft, origins, problems }: Reading, file: SsmFile, name: string, layout: Layout): void {
  const { launches, service, places } = file;
  const start = launches.start ?? {};
  problems.push(...file.problems);
  for (const [label, step] of Object.entries(launchSteps) as [LaunchName, (typeof launchSteps)[LaunchName]][]) {
    const [launch, place] = [launches[label], places[`${label}.Exec`] ?? places[label]];
    if (!place) continue;
    if (!launch?.Exec) {
      const severity = label === 'start' ? 'error' : 'warning';
      if (launch ?? label === 'start')
        problems.push({ ...place, severity, message: `[${label}] has no Exec=: add the program to run` });
      continue;
    }
    if (/\s-/.test(launch.Exec))
      problems.push({
        ...place,
        severity: 'warning',
        message: "all of Exec= is the program's path: put arguments in Args=, with : between them",
      });
    const commands = [...draft.service.commands[step], toCommand(label, launch.Exec, launch, file)];
    draft.service.commands = { ...draft.service.commands, [step]: commands };
    origins[`${stepNames[step]}.${commands.length - 1}`] = place;
  }
  for (const [key, place] of Object.entries(places))
    if (key.startsWith('start.')) origins[key.slice('start.'.length)] = place;

  Object.assign(draft.service, restartRules(start), {
    type: 'exec',
    stopsAfterExit: false,
    restartDelay: FIRST_DELAY,
    restartMaxDelay: LONGEST_DELAY,
    // With so many steps from the first delay to the longest, each is twice the one before.
    restartSteps: Math.log2(LONGEST_DELAY / FIRST_DELAY),
    stableAfter: STABLE_AFTER,
    startLimitInterval: 0,
    timeoutStart: Infinity,
    timeoutStop: start.TimeoutStopSec ?? Infinity,
    startPhaseLimit: start.TimeoutStartSec ?? Infinity,
    stopPhaseLimit: start.TimeoutStopSec ?? Infinity,
    runtimeMax: start.RuntimeMaxSec ?? Infinity,
  } satisfies Partial<typeof draft.service>);
  Object.assign(draft.execution, { inheritEnvironment: true, ignoreSigpipe: false });
  draft.install.wantedBy = [MULTI_USER_TARGET];
  draft.unit.description = service.Description ?? '';
  draft.unit.logging = {
    file: service.LogFile?.replaceAll('$service', name.replace(/\.service$/, '')) ?? null,
    maxSize: service.MaxLogSize ?? null,
    notes: service.EnableWatchdogLogging ?? true,
  };
  draft.unit.startsByItself = service.AutomaticallyStart ?? false;
  draft.unit.remembersStop = start.Restart === 'unless-stopped';
  if (!draft.unit.remembersStop) return;
  draft.unit.conditions = [
    { test: 'PathExists', argument: stopMarker(layout, name), negated: true, assert: false, triggering: false },
  ];
  if (origins.Restart) origins.ConditionPathExists = origins.Restart;
}

function toCommand(label: LaunchName, program: string, launch: Launch, { service, launches }: SsmFile): Command {
  const errors = [1, ...(launch.ErrorExitStatus ?? [])];
  const stream = (isLogged = true) =>
    ({ kind: isLogged && service.EnableProcessLogging !== false ? 'log' : 'null' }) as const;
  const execution = {
    environment: launch.Env ?? [],
    standardOutput: stream(launch.LogStdout),
    standardError: stream(launch.LogStderr),
    ...(launch.Cwd ? { workingDirectory: { path: launch.Cwd, optional: false } } : {}),
  };
  const successStatuses = [0, ...(launch.SuccessExitStatus ?? [75, 250])].filter((status) => !errors.includes(status));
  const hook =
    label === 'start'
      ? null
      : { ...hookRules(label, launch, launches.start ?? {}), runtimeMax: launch.RuntimeMaxSec ?? Infinity };
  const own = { label, execution, successStatuses, hook };
  return {
    program,
    argv: [program, ...(launch.Args ?? [])],
    ignoreFailure: false,
    expandVariables: false,
    privileges: 'restricted',
    own,
  };
}

function restartRules(launch: Launch): RestartRules {
  const { Restart: policy = 'on-failure', MaxFailureRestarts = Infinity, MaxAutomaticRestarts = Infinity } = launch;
  const restart = policy === 'unless-stopped' ? 'always' : policy;
  const countsAll = restart !== 'on-failure' || MaxFailureRestarts === Infinity;
  return {
    restart,
    restartPreventExitStatus: { statuses: launch.RestartPreventExitStatus ?? [], signals: [] },
    restartForceExitStatus: { statuses: launch.RestartForceExitStatus ?? [], signals: [] },
    maxFailureRestarts: MaxFailureRestarts,
    maxRestarts: countsAll ? MaxAutomaticRestarts : Infinity,
  };
}

/** A start can always be given up by a stop. Nothing can end the other hooks, so they need a limit. */
function hookRules(label: LaunchName, launch: Launch, { TimeoutStopSec = Infinity }: Launch): RestartRules {
  const rules = restartRules(launch);
  const repeatsSuccess = rules.restart === 'on-success' || rules.restartForceExitStatus.statuses.length > 0;
  const hasCount = rules.maxRestarts < Infinity || (rules.maxFailureRestarts < Infinity && !repeatsSuccess);
  const isBounded =
    hasCount || /^(start_|restart_post)/.test(label) || (label.startsWith('stop') && TimeoutStopSec < Infinity);
  return isBounded ? rules : { ...rules, maxRestarts: UNBOUNDED_RETRIES };
}
