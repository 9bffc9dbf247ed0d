import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { getStateNodes } from 'xstate/graph';
import { delayOf } from '../runtime/scheduler.ts';

/** `transitions` has those of `after` too, but not those of `always`. */
export function transitionsOf(node: AnyStateNode): AnyTransitionDefinition[] {
  return [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
}

/** Every transition of a chart: those on events, the delayed ones and the eventless ones. */
export function allTransitions({ root }: AnyStateMachine): AnyTransitionDefinition[] {
  return [root, ...getStateNodes(root)].flatMap(transitionsOf);
}

/** The names of the chart's transitions that are not among these. */
export function neverTaken(machine: AnyStateMachine, taken: Iterable<AnyTransitionDefinition>): string[] {
  const known = new Set(taken);
  return allTransitions(machine)
    .filter((transition) => !known.has(transition))
    .map(nameTransition);
}

/** As in `deactivating.stop: after timeoutStop [stopTimeoutModeIs kill] -> stopSigkill`. */
export function nameTransition(transition: AnyTransitionDefinition): string {
  const name = names.get(transition) ?? spell(transition);
  names.set(transition, name);
  return name;
}

const names = new WeakMap<AnyTransitionDefinition, string>();

function spell({ source, eventType, guard, target }: AnyTransitionDefinition): string {
  const delay = delayOf(eventType);
  const trigger = delay ? `after ${delay}` : eventType || 'always';
  const { type, params = {} } = (typeof guard === 'object' ? guard : { type: guard }) as {
    type?: string;
    params?: object;
  };
  const condition = type ? ` [${[type, ...Object.values(params)].join(' ')}]` : '';
  const targets = target?.length ? ` -> ${target.map(({ key }) => key).join(', ')}` : '';
  return `${source.path.join('.').replace(/^lifecycle\./, '') || source.key}: ${trigger}${condition}${targets}`;
}
