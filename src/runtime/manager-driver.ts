import type { AnyMachineSnapshot } from 'xstate';
import type { ManagerEffect } from '../../machines/manager/effects.ts';
import { SIGNAL } from '../../machines/service/outcome.ts';
import { findUnmet } from '../units/conditions.ts';
import type { Engine } from './engine.ts';

/** Does what the manager's chart asks. */
export function performForManager(engine: Engine, effect: ManagerEffect): void {
  const { receipts, recorder, definitions, tree } = engine;
  const snapshotOf = (unit: string): AnyMachineSnapshot | undefined => tree.actorOf(unit)?.getSnapshot();
  switch (effect.type) {
    case 'answered':
      return receipts.answered(effect.answers);
    case 'jobFinished': {
      const { job, result, culprit } = effect;
      const snapshot = snapshotOf(job.unit);
      if (snapshot) recorder.job(job, result, culprit, snapshot, definitions.peek(job.unit).origins);
      engine.touch(job.unit, 'job');
      const reason = recorder.history.of(job.unit).findLast(({ decisive }) => decisive || job.type === 'reload');
      return receipts.finished({ job, result, reason });
    }
    case 'checkConditions': {
      const { unit, id } = effect.job;
      const unmet = findUnmet(effect.conditions, engine.environment);
      const snapshot = snapshotOf(unit);
      if (snapshot) recorder.conditions(unit, snapshot, unmet, definitions.peek(unit).origins);
      const verdict = !unmet ? 'met' : unmet.assert ? 'assertion-failed' : 'unmet';
      return tree.manager.send({ type: 'conditions.checked', unit, job: id, verdict });
    }
    case 'warn':
      return engine.warn(effect.unit, effect.message);
    case 'terminateLeftovers':
      return engine.signalEverything(SIGNAL.TERM, SIGNAL.CONT);
  }
}
