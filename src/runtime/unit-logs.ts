import type { EventEmitter } from 'node:events';
import { logPath, pointLogAt } from '../logs/files.ts';
import { printable } from '../system/bytes.ts';
import { describeError } from '../system/errors.ts';
import type { LoadedUnit } from '../units/loading/loaded-unit.ts';
import type { Engine, EngineEvents } from './engine.ts';

/** Where each unit's log goes, and what tend itself writes there. */
export class UnitLogs {
  readonly #engine: Engine;
  readonly #events: EventEmitter<EngineEvents>;
  readonly #echo: boolean;

  /** With `echo`, keepers send what services print, beside logging it. */
  constructor(engine: Engine, events: EventEmitter<EngineEvents>, echo: boolean) {
    this.#engine = engine;
    this.#events = events;
    this.#echo = echo;
  }

  /** The fields of the keeper's `open`. */
  settings(unit: string): (string | number)[] {
    const { layout, config } = this.#engine;
    const { file, maxSize } = this.#definitionOf(unit).logging;
    try {
      pointLogAt(layout, unit, file);
    } catch (error) {
      this.#events.emit('warning', unit, `Cannot set up LogFile=${file}: ${describeError(error)}`);
    }
    return [file ?? logPath(layout, unit), maxSize ?? config.logMaxSize, config.logOldFiles, Number(this.#echo)];
  }

  /** Only a unit that has a keeper anyway has a log. */
  note(unit: string, text: string): void {
    const { kind, logging } = this.#definitionOf(unit);
    if ((kind === 'service' || kind === 'socket') && logging.notes)
      this.#engine.keepers.ask(unit, 'note', printable(text));
  }

  #definitionOf(unit: string): LoadedUnit {
    const { tree, definitions } = this.#engine;
    const config = tree.configOf(unit);
    return (config && definitions.behind(config)) ?? definitions.peek(unit);
  }
}
