import type { AnyTransitionDefinition } from 'xstate';
import type { ServiceConfig } from '../../machines/service/config.ts';
import type { Case } from '../cases/format.ts';
import { traverse, type Model } from '../model/traverse.ts';
import { differenceIn } from './differences.ts';
import type { Move } from './moves.ts';
import { followThrough, goalsOf, routesToGoals, type Route } from './paths.ts';
import { puppetModel } from './puppet-model.ts';
import { partsFor, type Played } from './script.ts';
import type { Scene } from './stage.ts';
import { standInsFor } from './stand-in.ts';

export interface GeneratedCase extends Case {
  readonly transitions: ReadonlySet<AnyTransitionDefinition>;
}

export interface GenerateOptions {
  /** The length of a shortened timer. */
  readonly short?: number;
  /** The goals that cases for other units have reached. Those of this unit's cases are added. */
  readonly reached?: Set<string>;
}

export const SHORT_TIMER = 4000;

/** Cases that together take every transition that a script can drive, with the chart's predictions as answers. */
export function generateCases(
  topic: string,
  config: ServiceConfig,
  { short = SHORT_TIMER, reached = new Set() }: GenerateOptions = {},
): GeneratedCase[] {
  const best = new Map<string, Route & { text: string; model: Model<Scene, Move> }>();
  for (const standIn of standInsFor(config, short)) {
    const model = puppetModel(standIn, short);
    const [start] = traverse(model);
    for (const [goal, route] of start ? routesToGoals(start) : []) {
      if (route.cost < (best.get(goal)?.cost ?? Infinity)) best.set(goal, { ...route, text: standIn.text, model });
    }
  }

  const cases: GeneratedCase[] = [];
  for (const [goal, { turns: route, text, model }] of [...best].sort(([, a], [, b]) => a.cost - b.cost)) {
    const difference = route.map(differenceIn).find(Boolean);
    // What only such a case has reached is still worth a case that systemd can judge.
    const mark = (name: string): string => (difference ? `${name} (differs)` : name);
    if (reached.has(goal) || reached.has(mark(goal))) continue;
    const whole = followThrough(route);
    const turns = difference || !whole.some(differenceIn) ? whole : route;
    const played = replay(
      model,
      turns.map(({ event }) => event.type),
    );
    for (const { scene } of played) for (const passed of goalsOf(scene)) reached.add(mark(passed));
    const name = `${cases.length + 1} ${goal}`;
    cases.push({
      name: `${topic}/${name}`,
      head: `${name}\n${difference ? `Not recorded: ${difference}.\n` : ''}`,
      parts: partsFor(`${topic}.service`, text, played, short),
      transitions: new Set([model.initial, ...played.map(({ scene }) => scene)].flatMap((scene) => scene.transitions)),
    });
  }
  return cases;
}

/** The graph merges states that differ in counters which a script can see, so the answers come from a fresh run. */
function replay(model: Model<Scene, Move>, lines: readonly string[]): Played[] {
  let scene = model.initial;
  return lines.map((line) => {
    const move = model.offer(scene).find(({ type }) => type === line);
    if (!move) throw new Error(`The model takes two states for one: "${line}" is possible in only one of them`);
    scene = model.react(scene, move);
    return { move, scene };
  });
}
