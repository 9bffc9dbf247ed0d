import { service } from '../setup.ts';
import { fail, nextCommand, run } from './shorthand.ts';

const reloadTimeout = {
  timeoutStart: {
    target: '#settle',
    actions: ['killControl', 'forgetAnnouncement', { type: 'failReload', params: { result: 'timeout' } }],
  },
} as const;

/** No command runs in these states, so it is the service's own processes that they wait for. */
const whileAlive = {
  'main.ended': { guard: 'gone', target: '#settle' },
  'tree.empty': '#settle',
  'notify.stopping': '#settle',
} as const;

/** As in systemd, a main process that ends during a reload is followed by ExecStop=, however it ended. */
const untilReloaded = {
  ...whileAlive,
  'main.ended': { guard: 'gone', target: '#stop' },
  'notify.ready': '#settle',
} as const;

const reload = service.createStateConfig({
  meta: { activeState: 'reloading', subState: 'reload' },
  entry: { type: 'report', params: { state: 'reloading' } },
  initial: 'commands',
  on: { stop: { target: '#stopSigterm', actions: 'recordStopReason' } },
  states: {
    commands: {
      entry: run('reload'),
      after: reloadTimeout,
      on: {
        'step.empty': 'signalled',
        'control.ended': [
          { guard: 'commandFailed', target: '#settle' },
          nextCommand('commands'),
          { guard: 'reloadsBySignal', target: 'signalled' },
          { target: '#settle', actions: 'adoptMain' },
        ],
      },
    },
    signalled: {
      description: 'Type=notify-reload: waits for RELOADING=1.',
      meta: { subState: 'reload-signal' },
      entry: 'sendReloadSignal',
      always: { guard: 'gone', target: '#settle' },
      after: reloadTimeout,
      on: { 'notify.answeredReload': 'answered', 'notify.stopping': '#settle' },
    },
    answered: {
      meta: { subState: 'reload-notify' },
      after: reloadTimeout,
      on: untilReloaded,
    },
    announced: {
      id: 'reloadAnnounced',
      description: 'The service has sent RELOADING=1.',
      after: reloadTimeout,
      on: untilReloaded,
    },
  },
});

export const active = service.createStateConfig({
  meta: { activeState: 'active' },
  entry: 'watchLiveness',
  initial: 'settle',
  after: {
    stableAfter: { actions: 'forgiveRestarts' },
    runtimeMax: [{ guard: 'hasExited' }, { target: '#stop', actions: ['killControl', fail('timeout')] }],
  },
  on: {
    stop: [
      { guard: 'preparesRestart', target: '#restartPreStop', actions: 'recordStopReason' },
      { target: '#stop', actions: 'recordStopReason' },
    ],
    'bus.lost': { guard: 'alive', target: '#stop', actions: 'killControl' },
    'watchdog.missed': { target: '#stopWatchdog', actions: fail('watchdog') },
    'notify.mainPid': { guard: 'alive', actions: 'adoptMain' },
    'notify.watchdogInterval': { guard: 'alive', actions: 'armWatchdog' },
  },
  states: {
    settle: {
      id: 'settle',
      description: 'Decides where a service stands when no step is under way.',
      always: [
        { guard: 'runFailed', target: '#stopSigterm' },
        { guard: 'announcedReloading', target: '#reloadAnnounced' },
        { guard: 'announcedStopping', target: '#stopAnnounced' },
        { guard: 'alive', target: 'running' },
        { guard: 'remainsAfterExit', target: 'exited' },
        { guard: 'skipsStopAfterExit', target: '#stopSigterm' },
        { target: '#stop' },
      ],
    },
    running: {
      meta: { subState: 'running' },
      entry: { type: 'report', params: { state: 'active' } },
      on: { ...whileAlive, reload: { target: 'reload', actions: 'beginReload' }, 'notify.reloading': 'settle' },
    },
    exited: {
      meta: { subState: 'exited' },
      entry: ['disarmWatchdog', 'stopProbing', { type: 'report', params: { state: 'active' } }],
      on: { reload: { target: 'reload', actions: 'beginReload' } },
    },
    reload,
  },
});
