import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import type { Command, RestartRules, ServiceConfig } from '../../machines/service/config.ts';
import { serviceModel } from './service-model.ts';
import { traverse } from './traverse.ts';

export interface Reach {
  /** The ids of state nodes, with the transient ones and those that contain others. */
  readonly states: ReadonlySet<string>;
  readonly transitions: ReadonlySet<AnyTransitionDefinition>;
}

/** The part of the service chart that these settings can reach. */
export function exploreService(config: ServiceConfig): Reach {
  const model = serviceModel(withLowLimits(config));
  const vertices = traverse(model);
  const transitions = new Set(model.initial.transitions);
  for (const { edges } of vertices) {
    for (const { state } of edges) for (const transition of state.transitions) transitions.add(transition);
  }
  const nodes = new Set<AnyStateNode>([
    ...vertices.flatMap(({ state }) => state.snapshot._nodes),
    ...[...transitions].flatMap(({ source, target }) => [source, ...(target ?? [])]),
  ]);
  for (const { parent } of nodes) if (parent) nodes.add(parent);
  return { states: new Set([...nodes].map(({ id }) => id)), transitions };
}

/** A higher limit only repeats the same states once for each count. */
export function withLowLimits(config: ServiceConfig): ServiceConfig {
  const low = (limit: number, most = 1): number => (limit < Infinity ? Math.min(limit, most) : limit);
  const lowered = <Rules extends RestartRules>(rules: Rules): Rules => ({
    ...rules,
    maxRestarts: low(rules.maxRestarts),
    maxFailureRestarts: low(rules.maxFailureRestarts),
  });
  const loweredHook = (command: Command): Command =>
    command.own?.hook ? { ...command, own: { ...command.own, hook: lowered(command.own.hook) } } : command;
  const commands = Object.entries(config.commands).map(([step, list]) => [step, list.map(loweredHook)]);
  return {
    ...lowered(config),
    commands: Object.fromEntries(commands) as ServiceConfig['commands'],
    startLimitBurst: low(config.startLimitBurst, 2),
    probeFailureThreshold: low(config.probeFailureThreshold, 2),
  };
}
