import { createHash } from 'node:crypto';
import { mkdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Actor } from 'xstate';
import type { TimerConfig } from '../../../machines/timer/config.ts';
import type { TimerEffect, timerMachine } from '../../../machines/timer/machine.ts';
import { now } from '../../history/facts.ts';
import { attempt, describeError } from '../../system/errors.ts';
import { machineId } from '../../system/host.ts';
import { detectVirtualization } from '../../system/virtualization.ts';
import type { ActivatorParts } from './driver.ts';
import { findElapse } from './elapse.ts';

export type TimerActor = Actor<typeof timerMachine>;

/** Tells the timer chart the time, and keeps the dates of Persistent= timers. */
export class TimerDriver {
  readonly #parts: ActivatorParts;
  readonly #startup: number;
  #boot: number | undefined;

  constructor(parts: ActivatorParts) {
    const [wall, monotonic] = now();
    this.#parts = parts;
    this.#startup = monotonic - (wall - parts.startedAt);
  }

  perform(actor: TimerActor, effect: TimerEffect): void {
    const { name, config } = actor.getSnapshot().context;
    const facts = this.#parts.recorder.factsOf(name);
    const moment = now();
    if (effect.type === 'recordElapse') {
      facts.lastElapse = [Math.max(moment[0], effect.planned?.at ?? 0), moment[1]];
      if (config.persistent) this.#stamp(name, facts.lastElapse[0]);
      return;
    }
    const started = facts.moments.ActiveEnter ?? moment;
    const { InactiveExit, InactiveEnter } = this.#parts.recorder.facts.get(config.unit)?.moments ?? {};
    const stamp = config.persistent
      ? (attempt(() => statSync(this.#stampPath(name)).mtimeMs) ?? this.#stamp(name, moment[0]))
      : undefined;
    // A container's boot is its own start.
    this.#boot ??= detectVirtualization()?.kind === 'container' ? this.#startup : 0;
    const bases = {
      now: moment,
      boot: this.#boot,
      startup: this.#startup,
      started,
      lastElapse: facts.lastElapse && facts.lastElapse[1] >= started[1] ? facts.lastElapse : undefined,
      stamp,
      unitActive: InactiveExit?.[1],
      unitInactive: InactiveEnter?.[1],
    };
    actor.send({ type: 'elapse.found', next: findElapse(config.schedules, bases, randomDelay(name, config)) });
  }

  #stampPath(name: string): string {
    return join(this.#parts.layout.stateDirectory, 'timers', name);
  }

  /** The date is the file's time of change. */
  #stamp(name: string, at: number): number {
    const path = this.#stampPath(name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, '');
      utimesSync(path, Date.now() / 1000, (at + 1) / 1000);
    } catch (error) {
      this.#parts.warn(name, `Cannot keep its date for Persistent=yes in ${path}: ${describeError(error)}`);
    }
    return at;
  }
}

function randomDelay(name: string, { randomizedDelay, fixedRandomDelay }: TimerConfig): number {
  const fixed = (): number => createHash('sha256').update(`${machineId()} ${name}`).digest().readUInt32BE() / 2 ** 32;
  return randomizedDelay * (fixedRandomDelay ? fixed() : Math.random());
}
