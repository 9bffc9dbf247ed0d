import type { ServiceContext } from '../../machines/service/context.ts';
import { nameTransition } from '../model/coverage.ts';
import type { Edge } from '../model/traverse.ts';
import type { Move } from './moves.ts';
import { roleOf, type Scene } from './stage.ts';

export type Turn = Edge<Scene, Move>;

/** Where tend and systemd 252 are known to part. docs/testing.md gives the reasons. */
const differences: Readonly<Record<string, (turn: Turn) => boolean>> = {
  'systemd 252 has no Type=notify-reload': ({ state }) => contextOf(state).config.type === 'notify-reload',
  'systemd calls a Type=idle service active while it starts': ({ state }) =>
    contextOf(state).config.type === 'idle' && isIn(state, 'activating'),
  'systemd 252 lets only READY=1 or the main process end a reload that RELOADING=1 began': ({ state }) =>
    took(state, /^active\.reload\.announced: (after|tree\.empty|notify\.stopping)/),
  'systemd goes on waiting for PIDFile= when no process is left to write it': ({ from, state }) =>
    isIn(from.state, 'awaitingPidFile') && took(state, /awaitingPidFile: always/),
  'systemd stays in stop-post while the main process lives': ({ from, state }) =>
    took(state, /^deactivating\.stopPost: control\.ended.* -> final/) && contextOf(from.state).main !== null,
  'systemd does not wait for other processes once those that it started are gone': ({ from, event, state }) =>
    isIn(from.state, 'finalKilling') &&
    !event.waits &&
    hasOwnProcess(from.state) &&
    !hasOwnProcess(state) &&
    hasDoomedChild(from.state),
  'systemd stops a forking service whose main process ends before its ExecStart= does': ({ state }) =>
    took(state, /awaitingDaemon: main\.ended/),
  'systemd 252 calls a service inactive while its restart waits for another unit': ({ state }) => isIn(state, 'due'),
  'systemd runs the whole stop sequence when leftover processes block a start': ({ state }) =>
    took(state, /leftoversBlockStart/),
};

export function differenceIn(turn: Turn): string | undefined {
  return Object.entries(differences).find(([, applies]) => applies(turn))?.[0];
}

const contextOf = ({ step }: Scene): ServiceContext => step.snapshot.context;
const isIn = ({ step }: Scene, key: string): boolean => step.snapshot._nodes.some((node) => node.key === key);
const took = ({ transitions }: Scene, name: RegExp): boolean =>
  transitions.some((one) => name.test(nameTransition(one)));
const hasOwnProcess = (scene: Scene): boolean => (contextOf(scene).main ?? contextOf(scene).control) !== null;
const hasDoomedChild = (scene: Scene): boolean =>
  ['control-group', 'mixed'].includes(contextOf(scene).config.killMode) &&
  scene.puppets.some(({ pid }) => !roleOf(contextOf(scene), pid));
