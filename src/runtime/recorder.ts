import type { AnyMachineSnapshot } from 'xstate';
import type { Job, JobResult } from '../../machines/manager/job.ts';
import type { ServiceContext } from '../../machines/service/context.ts';
import type { Condition } from '../../machines/unit/definition.ts';
import { stateNamesOf } from '../../machines/unit/protocol.ts';
import type { Clause, HistoryEntry } from '../history/entry.ts';
import { noFacts, now, recordCommands, recordMoments, type Facts } from '../history/facts.ts';
import type { History, NumberedEntry } from '../history/history.ts';
import { narrateActivator } from '../history/narrate-activator.ts';
import { locate, narrate, type Origins, type ServiceSnapshot } from '../history/narrate.ts';
import type { ChartStep } from '../history/steps.ts';
import { formatCondition } from '../units/conditions.ts';

/** Writes down what happens to each unit: its history in words, and its times and pids. */
export class Recorder {
  readonly facts = new Map<string, Facts>();
  readonly history: History;
  readonly #announce: (unit: string, entry: NumberedEntry, isNews: boolean) => void;

  /** An entry is news if it changes what `status` would say. */
  constructor(history: History, announce: (unit: string, entry: NumberedEntry, isNews: boolean) => void) {
    this.history = history;
    this.#announce = announce;
  }

  step(step: ChartStep, origins: Origins): void {
    const unit = step.actor.id;
    const isService = step.actor.src === 'service';
    const [before, after] = [stateNamesOf(step.before), stateNamesOf(step.after)];
    const moment = now();
    if (isService) recordCommands(this.factsOf(unit), step as ChartStep<ServiceSnapshot>, moment);
    if (before.subState !== after.subState)
      recordMoments(this.factsOf(unit), before.activeState, after.activeState, moment);

    const entry = isService
      ? narrate(step as ChartStep<ServiceSnapshot>, origins, moment[0])
      : narrateActivator(step, origins, moment[0]);
    if (entry)
      this.#add(unit, entry, before.subState !== after.subState || entry.decisive || entry.response !== undefined);
  }

  conditions(unit: string, snapshot: AnyMachineSnapshot, unmet: Condition | undefined, origins: Origins): void {
    const written = unmet && formatCondition(unmet);
    this.factsOf(unit).conditions = { at: now(), unmet: written ?? null };
    if (!written) return;
    const cause = locate([`${written} did not hold`, written.slice(0, written.indexOf('='))], origins);
    const response = { text: unmet.assert ? 'that fails the start' : 'that skips the start' };
    this.#add(unit, { ...entryFor(snapshot, 'job', cause), response, decisive: true }, true);
  }

  /** A job that fails for another unit's sake never reaches its own unit's chart. */
  job(
    { unit, type }: Job,
    result: JobResult,
    culprit: string | null,
    snapshot: AnyMachineSnapshot,
    origins: Origins,
  ): void {
    if (result !== 'dependency' || type !== 'start') return;
    const cause = locate([`it requires ${culprit}, which did not start`, 'Requires', 'Requisite', 'BindsTo'], origins);
    this.#add(
      unit,
      { ...entryFor(snapshot, 'job', cause), response: { text: 'that fails the start' }, decisive: true },
      true,
    );
  }

  unloaded(unit: string): void {
    this.facts.delete(unit);
    this.history.markUnloaded(unit);
  }

  #add(unit: string, entry: HistoryEntry, isNews: boolean): void {
    this.#announce(unit, this.history.add(unit, entry), isNews);
  }

  factsOf(unit: string): Facts {
    const facts = this.facts.get(unit) ?? noFacts();
    this.facts.set(unit, facts);
    return facts;
  }
}

function entryFor(snapshot: AnyMachineSnapshot, event: string, cause: Clause): HistoryEntry {
  const { result = 'success' } = snapshot.context as Partial<ServiceContext>;
  return { at: Date.now(), event, cause, decisive: false, state: snapshot.value, ...stateNamesOf(snapshot), result };
}
