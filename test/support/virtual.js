import { stateNamesOf } from '../../machines/unit/protocol.ts';
import { ActorTree } from '../../src/runtime/actor-tree.ts';
import { VirtualClock } from '../../src/runtime/clock.ts';
import { Scheduler } from '../../src/runtime/scheduler.ts';
import { unitsFrom } from './units.js';

/** The real actors on a virtual clock. A process begins at once, and then does only what the test says. */
export class VirtualSystem {
  clock = new VirtualClock();
  scheduler = new Scheduler(this.clock);
  /** Each as `TIME UNIT WHAT`, as in `5000 a signal 15`. */
  log = [];

  /** `settings` are as for `unitsFrom`. */
  constructor(settings, { shutdownTimeout = Infinity } = {}) {
    this.tree = new ActorTree({ exitWith: null, shutdownTimeout }, this.scheduler, {
      unitStep() {},
      managerStep() {},
      managerEffect: ({ type }) => type === 'terminateLeftovers' && this.#note('manager', 'sweeps'),
      unitEffect: (actor, effect) => this.#perform(actor, effect),
      unitCrashed(_unit, error) {
        throw error;
      },
    });
    this.manager.start();
    this.manager.send({ type: 'units.loaded', definitions: unitsFrom(settings) });
    this.manager.send({ type: 'boot', requests: [] });
  }

  get manager() {
    return this.tree.manager;
  }

  ask(type, name = 'a') {
    const requests = [{ unit: `${name}.service`, type, mode: 'replace', origin: 'manual' }];
    this.manager.send({ type: 'jobs.request', requests });
    return this;
  }

  /** `exit` is a status, or an Exit. */
  end(role, exit, name = 'a') {
    const actor = this.#actor(name);
    const { main, control } = actor.getSnapshot().context;
    const event = { exit: typeof exit === 'number' ? { code: 'exited', status: exit } : exit, mainCandidate: null };
    actor.send({ type: `${role}.exited`, ...event, populated: Boolean(main && control) });
    return this;
  }

  notify(message, name = 'a') {
    this.#actor(name).send({ type: 'notified', sender: 'main', message, descriptors: [] });
    return this;
  }

  wait(milliseconds) {
    this.clock.advance(milliseconds);
    return this;
  }

  /** As in `running success`. */
  state(name = 'a') {
    const snapshot = this.#actor(name).getSnapshot();
    return `${stateNamesOf(snapshot).subState} ${snapshot.context.result}`;
  }

  /** When each line of the log that ends so was written. */
  timesOf(what) {
    return this.log.filter((line) => line.endsWith(what)).map((line) => parseInt(line));
  }

  #actor(name) {
    return this.tree.serviceOf(`${name}.service`);
  }

  #note(unit, what) {
    this.log.push(`${Math.round(this.clock.now())} ${unit.replace('.service', '')} ${what}`);
  }

  #perform(actor, effect) {
    if (effect.type === 'postpone') this.scheduler.postpone(actor, effect.delays, effect.by);
    if (effect.type === 'signal') this.#note(actor.id, `signal ${effect.signals[0]}`);
    if (effect.type !== 'spawn') return;
    const { id, step } = effect.process;
    this.#note(actor.id, `runs ${step}`);
    actor.send({ type: `${actor.getSnapshot().context.main?.id === id ? 'main' : 'control'}.started`, pid: 1000 + id });
  }
}
