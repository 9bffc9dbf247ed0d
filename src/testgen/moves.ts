import { canReload } from '../../machines/service/config.ts';
import type { Notification, ReceivedDescriptor } from '../../machines/service/events.ts';
import { SIGNAL, type Exit } from '../../machines/service/outcome.ts';
import { describeDelay } from '../history/narrate.ts';
import { distinctExits, exited } from '../model/exits.ts';
import { isDue, type WorldEvent } from '../model/service-world.ts';
import { delayOf } from '../runtime/scheduler.ts';
import { roleOf, shortTimers, type Puppet, type Scene, type Stage } from './stage.ts';
import { LONG, NEIGHBOUR, shortensTimers } from './stand-in.ts';

/** One thing that a case's script can do. */
export interface Move {
  /** The line of the script, in the words of puppeteer.sh. */
  readonly type: string;
  /** Whether it takes as long as a timer. */
  readonly waits?: boolean;
  /** Whether it stops a timer and changes nothing else, so that the script must outlast the timer to show it. */
  readonly defuses?: boolean;
  play(stage: Stage): void;
}

export const OCCUPY = `ask start ${NEIGHBOUR}`;

type Source = (scene: Scene, short: number) => Move[];

/** `short` is the length of a shortened timer. */
export function movesIn(scene: Scene, short: number): Move[] {
  const [stored] = scene.step.snapshot.context.stored;
  const holder = scene.puppets.find(({ pid }) => pid === scene.step.snapshot.context.main?.pid);
  // The pipe would also hang up when its puppet ends, at a moment that the script cannot tell.
  if (stored && holder)
    return [tell(holder, 'hang-up', (stage) => stage.send({ type: 'descriptor.hungUp', number: stored.number }))];
  // A second run can do nothing new, so it is only there to end and to use up the start limit.
  const isRepeat = scene.step.snapshot.context.startsInWindow > 1;
  const sources = [requests, endings, waits, ...(isRepeat ? [] : [neighbours, forks, notifications])];
  return sources.flatMap((source) => source(scene, short));
}

export const timerOf = ({ step }: Scene): string | undefined => delayOf(shortTimers(step)[0] ?? '');
const startEvent = { type: 'start', config: null, trigger: null } as const;
/** What the manager sends when a start is cancelled while it is still queued. */
const calledOff = { type: 'restart.refused' } as const;

const requests: Source = (scene) => {
  const { snapshot } = scene.step;
  const { config, stopReason } = snapshot.context;
  const isDown = snapshot.matches({ lifecycle: 'inactive' });
  const isSteady = snapshot.matches({ lifecycle: 'active' }) && !snapshot.matches({ lifecycle: { active: 'reload' } });
  const table: [verb: string, WorldEvent, isPossible: boolean][] = [
    ['start', startEvent, isDown && !timerOf(scene) && !(scene.follows && scene.isOccupied)],
    ['stop', isDue(scene.step) ? calledOff : { type: 'stop', reason: 'stop' }, !isDown && stopReason === null],
    ['reload', { type: 'reload' }, isSteady && canReload(config)],
    ['reset-failed', { type: 'resetFailed' }, isDown || snapshot.matches({ lifecycle: 'autoRestart' })],
  ];
  return table.flatMap(([verb, event, isPossible]) =>
    isPossible ? [{ type: `ask ${verb}`, play: (stage: Stage) => stage.send(event) }] : [],
  );
};

const neighbours: Source = ({ step: { snapshot }, follows, isOccupied }) => {
  const isDown = snapshot.matches({ lifecycle: 'inactive' });
  const isUp = snapshot.matches({ lifecycle: { active: 'running' } });
  const matters = follows ? isDown || isUp : isDown && snapshot.context.config.type === 'idle';
  if (!isOccupied) return matters ? [{ type: OCCUPY, play: (stage) => (stage.isOccupied = true) }] : [];
  return follows && isDown ? [{ type: 'ask start; ask stop', play: (stage) => stage.send(calledOff) }] : [];
};

/** Whether any other signal dumps core depends on the machine. */
const plainSignals: readonly number[] = [SIGNAL.HUP, SIGNAL.INT, SIGNAL.KILL, SIGNAL.PIPE, SIGNAL.TERM];
const isScriptable = ({ code, status }: Exit): boolean =>
  code === 'exited' || (code === 'killed' && plainSignals.includes(status));

