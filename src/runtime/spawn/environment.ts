import type { ServiceContext, Process } from '../../../machines/service/context.ts';
import { watchdogInterval } from '../../../machines/service/delays.ts';
import type { Execution } from '../../../machines/service/execution.ts';
import type { Exit } from '../../../machines/service/outcome.ts';
import type { UnitResult } from '../../../machines/unit/protocol.ts';
import type { Account } from '../../system/accounts.ts';
import { describeError, errorCode, UserError } from '../../system/errors.ts';
import { exitStatusText } from '../../system/exit-status.ts';
import { expandGlob, isGlob } from '../../system/glob.ts';
import type { Environment } from '../../system/layout.ts';
import { readTextFile } from '../../system/text-file.ts';
import { formatProblem } from '../../units/problem.ts';
import { parseEnvironmentFile } from '../../units/syntax/environment-file.ts';
import { splitAssignment } from '../../units/syntax/variables.ts';
import type { LentSocket } from '../activators/socket-driver.ts';
import { usesSocketStream } from './streams.ts';

/** Stands for the process's own pid, which only the keeper knows. */
export const OWN_PID = Symbol('own pid');

export type Variable = [name: string, value: string | typeof OWN_PID];

/** What the supervisor tells one command about its service. */
export function serviceVariables(
  context: ServiceContext,
  { step }: Process,
  account: Account | null,
  sockets: readonly LentSocket[],
): Variable[] {
  const { config, main, trigger, stored } = context;
  const variables: Variable[] = [['SYSTEMD_EXEC_PID', OWN_PID]];
  if (account) {
    variables.push(['USER', account.name], ['LOGNAME', account.name], ['HOME', account.home]);
    if (account.shell) variables.push(['SHELL', account.shell]);
  }
  if (main?.pid) variables.push(['MAINPID', String(main.pid)]);
  if (config.pidFile) variables.push(['PIDFILE', config.pidFile]);
  if (step === 'stop' || step === 'stopPost') variables.push(...outcomeVariables('', context.result, context.mainExit));
  if (trigger && !('result' in trigger)) {
    variables.push(['TRIGGER_UNIT', trigger.unit]);
    if (trigger.path) variables.push(['TRIGGER_PATH', trigger.path]);
  } else if (trigger && (step === 'startPre' || step === 'start')) {
    variables.push(['MONITOR_UNIT', trigger.unit], ...outcomeVariables('MONITOR_', trigger.result, trigger.exit));
  }
  const peer = sockets[0]?.peer;
  if (peer) variables.push(['REMOTE_ADDR', peer.host], ['REMOTE_PORT', String(peer.port)]);
  if (step !== 'start') return variables;

  const watchdog = watchdogInterval(context);
  if (watchdog < Infinity) {
    variables.push(['WATCHDOG_USEC', String(Math.round(watchdog * 1000))], ['WATCHDOG_PID', OWN_PID]);
  }
  const passed = usesSocketStream(config.execution) ? [] : [...sockets, ...stored];
  if (passed.length > 0) {
    variables.push(['LISTEN_PID', OWN_PID], ['LISTEN_FDS', String(passed.length)]);
    variables.push(['LISTEN_FDNAMES', passed.map(({ name }) => name).join(':')]);
  }
  return variables;
}

function outcomeVariables(prefix: string, result: UnitResult, exit: Exit | null): Variable[] {
  const variables: Variable[] = [[`${prefix}SERVICE_RESULT`, result]];
  if (exit) variables.push([`${prefix}EXIT_CODE`, exit.code], [`${prefix}EXIT_STATUS`, exitStatusText(exit)]);
  return variables;
}

/** Lays the unit's own settings over `base`. Throws if a file that is not optional cannot be read. */
export function applyEnvironment(
  base: Iterable<Variable>,
  execution: Execution,
  inherited: Environment,
  warn: (message: string) => void,
): Map<string, Variable[1]> {
  const variables = new Map(base);
  if (execution.searchPath.length > 0) variables.set('PATH', execution.searchPath.join(':'));
  for (const name of execution.passEnvironment) {
    if (inherited[name] !== undefined) variables.set(name, inherited[name]);
  }
  for (const assignment of execution.environment) variables.set(...splitAssignment(assignment));
  for (const { path: pattern, optional } of execution.environmentFiles) {
    const matches = isGlob(pattern) ? expandGlob(pattern) : [];
    for (const path of matches.length > 0 ? matches : [pattern]) {
      const file = parseEnvironmentFile(readEnvironmentFile(path, optional, warn), path);
      for (const problem of file.problems) warn(formatProblem(problem));
      for (const [name, value] of file.variables) variables.set(name, value);
    }
  }
  for (const unwanted of execution.unsetEnvironment) {
    const [name, value] = splitAssignment(unwanted);
    if (name === unwanted || variables.get(name) === value) variables.delete(name);
  }
  return variables;
}

function readEnvironmentFile(path: string, optional: boolean, warn: (message: string) => void): string {
  try {
    return readTextFile(path);
  } catch (error) {
    if (optional && errorCode(error) !== 'ENOENT') warn(`ignoring EnvironmentFile=-${path}: ${describeError(error)}`);
    if (optional) return '';
    throw new UserError(`cannot read EnvironmentFile=${path}: ${describeError(error)}. A leading - makes it optional`);
  }
}
