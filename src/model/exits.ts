import type { ServiceConfig } from '../../machines/service/config.ts';
import type { Process } from '../../machines/service/context.ts';
import { isListed, resultOf, SIGNAL, type Exit } from '../../machines/service/outcome.ts';

/** One exit for each way in which these settings can judge the end of this process. */
export function distinctExits(config: ServiceConfig, process: Process): Exit[] {
  const rules = config.commands[process.step][process.index]?.own?.hook ?? config;
  const lists = [config.successExitStatus, rules.restartPreventExitStatus, rules.restartForceExitStatus];
  const listed = lists.flatMap(({ statuses, signals }) => [...statuses.map(exited), ...signals.map(killed)]);
  const exits = new Map<string, Exit>();
  for (const exit of [...common, ...listed]) {
    const verdict = [
      resultOf(exit, config, process),
      resultOf(exit, config, process, true),
      exit.code,
      lists.map((set) => isListed(exit, set)),
    ].join();
    if (!exits.has(verdict)) exits.set(verdict, exit);
  }
  return [...exits.values()];
}

export const exited = (status: number): Exit => ({ code: 'exited', status });
export const killed = (status: number): Exit => ({ code: 'killed', status });

const SIGABRT = 6;
const common: readonly Exit[] = [
  ...[0, 1, 255].map(exited),
  ...[SIGNAL.KILL, SIGNAL.TERM].map(killed),
  { code: 'dumped', status: SIGABRT },
];
