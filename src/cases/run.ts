import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa, type Options } from 'execa';
import { launcherPath } from '../system/installation.ts';
import type { Environment } from '../system/layout.ts';
import type { Case } from './format.ts';
import { helpersDirectory, Sandbox } from './sandbox.ts';

export type ManagerName = 'tend' | 'systemd';

export interface CaseResult {
  /** What is compared with the case's answer. */
  readonly output: string;
  /** The manager's console and the script's standard error. */
  readonly log: string;
}

interface Manager {
  readonly command: readonly [string, ...string[]];
  readonly env: Record<string, string>;
}

const CASE_LIMIT = 60_000;
const STOP_LIMIT = 3000;

const managers: Record<ManagerName, (sandbox: Sandbox) => Manager> = {
  tend: (sandbox) => ({ command: [launcherPath, 'daemon'], env: { CTL: launcherPath, ...sandbox.tendEnvironment } }),
  systemd(sandbox) {
    for (const name of ['default', 'basic', 'multi-user', 'network', 'shutdown', 'sockets', 'timers', 'paths']) {
      sandbox.write(`base/${name}.target`, '[Unit]\n');
    }
    const env = {
      CTL: `nsenter --mount=${sandbox.path('run/mnt')} systemctl --user`,
      SYSTEMD_UNIT_PATH: [sandbox.etc, sandbox.lib, sandbox.path('base')].join(':'),
      XDG_CONFIG_HOME: sandbox.path('config'),
      XDG_RUNTIME_DIR: sandbox.path('run'),
    };
    return { command: [join(helpersDirectory, 'systemd-sandbox')], env };
  },
};

/** Runs a case's script against a fresh manager, and leaves nothing behind. `systemd` needs root. */
export async function runCase(
  { parts }: Case,
  managerName: ManagerName,
  { PATH, TEND_NODE }: Environment,
  cancelSignal?: AbortSignal,
): Promise<CaseResult> {
  const sandbox = new Sandbox([...parts].filter(([name]) => name !== 'run' && name !== 'expect'));
  const { root, etc } = sandbox;
  const {
    command: [program, ...args],
    env: managerEnv,
  } = managers[managerName](sandbox);
  const env = {
    PATH,
    TEND_NODE,
    HOME: root,
    LC_ALL: 'C.UTF-8',
    TZ: 'UTC',
    T: root,
    ETC: etc,
    PRELUDE: join(helpersDirectory, 'prelude.sh'),
    ...managerEnv,
  };
  const [out, log] = ['.stdout', '.log'].map((name) => openSync(sandbox.path(name), 'a')) as [number, number];
  // Files, unlike pipes, are not kept open by what a script leaves running. execa's types know only descriptors to 9.
  const into = (stdout: number) =>
    ({ env, extendEnv: false, reject: false, stdio: ['ignore', stdout, log] as unknown }) as Options;
  const daemon = execa(program, args, { ...into(log), forceKillAfterDelay: 2 * STOP_LIMIT });
  try {
    const script = `. "$PRELUDE"
      is_up() { ctl is-system-running 2>/dev/null | grep -qE '^(running|degraded)$'; }
      eventually is_up || exit
      ${parts.get('run')}`;
    const { timedOut } = await execa('bash', ['-c', script], {
      ...into(out),
      cwd: root,
      timeout: CASE_LIMIT,
      cancelSignal,
    });
    daemon.kill();
    await Promise.race([daemon, sleep(STOP_LIMIT, undefined, { ref: false })]);
    sandbox.killLeftovers();
    await daemon;
    return {
      output: `${`${sandbox.read('.stdout')}${timedOut ? 'timed out: the whole case' : ''}`.trimEnd()}\n`,
      log: sandbox.read('.log'),
    };
  } finally {
    for (const fd of [out, log]) closeSync(fd);
    sandbox.remove();
  }
}
