import { identifyService, serviceModel } from '../model/service-model.ts';
import type { Model } from '../model/traverse.ts';
import { movesIn, timerOf, type Move } from './moves.ts';
import { roleOf, shortTimers, Stage, type Scene } from './stage.ts';
import type { StandIn } from './stand-in.ts';

/** The script must be able to make these moves before a short timer fires, even on a busy machine. */
const MOST_RACED_MOVES = 2;

/** The service chart in a world of puppets, where only what a script does can happen, and always with one outcome. */
export function puppetModel({ config, follows }: StandIn, short: number): Model<Scene, Move> {
  const step = serviceModel(config).initial;
  return {
    initial: {
      step,
      puppets: [],
      pidFile: null,
      follows,
      isOccupied: false,
      raced: 0,
      newResult: null,
      transitions: step.transitions,
      said: [],
    },
    offer: (scene) =>
      isPredictable(scene) ? movesIn(scene, short).filter(({ waits }) => waits || scene.raced < MOST_RACED_MOVES) : [],
    react,
    identify(scene) {
      const { context } = scene.step.snapshot;
      const puppets = scene.puppets.map(({ name, pid, held }) => [name, roleOf(context, pid), held].join()).sort();
      const { pidFile, isOccupied, raced, step } = scene;
      return [
        identifyService(step),
        context.result === 'success',
        timerOf(scene),
        puppets,
        pidFile !== null,
        isOccupied,
        raced,
      ].join(';');
    },
  };
}

/** It is not if two timers race each other, or if two puppets answer to one name. */
export function isPredictable({ step, puppets }: Scene): boolean {
  return shortTimers(step).length < 2 && new Set(puppets.map(({ name }) => name)).size === puppets.length;
}

function react(scene: Scene, move: Move): Scene {
  const stage = new Stage(scene);
  move.play(stage);
  stage.settle();
  const { step, puppets, pidFile, isOccupied, transitions, said } = stage;
  const [before, after] = [shortTimers(scene.step)[0], shortTimers(step)[0]];
  const goesOn = after !== undefined && after === before && !move.waits && timerOf(scene) !== 'startLimitInterval';
  const { result } = stage.context;
  const newResult = scene.step.snapshot.context.result === 'success' && result !== 'success' ? result : null;
  const raced = goesOn ? scene.raced + 1 : 0;
  return {
    ...scene,
    step: { ...step, effects: [] },
    puppets,
    pidFile,
    isOccupied,
    raced,
    newResult,
    transitions,
    said,
  };
}
