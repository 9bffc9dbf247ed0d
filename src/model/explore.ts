import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import type { ServiceConfig } from '../../machines/service/config.ts';
import { serviceModel } from './service-model.ts';
import { traverse } from './traverse.ts';

export interface Reach {
  /** The ids of state nodes, with the transient ones and those that contain others. */
  readonly states: ReadonlySet<string>;
  readonly transitions: ReadonlySet<AnyTransitionDefinition>;
}

/** The part of the service chart that these settings can reach. */
export function exploreService(config: ServiceConfig): Reach {
  // A higher burst only repeats the same states once for each start.
  const model = serviceModel({ ...config, startLimitBurst: Math.min(config.startLimitBurst, 2) });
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