const endings: Source = ({ step, puppets }) =>
  puppets.flatMap((puppet) => {
    const { context } = step.snapshot;
    const role = roleOf(context, puppet.pid);
    const process = role && context[role];
    const exits = process ? distinctExits(context.config, process).filter(isScriptable) : [exited(0)];
    return (puppet.held ? [] : exits).map((exit) => ({
      type: `tell ${puppet.name} ${exit.code === 'exited' ? 'exit' : 'die'} ${exit.status}`,
      play: (stage: Stage) => stage.end(puppet.pid, exit),
    }));
  });

const forks: Source = ({ step, puppets, pidFile }) => {
  const { config, lastProcessId } = step.snapshot.context;
  const child = puppets.find(({ name }) => name === 'child');
  const parent = puppets.find(({ name, held }) => name === 'start' && !held);
  if (child)
    return config.pidFile && !pidFile ? [tell(child, 'write-pid', (stage) => (stage.pidFile = child.pid))] : [];
  return parent ? [tell(parent, 'fork', (stage) => stage.add({ name: 'child', pid: 2000 + lastProcessId }))] : [];
};

const notifications: Source = (scene, short) => {
  const { context } = scene.step.snapshot;
  const { config, main } = context;
  const child = scene.puppets.find(({ name, pid }) => name === 'child' && pid !== main?.pid);
  const speaker = scene.puppets.find(({ pid, held }) => pid === main?.pid && !held);
  const say = (puppet: Puppet, order: string, message: Notification, descriptors: ReceivedDescriptor[] = []): Move => {
    const sender = roleOf(context, puppet.pid) ?? 'other';
    return tell(puppet, order, (stage) => stage.send({ type: 'notified', sender, message, descriptors }));
  };
  const isStopping = scene.step.snapshot.matches({ lifecycle: 'deactivating' });
  const fromChild = (child: Puppet): Move[] => [
    say(child, 'notify READY=1', { announce: 'ready' }),
    say(child, 'notify MAINPID=child', { mainPid: child.pid }),
  ];
  if (config.notifyAccess === 'none' || isStopping) return [];
  if (!speaker) return child ? fromChild(child) : [];

  const timer = timerOf(scene) ?? '';
  const notify = (text: string, message: Notification): Move => say(speaker, `notify ${text}`, message);
  const table: [Move, isPossible: boolean][] = [
    [notify('READY=1', { announce: 'ready' }), true],
    [notify('RELOADING=1', { announce: 'reloading', answersReload: true }), true],
    [notify('STOPPING=1', { announce: 'stopping' }), true],
    [notify('WATCHDOG=trigger', { watchdog: 'trigger' }), true],
    [notify('MAINPID=child', { mainPid: child?.pid }), child !== undefined],
    [notify(`WATCHDOG_USEC=${short * 1000}`, { watchdogInterval: short }), !timer && !shortensTimers(config)],
    [{ ...notify('WATCHDOG_USEC=0', { watchdogInterval: 0 }), defuses: true }, timer === 'watchdog'],
    [{ ...say(speaker, `ping ${(1.25 * short) / 1000}`, { watchdog: 'ping' }), waits: true }, timer === 'watchdog'],
    [
      { ...notify(`EXTEND_TIMEOUT_USEC=${LONG * 1000}`, { extendTimeout: LONG }), defuses: true },
      timer.startsWith('timeout'),
    ],
    [
      say(speaker, 'store', { store: { name: 'stored', poll: true } }, [{ number: 3, sameAs: 3 }]),
      config.descriptorStoreMax > 0,
    ],
  ];
  return [...table.flatMap(([move, isPossible]) => (isPossible ? [move] : [])), ...(child ? fromChild(child) : [])];
};

const waits: Source = (scene, short) => {
  const { snapshot } = scene.step;
  const [type] = shortTimers(scene.step);
  const delay = timerOf(scene) ?? '';
  const fire = (stage: Stage): void => stage.send({ type } as WorldEvent);
  if (!type) return [];
  if (delay !== 'startLimitInterval') {
    const [setting = delay] = describeDelay(delay, snapshot.context) ?? [];
    return [{ type: `pass ${setting}`, waits: true, play: fire }];
  }
  // Only a start can show that the window has closed.
  const play = (stage: Stage): void => (fire(stage), stage.send(startEvent));
  const move = { type: `outlast ${(1.25 * short) / 1000}; ask start`, waits: true, play };
  return snapshot.matches({ lifecycle: 'inactive' }) ? [move] : [];
};

function tell({ name }: Puppet, order: string, act: (stage: Stage) => void): Move {
  return {
    type: `tell ${name} ${order}`,
    play(stage) {
      stage.said.push(`${name} did ${order.split(' ')[0]}`);
      act(stage);
    },
  };
}
