import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import type { Reach } from '../model/explore.ts';
import { transitionsOf } from '../model/coverage.ts';

/** Some of a machine's states and transitions. */
export interface Part {
  childrenOf(node: AnyStateNode): AnyStateNode[];
  transitionsOf(node: AnyStateNode): AnyTransitionDefinition[];
  /** Where a transition to this state ends up. */
  arrival(node: AnyStateNode): AnyStateNode;
}

export const whole: Part = { childrenOf: (node) => Object.values(node.states), transitionsOf, arrival: (node) => node };

/**
 * What was reached, less the regions in which nothing ever happens, and less the states that are left at once and
 * always the same way, such as a step with no command.
 */
export function partOf({ states, transitions }: Reach): Part {
  const taken = (node: AnyStateNode): AnyTransitionDefinition[] =>
    transitionsOf(node).filter((transition) => transitions.has(transition));
  const childrenOf = (node: AnyStateNode): AnyStateNode[] =>
    whole.childrenOf(node).filter((child) => states.has(child.id) && arrival(child) === child && !isIdle(child));
  const moves = (node: AnyStateNode): boolean => taken(node).length > 0 || whole.childrenOf(node).some(moves);
  const isIdle = (node: AnyStateNode): boolean => node.parent?.type === 'parallel' && !moves(node);

  function arrival(node: AnyStateNode): AnyStateNode {
    const [only, ...others] = taken(node);
    if (node.type === 'compound') {
      const [initial = node] = node.initial.target;
      return childrenOf(node).length === 0 && states.has(initial.id) ? arrival(initial) : node;
    }
    const isChoice = !node.config.entry && node.always?.some(({ guard }) => !guard);
    const isPassed = isChoice || only?.eventType === 'step.empty';
    const [next] = isPassed && others.length === 0 ? (only?.target ?? []) : [];
    return next ? arrival(next) : node;
  }
  return { childrenOf, transitionsOf: taken, arrival };
}
