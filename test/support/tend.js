import assert from 'node:assert/strict';
import { execa } from 'execa';
import { Sandbox } from '../../src/cases/sandbox.ts';
import { launcherPath } from '../../src/system/installation.ts';
import { inspectProcess } from '../../src/system/processes.ts';
import { eventually } from './wait.js';

export const isAlive = (pid) => inspectProcess(Number(pid)) !== undefined;

/** A `[Service]` section with these lines. */
export const service = (...lines) => `[Service]\n${lines.join('\n')}\n`;

/** A sandbox with these files, and the client pointed at it. `lib/` and `etc/` are its unit directories. */
export function setUp(t, files = {}, env = {}) {
  const tend = new Tend(Object.entries(files), env);
  t.after(() => tend.cleanUp());
  return tend;
}

/** The same, with a daemon that has finished starting. */
export async function startTend(t, files, { args, env, ...options } = {}) {
  const tend = setUp(t, files, env);
  await tend.startDaemon(args, options);
  return tend;
}

class Tend extends Sandbox {
  #daemons = [];
  /** What the daemons have printed so far. */
  console = '';

  constructor(files, env) {
    super(files);
    this.env = { PATH: process.env.PATH, HOME: this.root, TZ: 'UTC', ...this.tendEnvironment, ...env };
  }

  /** Runs the client. It never rejects: see `exitCode`. `wrapper` is a command that ends by running its arguments. */
  run(args, { wrapper = [], launcher = launcherPath, ...options } = {}) {
    const [program, ...words] = [...wrapper, launcher, ...args];
    return execa(program, words, {
      cwd: this.root,
      extendEnv: false,
      reject: false,
      ...options,
      env: { ...this.env, ...options.env },
    });
  }

  /** Runs the client, which must succeed, and gives its output. */
  async ok(...args) {
    const { exitCode, stdout, stderr } = await this.run(args);
    assert.equal(exitCode, 0, `tend ${args.join(' ')}: ${stderr}\n${this.console.slice(-3000)}`);
    return stdout;
  }

  prop(unit, name) {
    return this.ok('show', '-P', name, ...(unit ? [unit] : []));
  }

  async pid(unit, name = unit ? 'MainPID' : 'DaemonPID') {
    const pid = Number(await this.prop(unit, name));
    assert.ok(pid > 1, `${unit} has no ${name}`);
    return pid;
  }

  /** As in `active running success`. */
  async state(unit) {
    const lines = await this.ok('show', '-p', 'ActiveState,SubState,Result', unit);
    return ['ActiveState', 'SubState', 'Result']
      .flatMap((name) => new RegExp(`^${name}=(.*)`, 'm').exec(lines)?.[1] ?? [])
      .join(' ');
  }

  reaches(unit, subState) {
    return eventually(async () => (await this.prop(unit, 'SubState')) === subState);
  }

  /** The lines that the services have said, once there are so many. */
  async trace(count = 0) {
    const lines = () => this.read('trace').split('\n').slice(0, -1);
    await eventually(() => lines().length >= count);
    return lines();
  }

  /** The console is written in the background, so a line may come after the answer to the verb that caused it. */
  shows(pattern) {
    return eventually(() => pattern.exec(this.console) ?? assert.match(this.console, pattern));
  }

  /** Starts the root keeper without waiting for anything. */
  spawnDaemon(args = [], options = {}) {
    this.daemon = this.run(['daemon', ...args], { stdin: 'ignore', buffer: false, ...options });
    for (const stream of [this.daemon.stdout, this.daemon.stderr]) stream?.on('data', (text) => (this.console += text));
    this.#daemons.push(this.daemon);
  }

  async startDaemon(args, options) {
    this.spawnDaemon(args, options);
    await eventually(async () => /running|degraded/.test((await this.run(['is-system-running', '--wait'])).stdout));
  }

  /** Gives the exit status. */
  async stopDaemon(signal = 'SIGTERM') {
    process.kill(this.daemon.pid, signal);
    return (await this.daemon).exitCode;
  }

  /** Kills the Node process, and waits for its successor. */
  async killDaemon() {
    const pid = await this.pid();
    process.kill(pid, 'SIGKILL');
    await eventually(async () => (await this.pid()) !== pid);
  }

  /** A unit keeper kills its tree when the root keeper dies. */
  async cleanUp() {
    for (const daemon of this.#daemons) daemon.kill('SIGKILL');
    this.killLeftovers();
    await Promise.all(this.#daemons);
    this.remove();
  }
}
