import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Process } from '../../machines/service/context.ts';
import { stateNamesOf } from '../../machines/unit/protocol.ts';
import { helpersDirectory } from '../cases/sandbox.ts';
import { OCCUPY, type Move } from './moves.ts';
import type { Scene } from './stage.ts';
import { NEIGHBOUR } from './stand-in.ts';

export interface Played {
  readonly move: Move;
  readonly scene: Scene;
}

/** The parts of a case that makes these moves. It carries its own helpers, so that any runner of cases can run it. */
export function partsFor(unit: string, text: string, played: readonly Played[], short: number): Map<string, string> {
  const run = played.flatMap(({ move, scene }) => {
    const state = `'${describeScene(scene)}'`;
    const proof = move.defuses ? [`outlast ${(1.25 * short) / 1000}; see 0 ${state}`] : [];
    return [move.type, `see ${scene.said.length} ${state}`, ...proof];
  });
  const answer = played.flatMap(({ move, scene }) => [
    ...move.type.split('; ').flatMap((line) => (line.startsWith('outlast') ? [] : line.replace(/^\w+/, '>'))),
    ...scene.said.toSorted(),
    ...Array<string>(move.defuses ? 2 : 1).fill(describeScene(scene)),
  ]);
  const helper = (name: string): [string, string] => [name, readFileSync(join(helpersDirectory, name), 'utf8')];
  const slow = [`lib/${NEIGHBOUR}`, '[Service]\nType=oneshot\nExecStart=@T@/act hang\n'] as const;
  return new Map([
    [`lib/${unit}`, text],
    ['run', [`UNIT='${unit}'; . ./puppeteer.sh`, ...run, 'finish\n'].join('\n')],
    ['expect', `${answer.join('\n')}\n`],
    ['lib/pin.target', `[Unit]\nAfter=${unit}\n`],
    ...(played.some(({ move }) => move.type === OCCUPY) ? [slow] : []),
    helper('puppet'),
    helper('puppeteer.sh'),
  ]);
}

/** As `look` in puppeteer.sh puts it. */
function describeScene({ step: { snapshot }, puppets }: Scene): string {
  const { result, main, control, restarts, stored } = snapshot.context;
  const { activeState, subState } = stateNamesOf(snapshot);
  const awake = puppets.filter(({ held }) => !held);
  const who = (process: Process | null): string =>
    process ? (awake.find(({ pid }) => pid === process.pid)?.name ?? '?') : '-';
  const processes = `main=${who(main)} control=${who(control)} alive=${awake.length}`;
  return `${activeState} ${subState} ${result} ${processes} restarts=${restarts} stored=${stored.length}`;
}
