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
  initial: 'commands',
  on: {
    'notify.mainPid': { actions: 'adoptMain' },
    'notify.watchdogInterval': { actions: 'armWatchdog' },
  },
  states: {
    commands: {
      entry: run('startPost'),
      after: startTimeout,
      on: {
        'step.empty': '#settle',
        'control.ended': [
          abortOnFailure,
          nextCommand('commands'),
          { guard: 'pidFileMissing', target: 'finishing' },
          { target: '#settle', actions: 'adoptMain' },
        ],
      },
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
  on: {
    stop: { target: '#stopSigterm', actions: 'recordStopReason' },
    'watchdog.missed': { target: '#stopWatchdog', actions: fail('watchdog') },
  },
  states: {
    condition: preparation('condition', 'condition', 'startPre'),
    startPre: preparation('startPre', 'start-pre', 'start'),
    start,
    startPost,
  },
});
