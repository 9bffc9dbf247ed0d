import { isDown } from '../../machines/manager/world.ts';
import type { UnitView } from '../runtime/view.ts';
import { formatPlace } from '../units/problem.ts';
import { formatDuration } from '../units/syntax/time-span.ts';
import { parseUnitFile } from '../units/syntax/unit-file.ts';
import { describeOutlook } from './outlook.ts';
import { describePast } from './past.ts';

export interface Now {
  /** The clock of the history, and that of the timers. */
  readonly wall: number;
  readonly monotonic: number;
}

/** Says how a unit came to its state and what comes next. It goes on to the unit that holds it up or let it down. */
export function explain(first: UnitView, look: (unit: string) => UnitView, now: Now): string[] {
  const lines: string[] = [];
  const told = new Set<string>();
  for (let view: UnitView | undefined = first; view && !told.has(view.name);) {
    const blocker: UnitView | undefined = view.job?.blockedBy ? look(view.job.blockedBy) : undefined;
    const sentences = [
      ...(view.unit.loadState === 'loaded' ? [] : [`It cannot be started: ${view.unit.loadError}`]),
      ...describePast(view.history, now.wall),
      ...describeRestarts(view),
      ...describeRest(view),
      ...describeOutlook(view, now.monotonic),
      ...(blocker ? [describeWait(view, blocker)] : []),
    ];
    lines.push(describePresent(view, now), ...sentences.map((sentence) => `  ${sentence}`));
    told.add(view.name);
    const culprit = culpritOf(view);
    view = blocker ?? (culprit ? look(culprit) : undefined);
  }
  return lines;
}

function describePresent(
  { name, activeState, subState, context, activator, history }: UnitView,
  { wall }: Now,
): string {
  const detail = activeState === 'failed' ? (context ?? activator)?.result : subState;
  const state = `${activeState}${detail && detail !== activeState ? ` (${detail})` : ''}`;
  const earlier = history.findLastIndex((entry) => entry.subState !== subState);
  const since = history.slice(earlier + 1).find(({ event }) => event !== 'job')?.at;
  return since === undefined ? `${name} is ${state}.` : `${name} has been ${state} for ${span(wall - since)}.`;
}

const span = (milliseconds: number): string => formatDuration(Math.max(1, milliseconds));

function describeRestarts({ context, activeState }: UnitView): string[] {
  const count = isDown(activeState) ? 0 : (context?.restarts ?? 0);
  return count > 0 ? [`It has been restarted ${count === 1 ? 'once' : `${count} times`} since its start.`] : [];
}

function describeWait(view: UnitView, blocker: UnitView): string {
  const [job, other] = [view.job?.type, blocker.job?.type].map((type) => type?.replace('verify-active', 'check'));
  const rule = [findOrder(view, blocker.name), findOrder(blocker, view.name)].find(Boolean);
  return `Its ${job} waits for the ${other} of ${blocker.name}${rule ? `, because of ${rule}` : ''}.`;
}

/** A unit may have many After= lines, and its origins know only the last. */
function findOrder({ unit }: UnitView, other: string): string | undefined {
  const found = unit.sources.files
    .flatMap(({ path, text }) => parseUnitFile(text, path).assignments)
    .find(({ key, value }) => (key === 'After' || key === 'Before') && value.split(/\s+/).includes(other));
  return found && `${found.key}=${other} (${formatPlace(found)})`;
}

function describeRest({ name, activeState, job, history, unit }: UnitView): string[] {
  if (job || !isDown(activeState) || unit.loadState !== 'loaded') return [];
  const untouched = history.length === 0 ? ['Nothing has asked for it to start.'] : [];
  return [...untouched, `It stays so until it is started, as with \`tend start ${name}\`.`];
}

function culpritOf({ history, related }: UnitView): string | undefined {
  const last = history.at(-1);
  const words = last?.event === 'job' ? last.cause.text.split(/,? /) : [];
  return [...related('Requires'), ...related('Requisite'), ...related('BindsTo')].find((unit) => words.includes(unit));
}
