import { formatDuration } from '../units/syntax/time-span.ts';
import { capitalize, formatClause, type Clause, type HistoryEntry } from './entry.ts';

const MOST_SENTENCES = 8;

/** Tells what mattered since the unit was last asked to start. What happened several times is told once. */
export function describePast(history: readonly HistoryEntry[], now: number): string[] {
  const story = history.slice(Math.max(0, history.findLastIndex(beginsStory)));
  const groups = new Map<string, HistoryEntry[]>();
  for (const [at, entry] of story.entries()) {
    const isEnd = at === story.length - 1 || (at === 0 && entry.event === 'start');
    if (!isEnd && !entry.decisive && !entry.response && entry.event !== 'reload') continue;
    const key = `${entry.cause.text};${entry.response?.text.replace(/ after .*/, '')}`;
    const earlier = groups.get(key) ?? [];
    groups.delete(key);
    groups.set(key, [...earlier, entry]);
  }
  return [...groups.values()].slice(-MOST_SENTENCES).flatMap((group) => describeGroup(group, now));
}

/** A setting that no file names has its default. */
export function cite(clause: Clause): string {
  const setting = /^[A-Z][a-z]\w+=\S+( \d\w+)?/;
  return clause.place ? formatClause(clause) : clause.text.replace(setting, '$& (default)');
}

/** A start that was refused is explained by those before it, so it begins no story of its own. */
function beginsStory(entry: HistoryEntry, at: number, history: readonly HistoryEntry[]): boolean {
  if (entry.event === 'job') return true;
  return entry.event === 'start' && !entry.decisive && history[at - 1]?.subState !== 'auto-restart';
}

function describeGroup(group: readonly HistoryEntry[], now: number): string[] {
  const [first, last] = [group[0], group.at(-1)];
  if (!first || !last) return [];
  const ago = now > last.at ? `${formatDuration(now - last.at)} ago` : 'just now';
  const when = first === last ? ago : `${group.length} times in ${formatDuration(last.at - first.at)}, last ${ago}`;
  return [`${capitalize(cite(last.cause))} ${when}${last.response ? `; ${cite(last.response)}` : ''}.`];
}
