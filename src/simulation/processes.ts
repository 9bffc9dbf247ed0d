import type { Step } from '../../machines/service/config.ts';
import type { Process, ServiceContext } from '../../machines/service/context.ts';
import type { ServiceEffect } from '../../machines/service/effects.ts';
import type { Notification, Role } from '../../machines/service/events.ts';
import { SIGNAL, type Exit } from '../../machines/service/outcome.ts';
import { exited, killed } from '../model/exits.ts';
import type { ServiceActor } from '../runtime/actor-tree.ts';
import type { Clock } from '../runtime/clock.ts';
import type { Habit } from './events.ts';

/** How long a process takes over anything. Were it none, a loop of restarts would never let time pass. */
const MOMENT = 10;

interface Imagined {
  readonly step: Step;
  /** It ends on no signal but SIGKILL, and sends nothing. */
  hangs: boolean;
}

/** The processes of a simulation. They do what their service's type expects, unless they are given a bad habit. */
export class ImaginedProcesses {
  readonly habits = new Map<Step, Habit>();
  readonly #actor: ServiceActor;
  readonly #clock: Clock;
  readonly #alive = new Map<number, Imagined>();
  #lastPid = 100;

  constructor(actor: ServiceActor, clock: Clock) {
    this.#actor = actor;
    this.#clock = clock;
  }

  /** The main process, or the daemon of a forking service that has no known one. */
  get main(): number | undefined {
    const { main, control } = this.#context;
    return main?.pid ?? [...this.#alive].findLast(([pid, { step }]) => step === 'start' && pid !== control?.pid)?.[0];
  }

  get all(): Imagined[] {
    return [...this.#alive.values()];
  }

  /** Whether it keeps its watchdog content. */
  get isResponsive(): boolean {
    return this.#alive.get(this.main ?? 0)?.hangs === false;
  }

  perform(effect: ServiceEffect): void {
    if (effect.type === 'spawn') this.#spawn(effect.process);
    else if (effect.type === 'signal') this.#signal(effect);
    else if (effect.type === 'signalReload') this.#answerReload();
    else if (effect.type === 'watchBusName') this.#ifResponsive(() => this.#actor.send({ type: 'bus.acquired' }));
    else if (effect.type === 'probe') this.#passProbe(effect.id);
  }

  /** The last ping comes first, so that the watchdog counts from now. */
  freeze(pid: number): void {
    if (this.isResponsive) this.notify({ watchdog: 'ping' });
    Object.assign(this.#alive.get(pid) ?? {}, { hangs: true });
  }

  notify(message: Notification): void {
    this.#actor.send({ type: 'notified', sender: 'main', message, descriptors: [] });
  }

  end(pid: number, exit: Exit, mainCandidate: number | null = null): void {
    if (!this.#alive.delete(pid)) return;
    const role = (['main', 'control'] as const).find((name) => this.#context[name]?.pid === pid);
    const populated = this.#alive.size > 0;
    if (role) this.#actor.send({ type: `${role}.exited`, exit, populated, mainCandidate });
    else if (!populated) this.#actor.send({ type: 'tree.emptied' });
  }

  get #context(): ServiceContext {
    return this.#actor.getSnapshot().context;
  }

  #soon(pid: number, act: () => void): void {
    this.#clock.at(this.#clock.now() + MOMENT, () => this.#alive.has(pid) && act());
  }

  #spawn({ id, step }: Process): void {
    if (step === 'readiness' || step === 'liveness') return this.#passProbe(id);
    const { config, main } = this.#context;
    const role: Role = main?.id === id ? 'main' : 'control';
    const habit = this.habits.get(step);
    const pid = ++this.#lastPid;
    this.#alive.set(pid, { step, hangs: habit === 'hang' });
    this.#actor.send({ type: `${role}.started`, pid });
    if (role === 'main' && config.type === 'exec') this.#actor.send({ type: 'main.executed' });
    if (habit === 'hang') return;
    if (habit === 'fail') this.#soon(pid, () => this.end(pid, exited(1)));
    else if (role === 'control' || config.type === 'oneshot') this.#soon(pid, () => this.#finish(pid, step));
    else if (config.type.startsWith('notify')) this.#soon(pid, () => this.notify({ announce: 'ready' }));
  }

  #ifResponsive(act: () => void): void {
    this.#clock.at(this.#clock.now() + MOMENT, () => this.isResponsive && act());
  }

  #passProbe(id: number): void {
    this.#ifResponsive(
      () => this.#context.probe?.id === id && this.#actor.send({ type: 'probe.ended', problem: null }),
    );
  }

  #finish(pid: number, step: Step): void {
    const { type, pidFile, guessMainPid } = this.#context.config;
    const forks = type === 'forking' && step === 'start';
    if (forks) this.#alive.set(++this.#lastPid, { step, hangs: false });
    const isFound = forks ? pidFile || guessMainPid : pidFile && step === 'startPost';
    this.end(pid, exited(0), isFound ? (this.main ?? null) : null);
  }

  #signal({ signals: [signal = SIGNAL.CONT], ids, wholeTree }: Extract<ServiceEffect, { type: 'signal' }>): void {
    const { main, control } = this.#context;
    for (const [pid, { step, hangs }] of signal === SIGNAL.CONT ? [] : this.#alive) {
      const id = [main, control].find((process) => process?.pid === pid)?.id;
      // The chart forgets a command in the very step in which it has it killed.
      const isMeant = wholeTree || (id ? ids.includes(id) : step !== 'start' && signal === SIGNAL.KILL);
      const resists = hangs || (step === 'start' && this.habits.get('stop') === 'hang');
      if (isMeant && (signal === SIGNAL.KILL || !resists)) this.#soon(pid, () => this.end(pid, killed(signal)));
    }
  }

  #answerReload(): void {
    const pid = this.main ?? 0;
    if (!this.isResponsive || this.habits.has('reload')) return;
    this.#soon(pid, () => {
      this.notify({ announce: 'reloading', answersReload: true });
      this.#soon(pid, () => this.notify({ announce: 'ready' }));
    });
  }
}
