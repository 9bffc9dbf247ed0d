import { service } from '../setup.ts';
import { refuseStart, release } from './shorthand.ts';

const owesRestartPre = (automatic: boolean) => ({ type: 'owesRestartPre', params: { automatic } }) as const;

export const inactive = service.createStateConfig({
  initial: 'created',
  on: {
    start: [
      ...refuseStart,
      { guard: owesRestartPre(false), target: '#restartPreStart', actions: ['resetRestarts', 'beginRun'] },
      { target: '#activating', actions: ['resetRestarts', 'beginRun'] },
    ],
    // The start that was to follow a restart's stop will not come, so what was kept for it can go.
    'restart.refused': { actions: ['recordStopReason', release] },
    'keeper.lost': { actions: 'recordLostKeeper' },
  },
  states: {
    created: { always: [{ guard: 'runFailed', target: 'failed' }, { target: 'dead' }] },
    dead: {
      id: 'dead',
      meta: { activeState: 'inactive', subState: 'dead' },
      entry: { type: 'report', params: { state: 'inactive' } },
    },
    failed: {
      id: 'failed',
      meta: { activeState: 'failed', subState: 'failed' },
      entry: { type: 'report', params: { state: 'failed' } },
      on: { resetFailed: { target: 'dead', actions: ['clearFailure', 'resetRestarts'] } },
    },
  },
});

export const autoRestart = service.createStateConfig({
  id: 'autoRestart',
  meta: { activeState: 'activating', subState: 'auto-restart' },
  entry: { type: 'releaseResources', params: { restarting: true } },
  initial: 'waiting',
  on: {
    stop: { target: '#dead', actions: ['recordStopReason', release] },
    'restart.refused': [
      { guard: 'runFailed', target: '#failed', actions: release },
      { target: '#dead', actions: release },
    ],
    'keeper.lost': { actions: 'recordLostKeeper' },
  },
  states: {
    waiting: {
      entry: { type: 'report', params: { restart: 'waiting' } },
      after: { restartDelay: 'due' },
    },
    due: {
      description: 'The manager restarts what depends on the service, and starts what it depends on.',
      entry: ['countRestart', { type: 'report', params: { restart: 'due' } }],
      on: {
        start: [
          ...refuseStart,
          { guard: owesRestartPre(true), target: '#restartPreStart', actions: 'beginRun' },
          { target: '#activating', actions: 'beginRun' },
        ],
      },
    },
  },
});
