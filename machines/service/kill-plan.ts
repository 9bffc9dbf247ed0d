import type { ServiceContext } from './context.ts';
import { SIGNAL } from './outcome.ts';

export type KillKind = 'terminate' | 'watchdog' | 'kill';

export interface KillPlan {
  readonly signals: readonly number[];
  readonly ids: readonly number[];
  readonly wholeTree: boolean;
}

/** Who gets which signals under the kill settings. Null if there is nobody to signal, and so to wait for. */
export function killPlan(context: ServiceContext, kind: KillKind): KillPlan | null {
  const { config, main, control, populated } = context;
  if (config.killMode === 'none' || (kind === 'kill' && !config.sendSigkill)) return null;
  const ids = [main, control].flatMap((process) => (process ? [process.id] : []));
  const reachesTree = config.killMode === 'control-group' || (config.killMode === 'mixed' && kind === 'kill');
  const wholeTree = reachesTree && populated;
  return wholeTree || ids.length > 0 ? { signals: signalsFor(context, kind), ids, wholeTree } : null;
}

function signalsFor({ config, stopReason }: ServiceContext, kind: KillKind): number[] {
  const terminate = stopReason === 'restart' ? config.restartKillSignal : config.killSignal;
  const first = { terminate, watchdog: config.watchdogSignal, kill: config.finalKillSignal }[kind];
  if (first === SIGNAL.KILL) return [first];
  // A stopped process acts on no other signal until it is continued.
  const signals = new Set([first, SIGNAL.CONT]);
  if (kind === 'terminate' && config.sendSighup) signals.add(SIGNAL.HUP);
  return [...signals];
}
