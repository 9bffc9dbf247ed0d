import { runInDaemon } from '../cli/in-daemon.ts';
import type { DaemonControl } from '../cli/verb.ts';
import { serve } from '../control/server.ts';
import type { Supervisor } from '../runtime/supervisor.ts';
import { describeError } from '../system/errors.ts';
import { runGenerators } from '../units/loading/generators.ts';
import type { ManagerConfig } from '../units/manager-config.ts';
import { makeRunDirectories } from '../units/tmpfiles.ts';
import { leaveRuntimeDirectory } from './runtime-directory.ts';

/** The daemon as its clients see it. */
export class Control implements DaemonControl {
  readonly supervisor: Supervisor;
  readonly pid = process.pid;
  readonly rootPid = process.ppid;
  readonly startedAt: number;
  /** Resolves when a client has asked for a new daemon, and has its answer. */
  readonly replaced: Promise<null>;
  readonly #readConfig: () => ManagerConfig;
  #replace = (): void => undefined;
  /** Requests wait for this, so that none sees the generators' directories half written. */
  #settled: Promise<void> = Promise.resolve();

  constructor(supervisor: Supervisor, readConfig: () => ManagerConfig) {
    this.supervisor = supervisor;
    this.startedAt = supervisor.engine.startedAt;
    this.#readConfig = readConfig;
    this.replaced = new Promise((resolve) => (this.#replace = () => resolve(null)));
  }

  async listen(): Promise<void> {
    for (const name of ['control', 'query'] as const) {
      await serve(this.supervisor.layout.runtimeDirectory, name, async (words, io) => {
        await this.#settled;
        return runInDaemon(words, io, this, name === 'control');
      });
    }
  }

  /** Runs the generators and reads the files, and then `next`, before any other request. */
  regenerate(next: () => void = () => undefined): Promise<void> {
    const { engine, layout } = this.supervisor;
    const generate = async (): Promise<void> => {
      for (const message of [...makeRunDirectories(layout), ...(await runGenerators(layout))])
        engine.warn(null, message);
    };
    this.#settled = this.#settled
      .then(() => engine.definitions.refreshAfter(generate))
      .catch((error: unknown) => engine.warn(null, `Cannot run the generators: ${describeError(error)}`))
      .then(next);
    return this.#settled;
  }

  readonly reload = (): Promise<void> => {
    this.supervisor.engine.config = this.#readConfig();
    return this.regenerate();
  };

  reexecute(callerGone: AbortSignal): void {
    // The next command must wait for the next daemon, and not reach this one.
    leaveRuntimeDirectory(this.supervisor.layout.runtimeDirectory, { forGood: false });
    if (callerGone.aborted) this.#replace();
    else callerGone.addEventListener('abort', this.#replace);
  }
}
