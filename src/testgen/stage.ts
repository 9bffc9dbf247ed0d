import type { AnyTransitionDefinition } from 'xstate';
import type { ServiceContext } from '../../machines/service/context.ts';
import type { ServiceEffect } from '../../machines/service/effects.ts';
import type { Role } from '../../machines/service/events.ts';
import { SIGNAL, type Exit, type ServiceResult } from '../../machines/service/outcome.ts';
import { exited, killed } from '../model/exits.ts';
import { isDue, type ServiceStep, type WorldEvent } from '../model/service-world.ts';
import { takeStep } from '../model/step.ts';
import { delayOf } from '../runtime/scheduler.ts';
import { LONG, MISSING_PROGRAM, puppetName } from './stand-in.ts';

export interface Puppet {
  readonly name: string;
  readonly pid: number;
  /** Type=idle holds it back, so it has said nothing and catches no signal. */
  readonly held?: boolean;
}

/** The chart and its puppets, when nothing more will happen until the script moves or a timer fires. */
export interface Scene {
  readonly step: ServiceStep;
  readonly puppets: readonly Puppet[];
  readonly pidFile: number | null;
  readonly follows: boolean;
  /** Whether the neighbour's start is under way, which holds back Type=idle and a unit that follows it. */
  readonly isOccupied: boolean;
  /** How many moves the script has had to make within the short timer that is running. */
  readonly raced: number;
  /** The rest tells of the last move. */
  readonly newResult: ServiceResult | null;
  readonly transitions: readonly AnyTransitionDefinition[];
  readonly said: readonly string[];
}

const EXEC_FAILED = 203;

/** Plays out one move: does to the puppets what the chart asks, and tells the chart what comes of it. */
export class Stage {
  step: ServiceStep;
  puppets: readonly Puppet[];
  pidFile: number | null;
  isOccupied: boolean;
  readonly transitions: AnyTransitionDefinition[] = [];
  readonly said: string[] = [];
  readonly #follows: boolean;
  readonly #pending: (() => void)[] = [];
  readonly #dying = new Set<number>();

  constructor({ step, puppets, pidFile, follows, isOccupied }: Scene) {
    this.#follows = follows;
    this.isOccupied = isOccupied;
    this.step = step;
    this.puppets = puppets;
    this.pidFile = pidFile;
  }

  get context(): ServiceContext {
    return this.step.snapshot.context;
  }

  send(event: WorldEvent): void {
    const before = this.context;
    this.step = takeStep(this.step, event);
    this.transitions.push(...this.step.transitions);
    for (const effect of this.step.effects) this.#perform(effect, before);
  }

  add(puppet: Puppet): void {
    this.puppets = [...this.puppets, puppet];
    if (!puppet.held) this.said.push(`${puppet.name} began`);
  }

  end(pid: number, exit: Exit): void {
    const role = roleOf(this.context, pid);
    this.puppets = this.puppets.filter((puppet) => puppet.pid !== pid);
    if (this.pidFile === pid) this.pidFile = null;
    const populated = this.puppets.length > 0;
    if (role) this.send({ type: `${role}.exited`, exit, populated, mainCandidate: this.#findMain(role) });
    else if (!populated) this.send({ type: 'tree.emptied' });
  }

  /** Lets all happen that needs no move: the processes' own news, the manager's orders, and one look for PIDFile=. */
  settle(): void {
    this.#drain();
    const retry = [...this.step.timers.keys()].find((type) => delayOf(type) === 'pidFileRetry');
    if (retry) this.send({ type: retry } as WorldEvent);
    if (isDue(this.step) && !(this.#follows && this.isOccupied))
      this.send({ type: 'start', config: null, trigger: null });
    this.#drain();
    const { snapshot } = this.step;
    const hasJob = snapshot.matches({ lifecycle: 'activating' }) || snapshot.matches({ lifecycle: 'deactivating' });
    if (!hasJob && !this.isOccupied && snapshot.matches({ idleGate: 'closed' })) this.send({ type: 'jobs.finished' });
  }

  #drain(): void {
    while (this.#pending.length > 0) this.#pending.shift()?.();
  }

  #perform(effect: ServiceEffect, before: ServiceContext): void {
    switch (effect.type) {
      case 'spawn':
        return this.#spawn(effect);
      case 'signal':
        return this.#signal(effect.signals, effect.wholeTree ? null : effect.ids, before);
      case 'signalReload':
        return this.#signal([effect.signal], [effect.id], before);
      case 'readPidFile':
        return void this.#pending.push(() => this.send({ type: 'pidFile.read', mainCandidate: this.pidFile }));
      case 'removePidFile':
        this.pidFile = null;
        return;
      case 'postpone': {
        const postponed = ([type, delay]: [string, number]): [string, number] => [
          type,
          effect.delays.includes(delayOf(type) ?? '') ? Math.max(delay, Math.min(effect.by, LONG)) : delay,
        ];
        this.step = { ...this.step, timers: new Map([...this.step.timers].map(postponed)) };
      }
    }
  }

  #spawn({ process, hold }: Extract<ServiceEffect, { type: 'spawn' }>): void {
    const { config, main } = this.context;
    const role = main?.id === process.id ? 'main' : 'control';
    const pid = 1000 + process.id;
    this.#pending.push(() => this.send({ type: `${role}.started`, pid }));
    if (config.commands[process.step][process.index]?.program.endsWith(MISSING_PROGRAM))
      return void this.#pending.push(() => this.end(pid, exited(EXEC_FAILED)));
    this.add({ name: puppetName(process), pid, held: hold });
    if (role === 'main' && config.type === 'exec') this.#pending.push(() => this.send({ type: 'main.executed' }));
  }

  #signal(signals: readonly number[], ids: readonly number[] | null, before: ServiceContext): void {
    const known = [before.main, before.control, this.context.main, this.context.control];
    const pids = known.flatMap((process) => (process && ids?.includes(process.id) ? [process.pid] : []));
    for (const { name, pid, held } of this.puppets.filter((puppet) => !ids || pids.includes(puppet.pid))) {
      for (const signal of signals) {
        if (this.#dying.has(pid) || (signal === SIGNAL.CONT && !held)) continue;
        if (signal === SIGNAL.CONT) {
          this.puppets = this.puppets.filter((puppet) => puppet.pid !== pid);
          this.add({ name, pid });
        } else if (signal === SIGNAL.KILL || held) {
          this.#dying.add(pid);
          this.#pending.push(() => this.end(pid, killed(signal)));
        } else {
          this.said.push(`${name} got signal ${signal}`);
        }
      }
    }
  }

  #findMain(ended: Role): number | null {
    const { config, control, hadMain } = this.context;
    if (ended === 'control' && !['start', 'startPost', 'reload'].includes(control?.step ?? '')) return null;
    if (config.pidFile) return this.pidFile;
    const guesses = ended === 'control' && config.type === 'forking' && config.guessMainPid && !hadMain;
    return guesses && this.puppets.length === 1 ? (this.puppets[0]?.pid ?? null) : null;
  }
}

export function roleOf({ main, control }: ServiceContext, pid: number): Role | null {
  return main?.pid === pid ? 'main' : control?.pid === pid ? 'control' : null;
}

/** The timers that fire within a case, unless something stops them. */
export function shortTimers({ timers }: ServiceStep): string[] {
  return [...timers].flatMap(([type, delay]) => (delay < LONG && delayOf(type) !== 'pidFileRetry' ? [type] : []));
}
