import type { TimeoutMode } from '../config.ts';
import type { KillKind } from '../kill-plan.ts';
import { service } from '../setup.ts';
import { fail, kill, nextCommand, release, run } from './shorthand.ts';

const timedOut = (target: string) => ({ target, actions: fail('timeout') }) as const;

const timedOutIf = (mode: TimeoutMode, target: string) =>
  ({ guard: { type: 'stopTimeoutModeIs', params: { mode } }, ...timedOut(target) }) as const;

const stop = service.createStateConfig({
  id: 'stop',
  meta: { subState: 'stop' },
  entry: run('stop'),
  after: {
    timeoutStop: [timedOutIf('abort', '#stopWatchdog'), timedOutIf('kill', '#stopSigkill'), timedOut('#stopSigterm')],
  },
  on: {
    'step.empty': '#stopSigterm',
    'control.ended': [
      { guard: 'commandFailed', target: '#stopSigterm' },
      nextCommand('stop'),
      { target: '#stopSigterm' },
    ],
  },
});

const sigtermTimeout = { timeoutStop: [timedOutIf('abort', '#stopWatchdog'), timedOut('#stopSigkill')] } as const;
const toStopPost = { guard: 'mainAndControlGone', target: '#stopPost' } as const;

/** As in systemd, this waits for the main and control processes. The final kills deal with the others. */
const killing = service.createStateConfig({
  initial: 'stopSigterm',
  on: { 'main.ended': toStopPost, 'control.ended': toStopPost, 'tree.empty': toStopPost },
  states: {
    stopAnnounced: {
      id: 'stopAnnounced',
      description: 'The service has sent STOPPING=1, so it is not signalled.',
      meta: { subState: 'stop-sigterm' },
      after: sigtermTimeout,
    },
    stopSigterm: {
      id: 'stopSigterm',
      meta: { subState: 'stop-sigterm' },
      entry: kill('terminate'),
      after: sigtermTimeout,
      on: { 'kill.needless': 'stopSigkill' },
    },
    stopWatchdog: {
      id: 'stopWatchdog',
      meta: { subState: 'stop-watchdog' },
      entry: kill('watchdog'),
      after: { timeoutAbort: timedOut('stopSigkill') },
      on: { 'kill.needless': 'stopSigkill', stop: { target: 'stopSigterm', actions: 'recordStopReason' } },
    },
    stopSigkill: {
      id: 'stopSigkill',
      meta: { subState: 'stop-sigkill' },
      entry: kill('kill'),
      after: { timeoutStop: timedOut('#stopPost') },
      on: { 'kill.needless': '#stopPost' },
    },
  },
});

const stopPost = service.createStateConfig({
  id: 'stopPost',
  meta: { subState: 'stop-post' },
  entry: ['forgetControl', run('stopPost')],
  after: {
    timeoutStop: [
      timedOutIf('abort', '#finalWatchdog'),
      timedOutIf('kill', '#finalSigkill'),
      timedOut('#finalSigterm'),
    ],
  },
  on: {
    'step.empty': '#finalSigterm',
    'control.ended': [
      { guard: 'commandFailed', target: '#finalSigterm' },
      nextCommand('stopPost'),
      { target: '#finalSigterm' },
    ],
    'keeper.lost': { target: '#ended', actions: ['recordLostKeeper', fail('resources')] },
  },
});

const untilNobodyLeft = (kind: KillKind, target: string) => {
  const transition = { guard: { type: 'nobodyLeft', params: { kind } }, target } as const;
  return { 'kill.needless': target, 'main.ended': transition, 'control.ended': transition, 'tree.empty': transition };
};

/** Under SendSIGKILL=no the processes live on, so a restart would double them. */
const giveUp = { guard: 'sparesSigkill', target: '#ended', actions: [fail('timeout'), 'recordStopReason'] } as const;

const finalKilling = service.createStateConfig({
  initial: 'finalSigterm',
  on: { 'keeper.lost': { target: '#ended', actions: ['recordLostKeeper', fail('resources')] } },
  states: {
    finalSigterm: {
      id: 'finalSigterm',
      meta: { subState: 'final-sigterm' },
      entry: kill('terminate'),
      on: untilNobodyLeft('terminate', 'finalSigkill'),
      after: { timeoutStop: [timedOutIf('abort', 'finalWatchdog'), giveUp, timedOut('finalSigkill')] },
    },
    finalWatchdog: {
      id: 'finalWatchdog',
      meta: { subState: 'final-watchdog' },
      entry: kill('watchdog'),
      on: untilNobodyLeft('watchdog', 'finalSigkill'),
      after: { timeoutAbort: [giveUp, timedOut('finalSigkill')] },
    },
    finalSigkill: {
      id: 'finalSigkill',
      meta: { subState: 'final-sigkill' },
      entry: kill('kill'),
      on: untilNobodyLeft('kill', '#ended'),
      after: { timeoutStop: timedOut('#ended') },
    },
  },
});

export const deactivating = service.createStateConfig({
  meta: { activeState: 'deactivating' },
  entry: ['disarmWatchdog', 'stopProbing', 'unwatchBusName', { type: 'report', params: { state: 'deactivating' } }],
  initial: 'stop',
  after: { stopPhaseLimit: timedOut('.finalKilling.finalSigkill') },
  on: { stop: { actions: 'recordStopReason' } },
  states: {
    restartPre: {
      id: 'restartPreStop',
      meta: { subState: 'restart-pre' },
      entry: ['markRestartPrepared', run('restartPre')],
      on: { 'control.ended': 'stop' },
    },
    stop,
    killing,
    stopPost,
    finalKilling,
    ended: {
      id: 'ended',
      entry: 'endRun',
      always: [
        { guard: 'restartsUsedUp', actions: [fail('start-limit-hit'), 'recordStopReason'] },
        { guard: 'shouldRestart', target: '#autoRestart' },
        { guard: { type: 'concludes', params: { step: 'onFailure' } }, target: '#onFailure' },
        { guard: { type: 'concludes', params: { step: 'onSuccess' } }, target: '#onSuccess' },
        { guard: 'runFailed', target: '#failed', actions: release },
        { target: '#dead', actions: release },
      ],
    },
  },
});
