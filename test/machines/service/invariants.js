import assert from 'node:assert/strict';
import { stateNamesOf } from '../../../machines/unit/protocol.ts';
import { isBetweenRuns } from '../../../src/model/service-world.ts';
import { delayOf } from '../../../src/runtime/scheduler.ts';

export const isIn = ({ snapshot }, state) => snapshot.matches({ lifecycle: state });
export const isStopping = (step) => isIn(step, 'deactivating') || isIn(step, 'concluding');
export const isTimeout = (type) => /^timeout|PhaseLimit$/.test(delayOf(type));
const contextOf = ({ snapshot }) => snapshot.context;
const effects = (step, wanted) => step.effects.filter(({ type }) => type === wanted);
const spawned = (step) => effects(step, 'spawn').map(({ process }) => process);
const beginsRun = (step) => effects(step, 'beginRun').length > 0;
const pending = (step) => [...step.timers.keys()].map(delayOf);
const startSteps = ['condition', 'startPre', 'start', 'startPost'];

/** They judge by what goes in and out of the chart, and keep their own count wherever the chart keeps one. */
export const invariants = {
  'there are never two main processes'({ before, event, after }, lives = false) {
    const { config, main } = contextOf(after);
    // A successor takes the place of the main process, and so counts as killed if that one does.
    const isHandover = event.type === 'main.exited' && event.mainCandidate !== null;
    if ((event.type === 'main.exited' && !isHandover) || event.type === 'keeper.lost') lives = false;
    for (const effect of after.effects) {
      const isFinal = effect.type === 'signal' && effect.signals.includes(config.finalKillSignal);
      if (isFinal && effect.ids.includes(contextOf(before).main?.id)) lives = false;
      if (effect.type === 'adopt' && !isHandover) lives = true;
      if (effect.type !== 'spawn' || effect.process.step !== 'start') continue;
      assert.ok(!lives, 'ExecStart= ran beside a main process');
      lives = config.type !== 'forking';
    }
    const maySpare = config.killMode === 'none' || !config.sendSigkill;
    assert.ok(!lives || main || maySpare, 'a main process was forgotten before it was killed');
    return lives && main !== null;
  },

  'ExecStopPost= runs once for each start that ran a command'({ event, after }, owed = false) {
    // ssm's retries are one run of the step, and its TimeoutStopSec= cuts the whole stop short.
    if (delayOf(event.type) === 'hookRetryDelay') return owed;
    if (delayOf(event.type) === 'stopPhaseLimit') return false;
    const { commands } = contextOf(after).config;
    for (const { step, index } of spawned(after)) {
      if (isIn(after, 'activating')) owed = commands.stopPost.length > 0;
      if (step !== 'stopPost' || index > 0) continue;
      assert.ok(owed, 'it ran again');
      owed = false;
    }
    assert.ok(!owed || !isBetweenRuns(after), 'it did not run');
    return owed;
  },

  'ExecStop= runs only after a start that succeeded'({ before, after }) {
    if (!isIn(before, 'activating') || !spawned(after).some(({ step }) => step === 'stop')) return;
    // systemd counts the start as done once ExecStartPost= is, even if PIDFile= then never appears.
    const { result, config } = contextOf(after);
    assert.ok(result === 'success' || (config.pidFile && isIn(before, { activating: 'startPost' })), result);
  },

  'after a signal, a stop waits for both the main and the control process'({ before, event, after }) {
    const { main, control } = contextOf(before);
    const isWaiting = (step) => isIn(step, { deactivating: 'killing' });
    if (isWaiting(before) && main && control && event.type.endsWith('.exited')) assert.ok(isWaiting(after));
  },

  'no restart follows a requested stop'({ event, after }, isRequested = false) {
    if (!isRequested && event.type !== 'stop') return false;
    assert.ok(isStopping(after) || isIn(after, 'inactive'), 'the stop was not heeded');
    assert.ok(!spawned(after).some(({ step }) => startSteps.includes(step)));
    return !isIn(after, 'inactive');
  },

  'the rate limit is never exceeded, and refuses no start within it'({ event, after }, starts = 0) {
    const { startLimitBurst: burst, startLimitInterval: interval } = contextOf(after).config;
    if (interval === 0 || event.type === 'resetFailed' || delayOf(event.type) === 'startLimitInterval') return 0;
    const opensWindow = after.armed.some((type) => delayOf(type) === 'startLimitInterval');
    assert.equal(opensWindow, beginsRun(after) && starts === 0, 'the window opens with the first start alone');
    if (event.type !== 'start') return starts;
    const { populated, config } = contextOf(after);
    if (beginsRun(after)) assert.ok(starts < burst, `start ${starts + 1} was let through`);
    else assert.ok(starts === burst || (populated && !config.sendSigkill), `start ${starts + 1} was refused`);
    return starts + Number(beginsRun(after));
  },

  'a start, a reload and a stop always have a timeout running'({ after }) {
    const isBusy = isIn(after, 'activating') || isIn(after, { active: 'reload' }) || isStopping(after);
    assert.ok(!isBusy || [...after.timers.keys()].some(isTimeout));
  },

  'a command that fails stops the start'({ before, event, after }) {
    const { control, config } = contextOf(before);
    if (event.type !== 'control.exited' || !isIn(before, 'activating') || event.exit?.status !== 1) return;
    const { ignoreFailure, own } = config.commands[control.step][control.index];
    if (!ignoreFailure && (own?.hook.restart ?? 'no') === 'no')
      assert.ok(!isIn(after, 'activating') && !isIn(after, 'active'));
  },

  'Type=notify is not active before READY=1'({ event, after }, isReady = false) {
    if (!contextOf(after).config.type.startsWith('notify') || (!isIn(after, 'activating') && !isIn(after, 'active')))
      return false;
    isReady ||= event.message?.announce === 'ready';
    assert.ok(isReady || !isIn(after, 'active'));
    return isReady;
  },

  'WatchdogSec= watches a service that runs, and none that has stopped'({ after }) {
    const { config, watchdogOverride } = contextOf(after);
    const isWatched = pending(after).includes('watchdog');
    if (isIn(after, { active: 'running' }) && config.watchdog < Infinity && watchdogOverride === null)
      assert.ok(isWatched, 'it is not watched');
    if (isBetweenRuns(after)) assert.ok(!isWatched, 'it is still watched');
  },

  'the manager is told of each change of ActiveState'({ after }, told = 'inactive') {
    const report = after.sent.at(-1)?.event.report;
    if (report) told = report.restart ? 'activating' : report.state;
    assert.equal(told, stateNamesOf(after.snapshot).activeState);
    return told;
  },
};
