import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import type { ActiveState, StateNames } from '../../machines/unit/protocol.ts';
import { entryLines, inOrder, transitionLines, type Line, type Wording } from './labels.ts';
import { transitionsOf } from '../model/coverage.ts';

export interface ChartState {
  /** The keys from the root, joined with dots. The root's is empty. */
  readonly path: string;
  readonly name: string;
  readonly type: AnyStateNode['type'];
  readonly description: string;
  readonly activeState: ActiveState | undefined;
  /** What it does on entry, and the transitions with no target, or one in it or around it. */
  readonly lines: readonly Line[];
  readonly initial: string | null;
  readonly children: readonly ChartState[];
}

/** All the transitions from one state to another. */
export interface Arrow {
  readonly from: string;
  readonly to: string;
  readonly lines: readonly Line[];
  /** The same with every action, which would crowd the picture. */
  readonly details: string;
}

/** What a picture shows, before it has a format. */
export interface Chart {
  readonly title: string;
  readonly caption: string;
  readonly root: ChartState;
  readonly arrows: readonly Arrow[];
}

export function describeChart(machine: AnyStateMachine, wording: Wording = {}): Chart {
  const arrows: Arrow[] = [];
  const describe = (node: AnyStateNode): ChartState => {
    const transitions = transitionsOf(node);
    const leadingTo = (target: AnyStateNode | undefined): AnyTransitionDefinition[] =>
      transitions.filter((transition) => (target ? transition.target?.includes(target) : !transition.target?.length));
    const lines = entryLines(node, wording);
    for (const target of new Set(transitions.flatMap((transition) => transition.target ?? []))) {
      const labels = transitionLines(leadingTo(target), transitions, wording);
      const [from, to] = [pathOf(node), pathOf(target)];
      if (!isWithin(from, to) && !isWithin(to, from)) arrows.push({ from, to, ...labels });
      else lines.push(...labels.lines.map((line) => ({ ...line, target: target.key })));
    }
    const handled = transitionLines(leadingTo(undefined), transitions, wording).lines;
    const children = Object.values(node.states);
    const initial = children.find((child) => node.type === 'compound' && node.initial.target.includes(child));
    return {
      path: pathOf(node),
      name: node.key,
      type: node.type,
      description: node.description ?? '',
      activeState: (node.meta as StateNames | undefined)?.activeState,
      lines: inOrder([...lines, ...handled.map((line): Line => ({ ...line, kind: 'note', text: `on ${line.text}` }))]),
      initial: initial ? pathOf(initial) : null,
      children: children.map(describe),
    };
  };
  return { title: wording.title ?? machine.id, caption: wording.caption ?? '', root: describe(machine.root), arrows };
}

export function statesOf(state: ChartState): ChartState[] {
  return [state, ...state.children.flatMap(statesOf)];
}

export const isWithin = (path: string, ancestor: string): boolean =>
  ancestor === '' || path === ancestor || path.startsWith(`${ancestor}.`);

const pathOf = (node: AnyStateNode): string => node.path.join('.');
