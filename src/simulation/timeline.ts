import { basename } from 'node:path';
import { formatEntry, type Clause, type HistoryEntry } from '../history/entry.ts';
import { cite } from '../history/past.ts';
import { formatDuration } from '../units/syntax/time-span.ts';
import type { Remark } from './simulation.ts';

const LONGEST_CYCLE = 60;
const FEWEST_ROUNDS = 3;

/** One line for each entry. A cycle of entries is printed once, and its further rounds are counted. */
export function formatTimeline(timeline: readonly (HistoryEntry | Remark)[]): string[] {
  const known = new Map<Clause, string>();
  const texts = timeline.map((entry) => {
    if ('text' in entry) return entry.text;
    if (!known.has(entry.cause)) known.set(entry.cause, describe(entry));
    return known.get(entry.cause) ?? '';
  });
  const timeOf = (at: number): number => timeline[at]?.at ?? 0;
  const width = formatMoment(timeOf(timeline.length - 1)).length;
  const lines: string[] = [];
  for (let at = 0; at < texts.length;) {
    const { length, rounds } = cycleAt(texts, at);
    for (let next = at; next < at + length; next++)
      lines.push(`${formatMoment(timeOf(next)).padStart(width)}  ${texts[next]}`);
    if (rounds > 1) {
      const period = (timeOf(at + length * (rounds - 1)) - timeOf(at)) / (rounds - 1);
      const what = length === 1 ? 'That line comes' : `Those ${length} lines come`;
      const until = formatMoment(timeOf(at + length * rounds - 1));
      lines.push(
        `${'...'.padStart(width)}  ${what} ${rounds - 1} more times, every ${formatDuration(period)}, until ${until}.`,
      );
    }
    at += length * rounds;
  }
  return lines;
}

/** Imagined pids and the numbers of restarts would only make each round look new. */
function describe(entry: HistoryEntry): string {
  const placed = ({ text, place }: Clause): Clause => {
    const plain = text.replace(/ as process \d+/, '').replace(/^restart \d+/, 'the restart');
    return { text: cite({ text: plain, place: place && basename(place) }) };
  };
  return formatEntry({ ...entry, cause: placed(entry.cause), response: entry.response && placed(entry.response) });
}

/** The cycle that covers most from here on, or else the one line. */
function cycleAt(texts: readonly string[], start: number): { length: number; rounds: number } {
  let best = { length: 1, rounds: 1 };
  for (let length = 1; length <= LONGEST_CYCLE; length++) {
    if (best.rounds > LONGEST_CYCLE && length % best.length === 0) continue;
    let end = start + length;
    while (end < texts.length && texts[end] === texts[end - length]) end++;
    const rounds = Math.floor((end - start) / length);
    if (rounds >= FEWEST_ROUNDS && rounds * length > best.rounds * best.length) best = { length, rounds };
  }
  return best;
}

/** As in `26:01:30.020`. */
function formatMoment(milliseconds: number): string {
  const rest = new Date(Math.round(milliseconds) % 3_600_000).toISOString().slice(13, 23);
  return `${Math.floor(Math.round(milliseconds) / 3_600_000)}${rest}`;
}
