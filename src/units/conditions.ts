import { accessSync, constants, existsSync, lstatSync, realpathSync, statSync, type Stats } from 'node:fs';
import { availableParallelism, hostname, release, totalmem } from 'node:os';
import type { Condition } from '../../machines/unit/definition.ts';
import { findGroup, findUser, ownGid, ownUid } from '../system/accounts.ts';
import { capabilityBit } from '../system/capabilities.ts';
import { attempt, errorCode } from '../system/errors.ts';
import { expandGlob, listDirectory, matchesGlob } from '../system/glob.ts';
import { architecture, machineId, osRelease, readFact } from '../system/host.ts';
import { detectVirtualization } from '../system/virtualization.ts';
import { BadValue } from './problem.ts';
import { parseBoolean, parseSize } from './values/basic.ts';

interface ConditionTest {
  readonly argument: 'path' | 'boolean' | 'text';
  readonly note?: string;
  holds(argument: string, environment: ReadonlyMap<string, string>): boolean;
}

const onPath = (holds: (path: string) => boolean): ConditionTest => ({ argument: 'path', holds });
const onText = (holds: ConditionTest['holds']): ConditionTest => ({ argument: 'text', holds });
const onStats = (holds: (stats: Stats) => boolean): ConditionTest =>
  onPath((path) => attempt(() => holds(statSync(path))) ?? false);
const never = (argument: ConditionTest['argument']): ConditionTest => ({
  argument,
  note: 'Never holds.',
  holds: () => false,
});
const noPressure: ConditionTest = { argument: 'text', note: 'Always holds.', holds: () => true };

/** Each gives a Condition directive and an Assert directive. */
export const conditionTests: Readonly<Record<string, ConditionTest>> = {
  PathExists: onPath(existsSync),
  PathExistsGlob: onPath((pattern) => expandGlob(pattern).length > 0),
  PathIsDirectory: onStats((stats) => stats.isDirectory()),
  PathIsSymbolicLink: onPath((path) => attempt(() => lstatSync(path).isSymbolicLink()) ?? false),
  PathIsMountPoint: onPath(isMountPoint),
  PathIsReadWrite: onPath(isOnWritableMount),
  PathIsEncrypted: never('path'),
  DirectoryNotEmpty: onPath((path) => listDirectory(path).length > 0),
  FileNotEmpty: onStats((stats) => stats.isFile() && stats.size > 0),
  FileIsExecutable: onStats((stats) => stats.isFile() && (stats.mode & 0o111) !== 0),
  NeedsUpdate: never('path'),
  FirstBoot: {
    argument: 'boolean',
    note: 'It is never the first boot.',
    holds: (value) => parseBoolean(value) === false,
  },
  Architecture: onText((name) => name === 'native' || name === architecture()),
  Firmware: onText((name) =>
    existsSync(name === 'uefi' ? '/sys/firmware/efi' : `/sys/firmware/${name.replace('-', '')}`),
  ),
  Virtualization: onText(isVirtualized),
  Host: onText((pattern) => pattern === machineId() || matchesGlob(hostname().toLowerCase(), pattern.toLowerCase())),
  KernelCommandLine: onText((wanted) => hasOption(readFact('/proc/cmdline').split(/\s+/), wanted)),
  KernelVersion: onText((terms) =>
    (terms.match(/[<>=!$]*\s*[^\s<>=!$]+/g) ?? []).every((term) => compare(release(), term.trim())),
  ),
  Credential: never('text'),
  Security: {
    ...onText((name) => readFact('/sys/kernel/security/lsm').split(',').includes(name)),
    note: 'Knows only security modules.',
  },
  Capability: onText(hasCapability),
  ACPower: { argument: 'boolean', holds: (value) => parseBoolean(value) === isOnMains() },
  Memory: onText((term) => compareAmount(Math.min(totalmem(), process.constrainedMemory() || Infinity), term)),
  CPUs: onText((term) => compareAmount(availableParallelism(), term)),
  CPUFeature: onText((name) => cpuFeatures().includes(name.replace(/^.*\./, '').toLowerCase())),
  Environment: onText((wanted, environment) =>
    hasOption(
      [...environment].map((pair) => pair.join('=')),
      wanted,
    ),
  ),
  User: onText((name) => (name === '@system' ? ownUid() < 1000 : (findUser(name)?.uid ?? Number(name)) === ownUid())),
  Group: onText((name) => [ownGid(), ...(process.getgroups?.() ?? [])].includes(findGroup(name)?.gid ?? Number(name))),
  ControlGroupController: never('text'),
  OSRelease: onText((terms) =>
    terms.split(/\s+/).every((term) => compare(osRelease(/^\w*/.exec(term)?.[0] ?? ''), term.replace(/^\w*/, ''))),
  ),
  MemoryPressure: noPressure,
  CPUPressure: noPressure,
  IOPressure: noPressure,
};

