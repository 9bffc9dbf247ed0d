import type { Probe } from '../../machines/service/config.ts';
import type { Environment } from '../system/layout.ts';
import type { ServiceActor } from './actor-tree.ts';
import { busAddressFor, watchBusName } from './bus.ts';
import { runProbe } from './probe.ts';

/** The connections through which the daemon itself looks at a service: to its bus, and for its health. */
export class ServiceWatchers {
  readonly #underWay = new Map<string, AbortController>();

  probe(actor: ServiceActor, probe: Probe): void {
    if (probe.kind === 'command') return;
    const signal = this.#begin(`probe ${actor.id}`);
    void runProbe(probe, signal).then((problem) => {
      if (signal.aborted) return;
      this.cancel('probe', actor.id);
      actor.send({ type: 'probe.ended', problem });
    });
  }

  watchBus(actor: ServiceActor, env: Environment, userMode: boolean): void {
    const listener = {
      owned: (isOwned: boolean) => actor.send({ type: isOwned ? 'bus.acquired' : 'bus.lost' }),
      unreachable(problem: string) {
        actor.send({ type: 'bus.unreachable', problem });
        actor.send({ type: 'bus.lost' });
      },
    };
    const name = actor.getSnapshot().context.config.busName ?? '';
    void watchBusName(busAddressFor(env, userMode), name, listener, this.#begin(`bus ${actor.id}`));
  }

  cancel(what: 'probe' | 'bus', unit: string): void {
    this.#underWay.get(`${what} ${unit}`)?.abort();
    this.#underWay.delete(`${what} ${unit}`);
  }

  #begin(key: string): AbortSignal {
    const controller = new AbortController();
    this.#underWay.get(key)?.abort();
    this.#underWay.set(key, controller);
    return controller.signal;
  }
}
