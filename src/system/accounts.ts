import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { attempt } from './errors.ts';

export interface Account {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
  readonly shell: string;
}

export interface Group {
  readonly name: string;
  readonly gid: number;
}

export const STANDARD_PATH = ['/usr/local/sbin', '/usr/local/bin', '/usr/sbin', '/usr/bin', '/sbin', '/bin'];

export const ownUid = (): number => process.geteuid?.() ?? 0;
export const ownGid = (): number => process.getegid?.() ?? 0;

export function findUser(nameOrId: string, sources: 'files' | 'all' = 'all'): Account | undefined {
  const [name, , uid, gid, , home = '/', shell = ''] = lookUp('passwd', nameOrId, sources) ?? [];
  return name === undefined ? undefined : { name, uid: Number(uid), gid: Number(gid), home, shell };
}

export function findGroup(nameOrId: string, sources: 'files' | 'all' = 'all'): Group | undefined {
  const [name, , gid] = lookUp('group', nameOrId, sources) ?? [];
  return name === undefined ? undefined : { name, gid: Number(gid) };
}

/** The groups that list this user as a member. */
export function groupsOf(user: string): number[] {
  if (!findUser(user, 'files')) return getent('initgroups', user).split(/\s+/).slice(1).filter(Boolean).map(Number);
  const memberships = readDatabase('group').filter((fields) => fields[3]?.split(',').includes(user));
  return memberships.map((fields) => Number(fields[2]));
}

/** The files answer nearly always, and without a process. `getent` knows LDAP and the other sources. */
function lookUp(database: 'passwd' | 'group', key: string, sources: 'files' | 'all'): string[] | undefined {
  const column = /^\d+$/.test(key) ? 2 : 0;
  const isEntry = (fields: string[]): boolean => fields[column] === key && /^\d+$/.test(fields[2] ?? '');
  const local = readDatabase(database).find(isEntry);
  if (local || sources === 'files') return local;
  const fields = getent(database, key).split(':');
  return /^\d+$/.test(fields[2] ?? '') ? fields : undefined;
}

function readDatabase(name: string): string[][] {
  const text = attempt(() => readFileSync(`/etc/${name}`, 'utf8')) ?? '';
  return text.split('\n').map((line) => line.split(':'));
}

/** A look-up is synchronous, so it cannot load execa on demand, and loading that up front slows every start. */
function getent(database: string, key: string): string {
  const env = { PATH: STANDARD_PATH.join(':') };
  const { status, stdout } = spawnSync('getent', ['--', database, key], { env, encoding: 'utf8', timeout: 5000 });
  return status === 0 ? stdout.trimEnd() : '';
}
