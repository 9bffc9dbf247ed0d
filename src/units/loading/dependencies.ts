import type { DeclaredRelation, Dependencies, UnitDefinition } from '../../../machines/unit/definition.ts';
import type { Draft } from '../draft.ts';
import { instantiate, parseName, typeOf } from '../name.ts';
import { parseUnitFile } from '../syntax/unit-file.ts';
import { parseBoolean } from '../values/basic.ts';
import { gatherSources, type UnitSources } from './sources.ts';
import { bootsMachine, describesMachine, standardTargets } from './standard-targets.ts';
import type { UnitIndex } from './unit-index.ts';

/** A unit's dependencies from every source, by the other units' own names and without the machine's boot. */
export function finishDependencies(
  index: UnitIndex,
  name: string,
  draft: Draft,
  links: UnitSources['links'],
  settings: Pick<UnitDefinition, 'service' | 'activator'>,
): Dependencies {
  const edges = Object.entries(draft.unit.dependencies).flatMap(([relation, others]) =>
    others.map((other) => ({ relation: relation as DeclaredRelation, name: other })),
  );
  edges.push(...links.filter((link) => !standardTargets.has(name) || !isEarlyBoot(index, link.name)));
  edges.push(...impliedEdges(index, draft, settings));
  const { earlier = [], later = [] } = index.sysv?.legacyNeighbours(draft.service.sysvStartPriority) ?? {};
  edges.push(...earlier.map((other) => ({ relation: 'After' as const, name: other })));
  edges.push(...later.map((other) => ({ relation: 'Before' as const, name: other })));

  const own = parseName(name);
  const sets = new Map<DeclaredRelation, Set<string>>();
  for (const edge of edges) {
    const { name: other, entry } = index.resolve(instantiate(edge.name, own?.instance || own?.prefix));
    const isDistributions = entry?.kind === 'file' ? entry.owner === 'vendor' : entry === undefined;
    if (other === name || describesMachine(other) || (bootsMachine(other) && isDistributions)) continue;
    sets.set(edge.relation, (sets.get(edge.relation) ?? new Set<string>()).add(other));
  }
  return Object.fromEntries([...sets].map(([relation, others]) => [relation, [...others]]));
}

function* impliedEdges(
  index: UnitIndex,
  draft: Draft,
  { service, activator }: Pick<UnitDefinition, 'service' | 'activator'>,
): Generator<UnitSources['links'][number]> {
  const on = (name: string, ...relations: DeclaredRelation[]) => relations.map((relation) => ({ relation, name }));
  if (draft.unit.defaultDependencies && (service ?? activator)) {
    yield* on('sysinit.target', 'Requires', 'After');
    yield* activator ? on(`${activator.kind}s.target`, 'Before') : on('basic.target', 'After');
  }
  if (activator?.unit) yield* on(activator.unit, 'Triggers', 'Before');
  for (const socket of service ? draft.service.sockets : []) yield* on(socket, 'Wants', 'After', 'TriggeredBy');
  if (service?.type === 'dbus' && index.entries.has('dbus.socket')) yield* on('dbus.socket', 'Wants', 'After');
}

/** A distribution's service that opts out of the default dependencies does so in order to run before the system is up. */
function isEarlyBoot(index: UnitIndex, name: string): boolean {
  const { entry } = index.resolve(name);
  if (entry?.kind !== 'file' || entry.owner !== 'vendor' || typeOf(name) !== 'service') return false;
  const assignments = gatherSources(index, name).files.flatMap(
    ({ path, text }) => parseUnitFile(text, path).assignments,
  );
  return parseBoolean(assignments.findLast(({ key }) => key === 'DefaultDependencies')?.value ?? 'yes') === false;
}
