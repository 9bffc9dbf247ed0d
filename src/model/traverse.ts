import type { AnyActorLogic, AnyEventObject } from 'xstate';
import { getAdjacencyMap } from 'xstate/graph';

/** A chart together with the world around it. */
export interface Model<State, Event extends AnyEventObject = AnyEventObject> {
  readonly initial: State;
  /** The events that can come in this state. */
  offer(state: State): readonly Event[];
  react(state: State, event: Event): State;
  /** States with one identity behave alike from there on, so only the first is explored. */
  identify(state: State): string;
}

export interface Vertex<State, Event = AnyEventObject> {
  readonly state: State;
  /** The last edge of a shortest path to here. */
  readonly via: Edge<State, Event> | null;
  readonly edges: Edge<State, Event>[];
}

export interface Edge<State, Event = AnyEventObject> {
  readonly from: Vertex<State, Event>;
  readonly event: Event;
  /** What `react` gave. The vertex holds the first state that had the same identity. */
  readonly state: State;
  readonly to: Vertex<State, Event>;
}

/** Explores every state that a model can reach, and gives them nearest first. */
export function traverse<State, Event extends AnyEventObject>(model: Model<State, Event>): Vertex<State, Event>[] {
  type Found = { -readonly [Key in keyof Vertex<State, Event>]: Vertex<State, Event>[Key] } & { id: string };
  const found = new Map<string, Found>();
  const vertexFor = (state: State): Found => {
    const identity = model.identify(state);
    const vertex = found.get(identity) ?? { id: String(found.size), state, via: null, edges: [] };
    found.set(identity, vertex);
    return vertex;
  };
  const first = vertexFor(model.initial);
  const transition = (from: Found, event: Event): Found => {
    const state = react(model, from, event);
    const to = vertexFor(state);
    const edge = { from, event, state, to };
    from.edges.push(edge);
    if (to !== first) to.via ??= edge;
    return to;
  };
  getAdjacencyMap({ transition } as unknown as AnyActorLogic, {
    fromState: first,
    events: ({ state }: Found) => model.offer(state),
    serializeState: ({ id }: Found) => id,
    serializeEvent: ({ type }: AnyEventObject) => type,
  });
  return [...found.values()];
}

export function pathTo<State, Event>(vertex: Vertex<State, Event>): Edge<State, Event>[] {
  const path: Edge<State, Event>[] = [];
  for (let edge = vertex.via; edge; edge = edge.from.via) path.unshift(edge);
  return path;
}

export function describePath(events: readonly AnyEventObject[]): string {
  return events
    .map(({ type, config: _config, ...rest }) => `  ${type} ${Object.keys(rest).length ? JSON.stringify(rest) : ''}`)
    .join('\n');
}

function react<State, Event extends AnyEventObject>(
  model: Model<State, Event>,
  from: Vertex<State, Event>,
  event: Event,
): State {
  try {
    return model.react(from.state, event);
  } catch (cause) {
    const path = describePath([...pathTo(from).map((edge) => edge.event), event]);
    throw new Error(`${cause instanceof Error ? cause.message : String(cause)}, after:\n${path}`, { cause });
  }
}
