import { join } from 'node:path';
import type { Command } from '../../../machines/service/config.ts';
import type { ServiceEffect } from '../../../machines/service/effects.ts';
import type { Execution } from '../../../machines/service/execution.ts';
import { ownGid, ownUid, STANDARD_PATH } from '../../system/accounts.ts';
import { UserError } from '../../system/errors.ts';
import type { Environment, Layout } from '../../system/layout.ts';
import { expandVariables } from '../../units/syntax/variables.ts';
import { limitUnits } from '../../units/values/execution.ts';
import type { LentSocket } from '../activators/socket-driver.ts';
import { findCredentials, type Credentials } from './credentials.ts';
import { makeDirectories } from './directories.ts';
import { applyEnvironment, OWN_PID, serviceVariables, type Variable } from './environment.ts';
import { SetupFailure } from './setup-failure.ts';
import { streamSteps, usesSocketStream } from './streams.ts';

/** One thing for the keeper to do between fork and exec. docs/keeper.md lists them. */
export type SpawnStep = readonly [name: string, ...fields: (string | number)[]];

export interface SpawnSurroundings {
  readonly layout: Layout;
  /** The daemon's own environment. */
  readonly inherited: Environment;
  /** What every service gets, and what only the runtime can tell this one. */
  readonly variables: readonly Variable[];
  readonly sockets: readonly LentSocket[];
  readonly dynamicIds: Map<string, number>;
  warn(message: string): void;
}

type Spawn = Extract<ServiceEffect, { type: 'spawn' }>;

/** More than the kernel takes with any usual stack limit, and less than a request may be. */
const LARGEST_COMMAND = 3 * 1024 * 1024;

/** Works out how to start one command, and makes its directories. Throws if no process can be started at all. */
export function planSpawn(spawn: Spawn, surroundings: SpawnSurroundings): SpawnStep[] {
  try {
    return stepsFor(spawn, surroundings);
  } catch (error) {
    if (error instanceof SetupFailure) return [['refuse', error.status, error.message]];
    throw error;
  }
}

function stepsFor({ context, process, hold }: Spawn, surroundings: SpawnSurroundings): SpawnStep[] {
  const { layout, inherited, warn } = surroundings;
  const command = context.config.commands[process.step][process.index];
  if (!command) throw new UserError('the unit has no such command');
  const isStart = process.step === 'start';
  const isProbe = process.step === 'readiness' || process.step === 'liveness';
  const execution = executionFor(context.config.execution, command, isProbe);
  const onStream = usesSocketStream(execution);
  const sockets = isStart || onStream ? surroundings.sockets : [];
  if (onStream && sockets.length !== 1)
    throw new UserError(
      `a stream on a socket needs exactly one, and it has ${sockets.length}. Start it through its .socket unit`,
    );
  const privileges = execution.permissionsStartOnly && !isStart && !isProbe ? 'full' : command.privileges;
  const credentials = findCredentials(context.name, execution, surroundings.dynamicIds);
  const base = [
    ...surroundings.variables,
    ...serviceVariables(context, process, credentials.account, sockets),
    ...makeDirectories(execution, credentials, layout),
  ];
  const variables = applyEnvironment(base, execution, inherited, warn);
  // The keeper knows the first descriptor that it has borrowed as -1, the second as -2, and so on.
  const passed =
    isStart && !onStream ? [...sockets.map((_, at) => -1 - at), ...context.stored.map(({ number }) => number)] : [];
  const root = execution.rootDirectoryStartOnly && !isStart ? null : execution.rootDirectory;
  const { path, optional } = execution.workingDirectory ?? { path: layout.userMode ? '~' : '/', optional: true };

  return [
    ...(execution.keepSession ? [] : [['setsid'] as const]),
    ['umask', execution.umask],
    ...sockets.map(({ lender, number }): SpawnStep => ['borrow', lender, number, Number(execution.nonBlocking)]),
    ...streamSteps(execution, process.step),
    ['pass', passed.length, ...passed],
    ...resourceSteps(execution, privileges),
    ...privilegeSteps(execution, privileges, credentials, root),
    ['chdir', path === '~' ? (credentials.account?.home ?? layout.home) : path, Number(optional)],
    ['ignore-sigpipe', Number(execution.ignoreSigpipe)],
    ['hold', Number(hold)],
    ...commandSteps(
      command,
      variables,
      execution.inheritEnvironment
        ? String(variables.get('PATH') ?? '')
            .split(':')
            .filter(Boolean)
        : execution.searchPath,
    ),
  ];
}

