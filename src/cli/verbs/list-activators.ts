import type { UnitView } from '../../runtime/view.ts';
import { formatDuration } from '../../units/syntax/time-span.ts';
import { nameFilter } from './list-units.ts';
import { printTable } from '../output/table.ts';
import { formatTimestamp } from '../output/time.ts';
import type { DaemonCall, Verb } from '../verb.ts';
import { typeOf } from '../../units/name.ts';

function viewsOf(kind: string, call: DaemonCall): UnitView[] {
  return call.supervisor
    .loadedUnits()
    .filter((name) => typeOf(name) === kind)
    .filter(nameFilter(call))
    .map((name) => call.supervisor.view(name))
    .filter(({ activeState }) => call.flags.all || activeState !== 'inactive');
}

export const listTimers: Verb = {
  kind: 'query',
  usage: 'list-timers [pattern..]',
  summary: 'List the timers, with their next and last times',
  examples: { 'list-timers --all': 'Include those that are stopped' },
  heeds: ['all', 'output', 'no-legend'],
  run(call) {
    // For programs, every time is in microseconds.
    const isJson = call.flags.output?.startsWith('json');
    const date = (at?: number): string | number | null =>
      at === undefined ? null : isJson ? Math.round(at * 1000) : formatTimestamp(at);
    const distance = (at: number | undefined, word: string): string | number | null => {
      const span = Math.abs((at ?? NaN) - Date.now());
      return at === undefined ? null : isJson ? Math.round(span * 1000) : `${formatDuration(span)} ${word}`;
    };
    const rows = viewsOf('timer', call)
      .map(({ name, running, activator, facts }) => ({
        name,
        running,
        next: activator?.next?.at,
        last: facts.lastElapse?.[0],
      }))
      .sort((a, b) => (a.next ?? Number.MAX_VALUE) - (b.next ?? Number.MAX_VALUE))
      .map(({ name, running, next, last }) => {
        const activates = running.activator?.unit ?? null;
        return {
          next: date(next),
          left: distance(next, 'left'),
          last: date(last),
          passed: distance(last, 'ago'),
          unit: name,
          activates,
        };
      });
    printTable(call, {
      columns: ['next', 'left', 'last', 'passed', 'unit', 'activates'],
      rows,
      footer: [`${rows.length} timers listed.`],
    });
    return 0;
  },
};

export const listSockets: Verb = {
  kind: 'query',
  usage: 'list-sockets [pattern..]',
  summary: 'List what the socket units listen on',
  examples: { 'list-sockets': 'See which service a port starts' },
  heeds: ['all', 'output', 'no-legend'],
  run(call) {
    const rows = viewsOf('socket', call).flatMap(({ name, running: { activator } }) =>
      activator?.kind === 'socket'
        ? activator.listeners.map(({ text }) => ({ listen: text, unit: name, activates: activator.unit }))
        : [],
    );
    printTable(call, { columns: ['listen', 'unit', 'activates'], rows, footer: [`${rows.length} sockets listed.`] });
    return 0;
  },
};