/** The condition that keeps a unit from starting, if there is one. Assertions count only once the others hold. */
export function findUnmet(
  conditions: readonly Condition[],
  environment: ReadonlyMap<string, string>,
): Condition | undefined {
  const holds = ({ test, argument, negated }: Condition): boolean => {
    try {
      return conditionTests[test]?.holds(argument, environment) !== negated;
    } catch (error) {
      if (error instanceof BadValue) return false;
      throw error;
    }
  };
  for (const assert of [false, true]) {
    const group = conditions.filter((condition) => condition.assert === assert);
    const triggers = group.filter(({ triggering }) => triggering);
    const unmet = group.find((condition) => !condition.triggering && !holds(condition));
    if (unmet ?? !(triggers.length === 0 || triggers.some(holds))) return unmet ?? triggers[0];
  }
  return undefined;
}

export function formatCondition({ test, argument, assert, negated, triggering }: Condition): string {
  return `${assert ? 'Assert' : 'Condition'}${test}=${triggering ? '|' : ''}${negated ? '!' : ''}${argument}`;
}

function hasOption(options: readonly string[], wanted: string): boolean {
  return options.some((option) => option === wanted || (!wanted.includes('=') && option.startsWith(`${wanted}=`)));
}

const orderings: Readonly<Record<string, readonly number[]>> = {
  ...{ '<': [-1], '<=': [-1, 0], '>': [1], '>=': [0, 1] },
  ...{ '=': [0], '==': [0], '!=': [-1, 1], '<>': [-1, 1] },
};

function splitOperator(term: string): [operator: string, operand: string] {
  const [, operator = '', operand = ''] = /^([<>=!$]*)\s*(.*)$/s.exec(term) ?? [];
  return [operator, operand];
}

function compare(version: string, term: string): boolean {
  const [operator, operand] = splitOperator(term);
  const ordering = orderings[operator];
  if (!ordering) return matchesGlob(version, operand) !== (operator === '!$=');
  return ordering.includes(Math.sign(version.localeCompare(operand, 'en', { numeric: true })));
}

function compareAmount(amount: number, term: string): boolean {
  const [operator, operand] = splitOperator(term);
  return orderings[operator || '>=']?.includes(Math.sign(amount - Number(parseSize(operand)))) ?? false;
}

function isMountPoint(path: string): boolean {
  const real = attempt(() => realpathSync(path));
  const unescape = (text: string): string =>
    text.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
  return readFact('/proc/self/mountinfo')
    .split('\n')
    .some((line) => unescape(line.split(' ')[4] ?? '') === real);
}

function isOnWritableMount(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch (error) {
    return errorCode(error) === 'EACCES';
  }
}

function isVirtualized(wanted: string): boolean {
  const found = detectVirtualization();
  if (wanted === 'private-users') return !/^0\s+0\s+4294967295$/.test(readFact('/proc/self/uid_map'));
  const any = parseBoolean(wanted);
  return any === undefined ? found?.kind === wanted || found?.name === wanted : any === (found !== null);
}

function hasCapability(name: string): boolean {
  const bounding = /^CapBnd:\s*(\w+)/m.exec(readFact('/proc/self/status'))?.[1] ?? '0';
  return (BigInt(`0x${bounding}`) & (capabilityBit(name) ?? 0n)) !== 0n;
}

/** A machine that shows no mains supply at all is taken to have one. */
function isOnMains(): boolean {
  const supplies = expandGlob('/sys/class/power_supply/*').filter((supply) => readFact(`${supply}/type`) === 'Mains');
  return supplies.length === 0 || supplies.some((supply) => readFact(`${supply}/online`) !== '0');
}

function cpuFeatures(): string[] {
  return /^(?:flags|Features)\s*: (.*)$/m.exec(readFact('/proc/cpuinfo'))?.[1]?.split(' ') ?? [];
}
