import type { Map as ImmutableMap } from 'immutable';
import {
  inverseRelations,
  pullingIn,
  type DeclaredRelation,
  type Relation,
  type UnitDefinition,
} from '../unit/definition.ts';

export type Units = ImmutableMap<string, UnitDefinition>;

const graphs = new WeakMap<Units, Graph>();
const nobody: ReadonlySet<string> = new Set();

/** The graph follows from the definitions, so it is worked out once for each set of them and never stored. */
export function graphOf(units: Units): Graph {
  const graph = graphs.get(units) ?? new Graph(units);
  graphs.set(units, graph);
  return graph;
}

/** Every relation between the loaded units, from both ends. */
export class Graph {
  readonly #edges = new Map<Relation | 'NamedBy', Map<string, Set<string>>>();

  constructor(units: Units) {
    for (const [name, { dependencies }] of units) {
      for (const relation of Object.keys(dependencies) as DeclaredRelation[]) {
        for (const other of dependencies[relation] ?? []) this.#link(name, relation, other);
      }
    }
    for (const unit of units.values()) {
      if (unit.kind === 'target' && unit.defaultDependencies) this.#orderAfterMembers(unit.name, units);
    }
  }

  related(name: string, relation: Relation | 'NamedBy'): ReadonlySet<string> {
    return this.#edges.get(relation)?.get(name) ?? nobody;
  }

  relatedByAny(name: string, relations: readonly Relation[]): string[] {
    return relations.flatMap((relation) => [...this.related(name, relation)]);
  }

  #link(name: string, relation: DeclaredRelation, other: string): void {
    if (name === other) return;
    this.#add(name, relation, other);
    this.#add(other, inverseRelations[relation], name);
    this.#add(other, 'NamedBy', name);
  }

  #add(name: string, relation: Relation | 'NamedBy', other: string): void {
    const byName = this.#edges.get(relation) ?? new Map<string, Set<string>>();
    this.#edges.set(relation, byName.set(name, (byName.get(name) ?? new Set<string>()).add(other)));
  }

  #orderAfterMembers(target: string, units: Units): void {
    for (const member of this.relatedByAny(target, pullingIn)) {
      const definition = units.get(member);
      const waits = definition?.loadState === 'loaded' && definition.defaultDependencies;
      if (waits && !this.related(target, 'Before').has(member)) this.#link(target, 'After', member);
    }
  }
}
