import type { ServiceType } from '../config.ts';
import { service } from '../setup.ts';
import { fail, nextCommand, run } from './shorthand.ts';

const typeIs = (...types: ServiceType[]) => ({ type: 'typeIs', params: { types } }) as const;

const startTimeout = {
  timeoutStart: [
    {
      guard: { type: 'startTimeoutModeIs', params: { mode: 'abort' } },
      target: '#stopWatchdog',
      actions: fail('timeout'),
    },
    {
      guard: { type: 'startTimeoutModeIs', params: { mode: 'kill' } },
      target: '#stopSigkill',
      actions: fail('timeout'),
    },
    { target: '#stopSigterm', actions: fail('timeout') },
  ],
} as const;

const abortOnFailure = { guard: 'commandFailed', target: '#stopSigterm' } as const;

const preparation = (step: 'condition' | 'startPre', subState: string, next: string) =>
  service.createStateConfig({
    meta: { subState },
    entry: run(step),
    after: startTimeout,
    on: {
      'step.empty': next,
      'control.ended': [
        abortOnFailure,
        { ...nextCommand(step), actions: ['killStragglers', 'selectNextCommand'] },
        { target: next, actions: 'killStragglers' },
      ],
    },
  });

const awaitingPidFile = (found: string, hopeless: string) =>
  service.createStateConfig({
    always: { guard: 'treeEmpty', target: hopeless, actions: fail('protocol') },
    after: { pidFileRetry: { target: 'awaitingPidFile', reenter: true, actions: 'readPidFile' } },
    on: { 'pidFile.read': { guard: 'mainFound', target: found, actions: 'adoptMain' } },
  });

/** Type= chooses what counts as having started. */
const start = service.createStateConfig({
  id: 'start',
  meta: { subState: 'start' },
  entry: run('start'),
  after: startTimeout,
  initial: 'byType',
  on: {
    'step.empty': '#startPost',
    'main.ended': [abortOnFailure, { target: '#settle' }],
    'notify.mainPid': { actions: 'adoptMain' },
  },
  states: {
    byType: {
      always: [
        { guard: typeIs('simple', 'idle'), target: 'awaitingFork' },
        { guard: typeIs('exec'), target: 'awaitingExec' },
        { guard: typeIs('oneshot'), target: 'awaitingExit' },
        { guard: typeIs('forking'), target: 'awaitingDaemon' },
        { guard: typeIs('dbus'), target: 'awaitingBusName' },
        { target: 'awaitingReady' },
      ],
    },
    awaitingFork: { on: { 'main.started': { target: '#startPost', actions: 'recordPid' } } },
    awaitingExec: { on: { 'main.executed': '#startPost' } },
    awaitingExit: { on: { 'main.ended': [abortOnFailure, nextCommand('#start'), { target: '#startPost' }] } },
    awaitingReady: {
      on: {
        'notify.ready': '#startPost',
        'main.ended': [
          { guard: 'outlivesMain' },
          abortOnFailure,
          { guard: 'mayStillBeReady' },
          { target: '#stopSigterm', actions: fail('protocol') },
        ],
        'tree.empty': { target: '#stopPost', actions: fail('protocol') },
      },
    },
    awaitingBusName: {
      entry: 'watchBusName',
      on: {
        'bus.acquired': '#startPost',
        'bus.unreachable': { target: '#stopSigterm', actions: fail('resources') },
      },
    },
    awaitingDaemon: {
      on: {
        // MAINPID= can name a main process while the parent still runs. The parent's exit decides all the same.
        'main.ended': {},
        'control.ended': [
          abortOnFailure,
          { guard: 'pidFileDue', target: 'awaitingPidFile' },
          { target: '#startPost', actions: 'adoptMain' },
        ],
      },
    },
    awaitingPidFile: awaitingPidFile('#startPost', '#stopSigterm'),
  },
});

const startPost = service.createStateConfig({
  id: 'startPost',
  meta: { subState: 'start-post' },
  entry: 'armWatchdog',
  initial: 'byProbe',
  on: {
    'notify.mainPid': { actions: 'adoptMain' },
    'notify.watchdogInterval': { actions: 'armWatchdog' },
  },
  states: {
    byProbe: { always: [{ guard: 'hasReadinessProbe', target: 'awaitingHealth' }, { target: 'commands' }] },
    awaitingHealth: {
      entry: 'awaitReadiness',
      after: startTimeout,
      on: {
        'health.ready': 'commands',
        'main.ended': [
          abortOnFailure,
          { guard: 'outlivesMain' },
          { target: '#stopSigterm', actions: fail('protocol') },
        ],
      },
    },
    commands: {
      entry: run('startPost'),
      after: startTimeout,
      on: {
        'step.empty': [{ guard: 'owesRestartPost', target: 'restartPost' }, { target: '#settle' }],
        'control.ended': [
          abortOnFailure,
          nextCommand('commands'),
          { guard: 'pidFileMissing', target: 'finishing' },
          { guard: 'owesRestartPost', target: 'restartPost' },
          { target: '#settle', actions: 'adoptMain' },
        ],
      },
    },
    restartPost: {
      meta: { subState: 'restart-post' },
      entry: run('restartPost'),
      on: { 'control.ended': [abortOnFailure, { target: '#settle' }] },
    },
    finishing: {
      after: startTimeout,
      initial: 'awaitingPidFile',
      states: { awaitingPidFile: awaitingPidFile('#settle', '#stop') },
    },
  },
});

export const activating = service.createStateConfig({
  id: 'activating',
  meta: { activeState: 'activating' },
  entry: { type: 'report', params: { state: 'activating' } },
  initial: 'condition',
  after: { startPhaseLimit: { target: '#stopSigterm', actions: fail('timeout') } },
  on: {
    stop: { target: '#stopSigterm', actions: 'recordStopReason' },
    'watchdog.missed': { target: '#stopWatchdog', actions: fail('watchdog') },
  },
  states: {
    restartPre: {
      id: 'restartPreStart',
      meta: { subState: 'restart-pre' },
      entry: run('restartPre'),
      on: { 'control.ended': [abortOnFailure, { target: 'condition' }] },
    },
    condition: preparation('condition', 'condition', 'startPre'),
    startPre: preparation('startPre', 'start-pre', 'start'),
    start,
    startPost,
  },
});
