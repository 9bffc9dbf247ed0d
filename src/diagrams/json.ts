import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { namedIn, type Wording } from './labels.ts';
import { whole, type Part } from './part.ts';

type Config = Record<string, unknown>;

/** A config for `createMachine` and for Stately's editor. Guards, actions and delays are there by name. */
export function toConfig(machine: AnyStateMachine, wording: Wording = {}, part: Part = whole): Config {
  const write = (transition: AnyTransitionDefinition): Config => transitionConfig(transition, part);
  const configOf = (node: AnyStateNode): Config => {
    const children = part.childrenOf(node);
    const transitions = part.transitionsOf(node);
    const always = transitions.filter(({ eventType }) => eventType === '');
    const after = transitions.filter((transition) => 'delay' in transition);
    const on = transitions.filter((transition) => !always.includes(transition) && !('delay' in transition));
    const entry = namedIn(node.config.entry);
    const commands = entry.flatMap((action) => wording.commands?.(action) ?? []);
    const durations = after.flatMap((transition) => {
      const duration = wording.duration?.(delayOf(transition));
      return duration ? [[delayOf(transition), duration]] : [];
    });
    const [first] = node.type === 'compound' ? node.initial.target.map(part.arrival) : [];
    const initial = first && (children.find((child) => child.key === first.path[node.path.length]) ?? children[0]);
    return compact({
      id: node.id,
      type: node.config.type,
      history: node.config.history,
      description: node.parent ? node.description : [wording.title, wording.caption].filter(Boolean).join(': '),
      tags: node.tags,
      meta: compact({ ...(node.meta as Config | undefined), commands, durations: Object.fromEntries(durations) }),
      initial: initial?.key,
      entry,
      exit: namedIn(node.config.exit),
      invoke: node.invoke.map(({ id, src }) => ({ id, src })),
      on: grouped(on, ({ eventType }) => eventType, write),
      after: grouped(after, delayOf, write),
      always: always.map(write),
      states: Object.fromEntries(children.map((child) => [child.key, configOf(child)])),
    });
  };
  return configOf(machine.root);
}

const delayOf = (transition: AnyTransitionDefinition): string =>
  'delay' in transition ? String(transition.delay) : '';

function grouped<Item>(items: Item[], keyOf: (item: Item) => string, write: (item: Item) => Config): Config {
  const groups: Record<string, Config[]> = {};
  for (const item of items) (groups[keyOf(item)] ??= []).push(write(item));
  return groups;
}

function transitionConfig(
  { guard, target = [], reenter, actions, description }: AnyTransitionDefinition,
  part: Part,
): Config {
  const targets = target.map((node) => `#${part.arrival(node).id}`);
  return compact({
    guard: namedIn(guard)[0],
    target: targets.length === 1 ? targets[0] : targets,
    reenter,
    actions: namedIn(actions),
    description,
  });
}

function compact(config: Config): Config {
  const saysSomething = (value: unknown): boolean =>
    Boolean(value) && (typeof value !== 'object' || Object.keys(value ?? {}).length > 0);
  return Object.fromEntries(Object.entries(config).filter(([, value]) => saysSomething(value)));
}
