import type { EventEmitter } from 'node:events';
import { paint, stateColours, type Colour } from '../cli/output/colour.ts';
import { formatEntry, type HistoryEntry } from '../history/entry.ts';
import { displayText, splitLines } from '../logs/record.ts';
import type { EngineEvents } from '../runtime/engine.ts';
import type { OutputNews, Stream } from '../runtime/keeper/events.ts';
import { escapeControls, printable } from '../system/bytes.ts';
import { MULTI_USER_TARGET, standardTargets } from '../units/loading/standard-targets.ts';
import { Outlet } from './outlet.ts';

export type ConsoleFormat = 'text' | 'json' | 'none';

/** Each gives one line, with its newline. */
interface Renderer {
  line(unit: string, stream: Stream, line: Buffer): string;
  change(unit: string, entry: HistoryEntry): string;
  message(level: 'info' | 'warn', unit: string | null, text: string): string;
}

export interface DaemonConsole {
  say(text: string): void;
  finish(): Promise<void>;
}

/** About what a waiting item costs beside its text. */
const OVERHEAD = 300;

/** Shows what services print and how their states change. Under `none`, warnings still go to standard error. */
export async function openConsole(
  format: ConsoleFormat,
  colour: boolean,
  events: EventEmitter<EngineEvents>,
): Promise<DaemonConsole> {
  const renderer = format === 'json' ? await jsonRenderer() : textRenderer(format === 'text' && colour);
  const describeLoss = (count: number): string =>
    renderer.message('warn', null, `The console was too slow for ${count} lines. The logs have them.`);
  const outlet = new Outlet(format === 'none' ? 2 : 1, describeLoss);
  const show = (line: string): void => (outlet.isFull ? outlet.drop(1) : outlet.write(OVERHEAD + line.length, [line]));
  function* render(unit: string, { stream, text }: Pick<OutputNews, 'stream' | 'text'>): Generator<string> {
    for (const line of splitLines(text)) yield renderer.line(unit, stream, line);
  }

  events.on('warning', (unit, text) => show(renderer.message('warn', unit, text)));
  if (format !== 'none') {
    events.on('entry', (unit, entry, isNews) => isNews && !isScaffolding(unit) && show(renderer.change(unit, entry)));
    events.on('output', (unit, { stream, text, skipped }) => {
      outlet.drop(skipped + (outlet.isFull ? countLines(text) : 0));
      // The copy lets go of the whole chunk that the text came in.
      if (!outlet.isFull) outlet.write(OVERHEAD + text.length, render(unit, { stream, text: Buffer.from(text) }));
    });
  }
  return {
    say: (text) => format !== 'none' && show(renderer.message('info', null, text)),
    finish: () => outlet.finish(1000),
  };
}

function countLines(text: Buffer): number {
  let count = text.at(-1) === 0x0a ? 0 : 1;
  for (let at = 0; at < text.length; at++) if (text[at] === 0x0a) count++;
  return count;
}

/** Most standard targets are only points in the order, and pass at once. */
const isScaffolding = (unit: string): boolean => standardTargets.has(unit) && unit !== MULTI_USER_TARGET;

const unitColours: readonly Colour[] = ['cyan', 'magenta', 'blue', 'green', 'yellow'];

/** A service's own lines have `|` after its name, and tend's have `*` or `!`. */
function textRenderer(colour: boolean): Renderer {
  const layOut = (unit: string | null, mark: string, text: string, tint?: Colour): string => {
    const name = unit?.replace(/\.service$/, '') ?? 'tend';
    const hash = colour && unit ? [...name].reduce((sum, character) => sum + character.charCodeAt(0), 0) : NaN;
    return `${paint({ colour }, unitColours[hash % unitColours.length] ?? 'bold', `${name} ${mark}`)} ${paint({ colour }, tint, text)}\n`;
  };
  return {
    line: (unit, stream, line) => layOut(unit, stream === 'tend' ? '!' : '|', displayText(line)),
    change: (unit, entry) => layOut(unit, '*', printable(formatEntry(entry)), stateColours[entry.activeState] ?? 'dim'),
    message: (level, unit, text) =>
      level === 'warn' ? layOut(unit, '!', printable(text), 'yellow') : layOut(unit, '*', printable(text)),
  };
}

async function jsonRenderer(): Promise<Renderer> {
  const { default: pino } = await import('pino');
  let written = '';
  const logger = pino({ base: null }, { write: (line: string) => (written = line) });
  const log = (level: 'info' | 'warn' | 'error', fields: object, text: string): string => {
    logger[level](fields, '%s', text);
    return escapeControls(written);
  };
  return {
    line: (unit, stream, line) => log('info', { event: 'output', unit, stream }, line.toString()),
    change(unit, entry) {
      const { activeState, subState, result } = entry;
      return log(
        activeState === 'failed' ? 'error' : 'info',
        { event: 'state', unit, activeState, subState, result },
        formatEntry(entry),
      );
    },
    message: (level, unit, text) => log(level, { event: 'message', unit: unit ?? undefined }, text),
  };
}
