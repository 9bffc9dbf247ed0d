import { nameTransition } from '../model/coverage.ts';
import type { Vertex } from '../model/traverse.ts';
import { differenceIn, type Turn } from './differences.ts';
import type { Move } from './moves.ts';
import { isPredictable } from './puppet-model.ts';
import { shortTimers, type Scene } from './stage.ts';

type Place = Vertex<Scene, Move>;

export interface Route {
  readonly turns: readonly Turn[];
  readonly cost: number;
}

/** The cheapest way from `start` to each goal: a transition, or a Result with which a run can end. */
export function routesToGoals(start: Place): Map<string, Route> {
  const routes = new Map<string, Route>();
  for (const [place, route] of cheapestRoutes(start)) {
    for (const turn of place.edges.filter(({ state }) => isPredictable(state))) {
      const cost = route.cost + costOf(turn);
      for (const goal of goalsOf(turn.state)) {
        if (cost < (routes.get(goal)?.cost ?? Infinity)) routes.set(goal, { turns: [...route.turns, turn], cost });
      }
    }
  }
  return routes;
}

/** Goes on to the end of the run, where what a transition did in silence shows in the result or in a restart. */
export function followThrough(turns: readonly Turn[]): readonly Turn[] {
  const last = turns.at(-1);
  if (!last) return turns;
  const setsTimer = last.event.type.includes('WATCHDOG_USEC') && shortTimers(last.state.step).length > 0;
  const expiry = setsTimer && last.to.edges.find(({ event }) => event.type.startsWith('pass '));
  if (expiry) return followThrough([...turns, expiry]);
  for (const [place, route] of cheapestRoutes(last.to)) if (hasEnded(place.state)) return [...turns, ...route.turns];
  return turns;
}

export function goalsOf({ transitions, newResult }: Scene): string[] {
  return [...transitions.map(nameTransition), ...(newResult ? [`Result=${newResult}`] : [])];
}

function hasEnded({ step }: Scene): boolean {
  const { snapshot } = step;
  const waits = snapshot.matches({ lifecycle: 'autoRestart' }) && shortTimers(step).length === 0;
  return waits || snapshot.matches({ lifecycle: 'inactive' });
}

/** In about the time of one move. A known difference is avoided at almost any price, so that systemd can judge. */
function costOf(turn: Turn): number {
  const { event, from } = turn;
  const isRace = !event.waits && shortTimers(from.state.step).length > 0;
  const isUnusual = /fork|WATCHDOG_USEC/.test(event.type) || from.state.follows;
  return (
    (event.waits || event.defuses ? 10 : 1) + (isRace ? 3 : 0) + (isUnusual ? 3 : 0) + (differenceIn(turn) ? 1000 : 0)
  );
}

/** Dijkstra's search, which gives the places cheapest first. */
function* cheapestRoutes(start: Place): Generator<[Place, Route]> {
  const open = new Map<Place, Route>([[start, { turns: [], cost: 0 }]]);
  const closed = new Set<Place>();
  while (open.size > 0) {
    const [place, route] = [...open].reduce((best, entry) => (entry[1].cost < best[1].cost ? entry : best));
    open.delete(place);
    closed.add(place);
    yield [place, route];
    for (const turn of place.edges) {
      const cost = route.cost + costOf(turn);
      if (closed.has(turn.to) || !isPredictable(turn.state) || cost >= (open.get(turn.to)?.cost ?? Infinity)) continue;
      open.set(turn.to, { turns: [...route.turns, turn], cost });
    }
  }
}
