import type { AnyActorRef, AnyEventObject } from 'xstate';
import type { Clock } from './clock.ts';

/** One pending `after`. Its id is also the type of the event that it sends. */
export interface Timer {
  readonly id: string;
  /** The name of its delay in the chart, such as `timeoutStop`. */
  readonly delay: string;
  readonly since: number;
  readonly due: number;
}

/** Gets the chance to bring an actor up to date before one of its timers fires. */
export type BeforeFiring = (actor: AnyActorRef, timer: Timer, fire: () => void) => void;

export function delayOf(eventType: string): string | undefined {
  return /^xstate\.after\.(\w+)\./.exec(eventType)?.[1];
}

/**
 * Takes the place of XState's scheduler, whose timers cannot be infinite, listed, moved or restored, and which scans
 * all of them whenever an actor stops. The charts send no delayed events other than those of `after`.
 */
export class Scheduler {
  readonly #clock: Clock;
  readonly #beforeFiring: BeforeFiring;
  readonly #timers = new Map<AnyActorRef, Map<string, Timer & { cancel: () => void }>>();
  /** What rings each pending timer that has no delay at all. */
  readonly #instant = new Set<() => void>();
  readonly #lazyDelays: readonly string[];
  #watchers = 0;

  /** A timer with one of the `lazyDelays` wakes nobody. It fires when `catchUp` finds that its time has passed. */
  constructor(
    clock: Clock,
    beforeFiring: BeforeFiring = (_actor, _timer, fire) => fire(),
    lazyDelays: readonly string[] = [],
  ) {
    this.#lazyDelays = lazyDelays;
    this.#clock = clock;
    this.#beforeFiring = beforeFiring;
  }

  /** To be called before the root actor starts. */
  install({ system }: AnyActorRef): void {
    Object.assign(system.scheduler, {
      schedule: (source: AnyActorRef, _target: AnyActorRef, event: AnyEventObject, delay: number) => {
        const since = this.#clock.now();
        this.arm(source, { id: event.type, since, due: since + delay });
      },
      cancel: (source: AnyActorRef, id: string) => this.#cancel(source, id),
      cancelAll: (source: AnyActorRef) => this.cancelAll(source),
    });
  }

  arm(actor: AnyActorRef, { id, since, due }: Omit<Timer, 'delay'>): void {
    this.#cancel(actor, id);
    if (due === Infinity) return;
    const fire = (): void => {
      if (this.#timers.get(actor)?.get(id) !== timer) return;
      this.#cancel(actor, id);
      actor.send({ type: id });
    };
    const delay = delayOf(id) ?? id;
    const isLazy = this.#watchers === 0 && this.#lazyDelays.includes(delay);
    const ring = (): void => {
      cancel();
      this.#beforeFiring(actor, timer, fire);
    };
    const cancelAlarm = this.#clock.at(isLazy ? Infinity : due, ring);
    const cancel = (): void => {
      cancelAlarm();
      this.#instant.delete(ring);
    };
    if (due === since) this.#instant.add(ring);
    const timer: Timer & { cancel: () => void } = { id, delay, since, due, cancel };
    this.#timers.set(actor, (this.#timers.get(actor) ?? new Map<string, typeof timer>()).set(id, timer));
  }

  /** Spares timers such as that of RestartSec=0 the wait for the clock. Those that they set do wait, so this ends. */
  fireInstant(): void {
    for (const ring of [...this.#instant]) if (this.#instant.has(ring)) ring();
  }

  /** To be called before an actor is sent an event, or looked at. */
  catchUp(actor: AnyActorRef): void {
    for (const { id, delay, due } of this.#timers.get(actor)?.values() ?? []) {
      if (!this.#lazyDelays.includes(delay) || due > this.#clock.now()) continue;
      this.#cancel(actor, id);
      actor.send({ type: id });
    }
  }

  /** While someone watches, until `signal` is aborted, the lazy timers fire on time too. */
  keepPunctual(signal: AbortSignal): void {
    const change = (by: number): void => {
      this.#watchers += by;
      for (const actor of [...this.#timers.keys()]) {
        for (const timer of this.timersOf(actor)) if (this.#lazyDelays.includes(timer.delay)) this.arm(actor, timer);
      }
    };
    if (signal.aborted) return;
    change(1);
    signal.addEventListener('abort', () => change(-1));
  }

  timersOf(actor: AnyActorRef): Timer[] {
    return [...(this.#timers.get(actor)?.values() ?? [])].map(({ id, delay, since, due }) => ({
      id,
      delay,
      since,
      due,
    }));
  }

  postpone(actor: AnyActorRef, delays: readonly string[], by: number): void {
    const due = this.#clock.now() + by;
    for (const timer of this.timersOf(actor)) {
      if (delays.includes(timer.delay) && timer.due < due) this.arm(actor, { ...timer, due });
    }
  }

  cancelAll(actor: AnyActorRef): void {
    for (const timer of this.#timers.get(actor)?.values() ?? []) timer.cancel();
    this.#timers.delete(actor);
  }

  #cancel(actor: AnyActorRef, id: string): void {
    const timers = this.#timers.get(actor);
    timers?.get(id)?.cancel();
    timers?.delete(id);
    if (timers?.size === 0) this.#timers.delete(actor);
  }
}