function executionFor(shared: Execution, { own }: Command, isProbe: boolean): Execution {
  // A probe must not take the service's input, or truncate its output, every few seconds.
  if (isProbe)
    return {
      ...shared,
      standardInput: { kind: 'null' },
      standardOutput: { kind: 'null' },
      standardError: { kind: 'log' },
    };
  return own
    ? { ...shared, ...own.execution, environment: [...shared.environment, ...(own.execution.environment ?? [])] }
    : shared;
}

function resourceSteps({ limits, nice, oomScoreAdjust }: Execution, privileges: Command['privileges']): SpawnStep[] {
  const steps = Object.keys(limitUnits).flatMap((name, resource): SpawnStep[] => {
    const limit = privileges === 'full' ? undefined : limits[name];
    return limit ? [['limit', `Limit${name}`, resource, limit.soft, limit.hard]] : [];
  });
  if (nice !== null) steps.push(['nice', nice]);
  if (oomScoreAdjust !== null) steps.unshift(['oom', oomScoreAdjust]);
  return steps;
}

/** In the one order that works: each step may need a privilege that the next gives up. */
function privilegeSteps(
  { capabilityBoundingSet, ambientCapabilities, noNewPrivileges }: Execution,
  privileges: Command['privileges'],
  { account, gid, groups }: Credentials,
  root: string | null,
): SpawnStep[] {
  const chroot: SpawnStep[] = root === null ? [] : [['chroot', root]];
  if (privileges === 'full') return chroot;
  const switches = privileges === 'restricted';
  // Without root no process can set its groups, not even to those that it has.
  const staysAsItIs = ownUid() !== 0 && (account?.uid ?? ownUid()) === ownUid() && (gid ?? ownGid()) === ownGid();
  const steps: SpawnStep[] = [];
  if (switches && groups && !staysAsItIs) steps.push(['groups', groups.length, ...groups]);
  if (switches && gid !== null) steps.push(['gid', gid]);
  steps.push(...chroot);
  if (capabilityBoundingSet !== null) steps.push(['bounding', capabilityBoundingSet]);
  if (switches && account) steps.push(['uid', account.uid]);
  if ((switches && account) || capabilityBoundingSet !== null || ambientCapabilities !== null) {
    steps.push(['ambient', ambientCapabilities ?? 0]);
  }
  if (noNewPrivileges) steps.push(['no-new-privileges']);
  return steps;
}

function commandSteps(
  command: Command,
  variables: Map<string, Variable[1]>,
  searchPath: readonly string[],
): SpawnStep[] {
  const known = new Map([...variables].filter((variable): variable is [string, string] => variable[1] !== OWN_PID));
  const argv = command.expandVariables ? expandVariables(command.argv, known) : command.argv;
  const size = [...argv, ...known.keys(), ...known.values()].reduce((sum, text) => sum + text.length + 8, 0);
  if (size > LARGEST_COMMAND) throw new SetupFailure('EXEC', 'the arguments and environment are larger than 3 MiB');
  const { program } = command;
  const directories = searchPath.length > 0 ? searchPath : STANDARD_PATH;
  return [
    ...[...variables].map(([name, value]): SpawnStep =>
      value === OWN_PID ? ['env-pid', name] : ['env', `${name}=${value}`],
    ),
    ...argv.map((word): SpawnStep => ['arg', word]),
    ['exec', program, ...(program.includes('/') ? [program] : directories.map((path) => join(path, program)))],
  ];
}
