import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';

export interface Line {
  readonly kind: 'event' | 'timer' | 'command' | 'note';
  readonly text: string;
  /** The state to which it leads, where no arrow shows that. */
  readonly target?: string | undefined;
  /** A state's transitions are listed in the order in which they are tried. */
  readonly rank?: number;
}

/** A guard or an action, as a chart names it. */
export interface Named {
  readonly type: string;
  readonly params?: unknown;
}

/** What one unit's settings make of a chart's names. */
export interface Wording {
  readonly title?: string;
  readonly caption?: string;
  duration?(delay: string): string | undefined;
  commands?(action: Named): readonly string[] | undefined;
}

export function entryLines(node: AnyStateNode, wording: Wording): Line[] {
  const notes = (verb: string, actions: readonly Named[]): Line[] =>
    actions.length > 0 ? [{ kind: 'note', text: `${verb} ${actions.map(formatCall).join(', ')}` }] : [];
  // XState adds an action to `node.entry` for each timer, so the ones that were written are those of the config.
  const [entry, exit] = [namedIn(node.config.entry), namedIn(node.config.exit)];
  const others = entry.filter((action) => !wording.commands?.(action));
  const commands = entry.flatMap((action) => wording.commands?.(action) ?? []);
  return [
    ...commands.map((text): Line => ({ kind: 'command', text })),
    ...notes('entry', others),
    ...notes('exit', exit),
  ];
}

/** Events that have the same guards share a line. `siblings` are all the transitions of the state that are drawn. */
export function transitionLines(
  transitions: readonly AnyTransitionDefinition[],
  siblings: readonly AnyTransitionDefinition[],
  wording: Wording,
): { lines: Line[]; details: string } {
  const conditionOf = (transition: AnyTransitionDefinition): string => {
    const isFirst = siblings.find(({ eventType }) => eventType === transition.eventType) === transition;
    return namedIn(transition.guard).map(formatCall)[0] ?? (isFirst ? '' : 'else');
  };
  const eventless = siblings.some(({ eventType }) => eventType !== '') ? 'always' : '';
  const groups = new Map<string, { kind: Line['kind']; triggers: string[]; guards: string; rank: number }>();
  for (const transition of new Map(transitions.map((each) => [each.eventType, each])).values()) {
    const conditions = transitions.filter(({ eventType }) => eventType === transition.eventType).map(conditionOf);
    const hasRival = siblings.some((each) => each.eventType === transition.eventType && !transitions.includes(each));
    const guards = hasRival || !conditions.includes('else') ? conditions.filter(Boolean).join(' | ') : '';
    const kind = 'delay' in transition ? 'timer' : 'event';
    const key = kind === 'event' && transition.eventType ? guards : `:${transition.eventType}`;
    const triggers = [...(groups.get(key)?.triggers ?? []), triggerOf(transition, wording) || eventless];
    groups.set(key, { kind, triggers, guards, rank: siblings.indexOf(transition) });
  }
  const lines = [...groups.values()].map(({ kind, triggers, guards, rank }) => ({
    kind,
    rank,
    text: withGuard(triggers.join(', '), guards) || 'always',
  }));
  const details = transitions.map((transition) => {
    const label = withGuard(triggerOf(transition, wording) || 'always', conditionOf(transition));
    return [label, namedIn(transition.actions).map(formatCall).join(', ')].filter(Boolean).join(' / ');
  });
  return { lines, details: details.join('\n') };
}

export const inOrder = (lines: readonly Line[]): Line[] => lines.toSorted((a, b) => (a.rank ?? -1) - (b.rank ?? -1));

export function namedIn(written: unknown): Named[] {
  return [written ?? []].flat().map((item: unknown) => {
    if (typeof item === 'function') return { type: item.name };
    return typeof item === 'string' ? { type: item } : (item as Named);
  });
}

function triggerOf(transition: AnyTransitionDefinition, wording: Wording): string {
  if (!('delay' in transition)) return transition.eventType;
  if (typeof transition.delay === 'number') return `after ${transition.delay}ms`;
  const duration = wording.duration?.(String(transition.delay));
  return duration ? `after ${duration} (${transition.delay})` : `after ${transition.delay}`;
}

const withGuard = (trigger: string, guard: string): string => (guard ? `${trigger} [${guard}]`.trim() : trigger);

function formatCall({ type, params }: Named): string {
  const values = Object.entries(params ?? {}).map(([name, value]: [string, unknown]) =>
    typeof value === 'boolean' ? (value ? name : '') : [value].flat().join(', '),
  );
  const list = values.filter(Boolean).join(', ');
  return list ? `${type}(${list})` : type;
}
