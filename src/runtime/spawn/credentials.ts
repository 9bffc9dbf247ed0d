import { createHash } from 'node:crypto';
import type { Execution } from '../../../machines/service/execution.ts';
import { findGroup, findUser, groupsOf, type Account } from '../../system/accounts.ts';
import { parseName } from '../../units/name.ts';
import { SetupFailure } from './setup-failure.ts';

/** Null leaves that part as the daemon has it. */
export interface Credentials {
  readonly account: Account | null;
  readonly gid: number | null;
  readonly groups: readonly number[] | null;
}

/** The ids that distributions set aside for DynamicUser=. */
const FIRST_DYNAMIC_ID = 61184;
const DYNAMIC_IDS = 4336;

/** `dynamicIds` holds the id of each dynamic user so far, and gets any new one. */
export function findCredentials(unit: string, execution: Execution, dynamicIds: Map<string, number>): Credentials {
  const { user, group, supplementaryGroups, dynamicUser } = execution;
  const name = user ?? (dynamicUser ? (parseName(unit)?.prefix ?? unit) : null);
  const known = name === null ? undefined : (findUser(name) ?? unlistedUser(name));
  if (name !== null && !known && !dynamicUser) throw new SetupFailure('USER', `User=${name} does not exist`);
  // Only a User= that says so may make a dynamic user root.
  const isUsable = known && (user !== null || known.uid !== 0);
  const account = isUsable ? known : name === null ? null : dynamicAccount(name, dynamicIds);

  const gidOf = (directive: string, wanted: string): number => {
    const gid = /^\d+$/.test(wanted) ? Number(wanted) : findGroup(wanted)?.gid;
    if (gid !== undefined) return gid;
    if (dynamicUser && directive === 'Group') return dynamicAccount(wanted, dynamicIds).gid;
    throw new SetupFailure('GROUP', `${directive}=${wanted} does not exist`);
  };
  const gid = group === null ? (account?.gid ?? null) : gidOf('Group', group);
  const memberships = isUsable && gid !== null && gid !== 0 ? [gid, ...groupsOf(known.name)] : [];
  const groups = [...memberships, ...supplementaryGroups.map((extra) => gidOf('SupplementaryGroups', extra))];
  return { account, gid, groups: gid === null && groups.length === 0 ? null : [...new Set(groups)] };
}

/** Images often run as a number that /etc/passwd does not list. */
function unlistedUser(name: string): Account | undefined {
  return /^\d+$/.test(name) ? { name, uid: Number(name), gid: Number(name), home: '/', shell: '' } : undefined;
}

/** The id follows from the name where it can, so that a service finds its files its own after a reboot. */
function dynamicAccount(name: string, taken: Map<string, number>): Account {
  const start = createHash('sha256').update(name).digest().readUInt32BE();
  const inUse = new Set(taken.values());
  let id = taken.get(name);
  for (let tries = 0; id === undefined; tries++) {
    if (tries === DYNAMIC_IDS) throw new SetupFailure('USER', 'every id for DynamicUser= is in use');
    const next = FIRST_DYNAMIC_ID + ((start + tries) % DYNAMIC_IDS);
    if (!inUse.has(next) && !findUser(String(next), 'files') && !findGroup(String(next), 'files')) id = next;
  }
  taken.set(name, id);
  return { name, uid: id, gid: id, home: '/', shell: '' };
}
