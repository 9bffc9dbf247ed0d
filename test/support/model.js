import assert from 'node:assert/strict';
import { neverTaken } from '../../src/model/coverage.ts';
import { describePath, pathTo, traverse } from '../../src/model/traverse.ts';

/**
 * Explores a model and checks each edge. An invariant is `(edge, memory) => memory`, where the edge is
 * `{ before, event, after }` and the memory is plain data about the path so far, at first undefined.
 */
export function check(model, invariants) {
  const rules = Object.entries(invariants);
  return traverse({
    initial: { now: model.initial, memories: [] },
    offer: ({ now }) => model.offer(now),
    identify: ({ now, memories }) => model.identify(now) + JSON.stringify(memories),
    react({ now: before, memories }, event) {
      const after = model.react(before, event);
      const next = rules.map(([name, rule], at) => {
        try {
          return rule({ before, event, after }, memories[at]);
        } catch (cause) {
          throw Object.assign(cause, { message: `Not so: ${name}: ${cause.message}` });
        }
      });
      return { now: after, memories: next };
    },
  });
}

export function transitionsIn(vertices) {
  const steps = [vertices[0].state, ...vertices.flatMap(({ edges }) => edges.map(({ state }) => state))];
  return new Set(steps.flatMap(({ now }) => now.transitions));
}

/** For any machine. `taken` holds XState's transition objects, as `takeStep` and `transitionsIn` give them. */
export function assertEveryTransitionTaken(machine, taken) {
  const missed = neverTaken(machine, taken);
  assert.ok(missed.length === 0, `Never taken in the ${machine.id} chart:\n  ${missed.join('\n  ')}`);
}

/** Asserts that from each of `vertices` some path of `usable` edges leads to a state that `isGoal`. */
export function assertLeadsTo(vertices, isGoal, usable, claim) {
  const sources = new Map(vertices.map((vertex) => [vertex, []]));
  for (const { edges } of vertices) for (const edge of edges.filter(usable)) sources.get(edge.to).push(edge.from);
  const reaching = new Set(vertices.filter(({ state }) => isGoal(state.now)));
  for (const vertex of reaching) for (const source of sources.get(vertex)) reaching.add(source);
  const stuck = vertices.find((vertex) => !reaching.has(vertex));
  if (stuck) assert.fail(`Not so: ${claim}, after:\n${describePath(pathTo(stuck).map(({ event }) => event))}`);
}
