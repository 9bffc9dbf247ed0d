import type { EventEmitter } from 'node:events';
import { paint, stateColours, type Colour } from '../cli/output/colour.ts';
import { formatEntry, type HistoryEntry } from '../history/entry.ts';
import { displayText, splitLines } from '../logs/record.ts';
import type { EngineEvents } from '../runtime/engine.ts';
import type { OutputNews } from '../runtime/keeper/events.ts';
import { printable } from '../system/bytes.ts';
import { MULTI_USER_TARGET, standardTargets } from '../units/loading/standard-targets.ts';
import { Outlet } from './outlet.ts';

export type ConsoleFormat = 'text' | 'json' | 'none';

interface Renderer {
  line(unit: string, output: OutputNews, line: Buffer): void;
  change(unit: string, entry: HistoryEntry): void;
  message(level: 'info' | 'warn', unit: string | null, text: string): void;
}

export interface DaemonConsole {
  say(text: string): void;
  finish(): Promise<void>;
}

/** Shows what services print and how their states change. Under `none`, warnings still go to standard error. */
export async function openConsole(
  format: ConsoleFormat,
  colour: boolean,
  events: EventEmitter<EngineEvents>,
): Promise<DaemonConsole> {
  const outlet: Outlet = new Outlet(format === 'none' ? 2 : 1, (count) =>
    renderer.message('warn', null, `The console was too slow for ${count} lines. The logs have them.`),
  );
  const renderer = format === 'json' ? await jsonRenderer(outlet) : textRenderer(outlet, format === 'text' && colour);
  events.on('warning', (unit, text) => renderer.message('warn', unit, text));
  if (format !== 'none') {
    events.on('entry', (unit, entry, isNews) => isNews && !isScaffolding(unit) && renderer.change(unit, entry));
    events.on('output', (unit, output) => {
      outlet.drop(output.skipped);
      for (const line of splitLines(output.text)) {
        if (outlet.isFull) outlet.drop(1);
        else renderer.line(unit, output, line);
      }
    });
  }
  return {
    say: (text) => format !== 'none' && renderer.message('info', null, text),
    finish: () => outlet.finish(1000),
  };
}

/** Most standard targets are only points in the order, and pass at once. */
const isScaffolding = (unit: string): boolean => standardTargets.has(unit) && unit !== MULTI_USER_TARGET;

const unitColours: readonly Colour[] = ['cyan', 'magenta', 'blue', 'green', 'yellow'];

/** A service's own lines have `|` after its name, and tend's have `*` or `!`. */
function textRenderer(outlet: Outlet, colour: boolean): Renderer {
  const write = (unit: string | null, mark: string, text: string): void => {
    const name = unit?.replace(/\.service$/, '') ?? 'tend';
    const hash = colour && unit ? [...name].reduce((sum, character) => sum + character.charCodeAt(0), 0) : NaN;
    outlet.write(`${paint({ colour }, unitColours[hash % unitColours.length] ?? 'bold', `${name} ${mark}`)} ${text}\n`);
  };
  return {
    line: (unit, { stream }, line) => write(unit, stream === 'tend' ? '!' : '|', displayText(line)),
    change: (unit, entry) =>
      write(unit, '*', paint({ colour }, stateColours[entry.activeState] ?? 'dim', printable(formatEntry(entry)))),
    message: (level, unit, text) =>
      write(
        unit,
        level === 'warn' ? '!' : '*',
        paint({ colour }, level === 'warn' ? 'yellow' : undefined, printable(text)),
      ),
  };
}

async function jsonRenderer(outlet: Outlet): Promise<Renderer> {
  const { default: pino } = await import('pino');
  const logger = pino({ base: null }, outlet);
  return {
    line: (unit, { stream }, line) => logger.info({ event: 'output', unit, stream }, '%s', line.toString()),
    change(unit, entry) {
      const { activeState, subState, result } = entry;
      logger[activeState === 'failed' ? 'error' : 'info'](
        { event: 'state', unit, activeState, subState, result },
        '%s',
        formatEntry(entry),
      );
    },
    message: (level, unit, text) => logger[level]({ event: 'message', unit: unit ?? undefined }, '%s', text),
  };
}
