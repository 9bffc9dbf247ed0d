import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { DirectoryKind } from '../../machines/service/execution.ts';
import { ownUid } from './accounts.ts';
import { systemdIsInit } from './host.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface UnitDirectory {
  readonly path: string;
  /** `systemd` is where systemd's administrator writes, and `vendor` where packages do. Both also boot a machine. */
  readonly owner: 'tend' | 'systemd' | 'vendor' | 'generator';
}

/** Where one manager keeps and finds everything. */
export interface Layout {
  /** `--user`: services get a login's surroundings rather than the system's. */
  readonly userMode: boolean;
  /** `--root`. The unit directories already begin with it. */
  readonly root: string;
  readonly runtimeDirectory: string;
  readonly stateDirectory: string;
  /** Highest priority first. */
  readonly unitPath: readonly UnitDirectory[];
  /** Where `enable` and `edit` write. */
  readonly configDirectory: string;
  /** Where a link means that someone has enabled or masked a unit. */
  readonly adminDirectories: readonly string[];
  readonly presetDirectories: readonly string[];
  /** Whether the units are the installed system's, with its generators, presets and SysV scripts. */
  readonly runsSystemUnits: boolean;
  readonly leftToSystemd: boolean;
  /** Where RuntimeDirectory= and its kin are made. */
  readonly bases: Readonly<Record<DirectoryKind, string>>;
  readonly home: string;
}

export interface Scope {
  readonly user?: boolean;
  readonly system?: boolean;
  readonly root?: string;
}

export const SYSTEM_RUNTIME_DIRECTORY = '/run/tend';

export function findLayout(env: Environment, scope: Scope = {}): Layout {
  const personal = Boolean(scope.user) || (ownUid() !== 0 && !scope.system && !scope.root);
  const home = env.HOME || homedir();
  const xdg = (name: string, fallback: string): string => (env[name]?.startsWith('/') ? env[name] : fallback);
  const ownRuntime = env.XDG_RUNTIME_DIR ? join(env.XDG_RUNTIME_DIR, 'tend') : join(tmpdir(), `tend-${ownUid()}`);
  const runtimeDirectory = resolve(env.TEND_RUNTIME_DIR || (personal ? ownRuntime : SYSTEM_RUNTIME_DIRECTORY));
  const state = xdg('XDG_STATE_HOME', join(home, '.local/state'));
  const bases: Layout['bases'] = personal
    ? {
        Runtime: xdg('XDG_RUNTIME_DIR', join(runtimeDirectory, 'services')),
        State: state,
        Cache: xdg('XDG_CACHE_HOME', join(home, '.cache')),
        Logs: join(state, 'log'),
        Configuration: xdg('XDG_CONFIG_HOME', join(home, '.config')),
      }
    : { Runtime: '/run', State: '/var/lib', Cache: '/var/cache', Logs: '/var/log', Configuration: '/etc' };

  const root = resolve(scope.root ?? '/');
  const custom = (env.TEND_UNIT_PATH ?? '').split(':').filter(Boolean);
  const leftToSystemd = custom.length === 0 && root === '/' && systemdIsInit();
  const standard = personal
    ? personalPath(bases.Configuration, xdg('XDG_DATA_HOME', join(home, '.local/share')))
    : systemPath(runtimeDirectory);
  const directories = custom.length > 0 ? owned('tend', ...custom.map((path) => resolve(path))) : standard;
  const unitPath = directories
    .filter(({ owner }) => owner === 'tend' || !leftToSystemd)
    .map(({ path, owner }) => ({ path: join(root, path), owner }));
  // Debian's packages and other tools look for the links of enabled units where systemd would have made them.
  const config = unitPath.find(({ owner }) => owner === 'systemd') ?? unitPath[0];
  const admin =
    custom.length > 0 ? unitPath.slice(0, 1) : unitPath.filter(({ owner }) => owner === 'tend' || owner === 'systemd');
  const presetParents = custom.length > 0 ? [] : ['/etc', '/run', '/usr/local/lib', '/usr/lib', '/lib'];
  return {
    userMode: Boolean(scope.user),
    root,
    runtimeDirectory,
    stateDirectory: resolve(env.TEND_STATE_DIR || join(bases.State, 'tend')),
    unitPath,
    configDirectory: config?.path ?? '',
    adminDirectories: admin.map(({ path }) => path),
    presetDirectories: presetParents.map((parent) =>
      join(root, parent, 'systemd', personal ? 'user-preset' : 'system-preset'),
    ),
    runsSystemUnits: custom.length === 0 && !personal && !leftToSystemd,
    leftToSystemd,
    bases,
    home,
  };
}

/** Where generators write: in the middle of the search path, at its front, and at its end. */
export function generatorOutputs(runtimeDirectory: string): [normal: string, early: string, late: string] {
  const normal = join(runtimeDirectory, 'generator');
  return [normal, `${normal}.early`, `${normal}.late`];
}

const owned = (owner: UnitDirectory['owner'], ...paths: string[]): UnitDirectory[] =>
  paths.map((path) => ({ path, owner }));

function systemPath(runtimeDirectory: string): UnitDirectory[] {
  const [normal, early, late] = generatorOutputs(runtimeDirectory);
  return [
    ...owned('tend', '/etc/tend', '/etc/ssm'),
    ...owned('generator', early),
    ...owned('systemd', '/etc/systemd/system', '/run/systemd/system'),
    ...owned('generator', normal),
    ...owned('vendor', '/usr/local/lib/systemd/system', '/lib/systemd/system', '/usr/lib/systemd/system'),
    ...owned('generator', late),
  ];
}

function personalPath(config: string, data: string): UnitDirectory[] {
  return [
    ...owned('tend', join(config, 'tend')),
    ...owned('systemd', join(config, 'systemd/user'), '/etc/systemd/user', join(data, 'systemd/user')),
    ...owned('vendor', '/usr/local/lib/systemd/user', '/usr/lib/systemd/user'),
  ];
}
