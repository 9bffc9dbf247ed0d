import { directoryKinds, type Execution, type Input, type Output } from '../../../machines/service/execution.ts';
import { capabilityNames } from '../../system/capabilities.ts';
import { splitAssignment } from '../../units/syntax/variables.ts';
import { UNLIMITED } from '../../units/values/execution.ts';
import { type Properties, shellWord, octal } from './values.ts';

export function executionProperties(execution: Execution, trusted: boolean): Properties {
  const limit = (value: string): string => (BigInt(value) === UNLIMITED ? 'infinity' : value);
  const capabilities = (set: string | bigint): string => capabilityNames(BigInt(set)).join(' ');
  const stream = ({ kind }: Input | Output): string => (kind === 'log' ? 'journal' : kind);
  const { workingDirectory: directory } = execution;
  return {
    Environment: trusted ? lastAssignments(execution.environment).map(shellWord).join(' ') : undefined,
    EnvironmentFiles: execution.environmentFiles.map(
      ({ path, optional }) => `${path} (ignore_errors=${optional ? 'yes' : 'no'})`,
    ),
    PassEnvironment: execution.passEnvironment.join(' '),
    UMask: octal(execution.umask),
    ...Object.fromEntries(
      Object.entries(execution.limits).flatMap(([name, { soft, hard }]) => [
        [`Limit${name}`, limit(hard)],
        [`Limit${name}Soft`, limit(soft)],
      ]),
    ),
    WorkingDirectory: directory && `${directory.optional ? '!' : ''}${directory.path}`,
    RootDirectory: execution.rootDirectory,
    RootDirectoryStartOnly: execution.rootDirectoryStartOnly,
    PermissionsStartOnly: execution.permissionsStartOnly,
    OOMScoreAdjust: execution.oomScoreAdjust ?? 0,
    Nice: execution.nice ?? 0,
    StandardInput: stream(execution.standardInput),
    StandardOutput: stream(execution.standardOutput),
    StandardError: stream(execution.standardError),
    CapabilityBoundingSet: capabilities(execution.capabilityBoundingSet ?? UNLIMITED),
    AmbientCapabilities: capabilities(execution.ambientCapabilities ?? 0n),
    User: execution.user,
    Group: execution.group,
    SupplementaryGroups: execution.supplementaryGroups.join(' '),
    DynamicUser: execution.dynamicUser,
    NonBlocking: execution.nonBlocking,
    IgnoreSIGPIPE: execution.ignoreSigpipe,
    NoNewPrivileges: execution.noNewPrivileges,
    ...Object.fromEntries(
      directoryKinds.flatMap((kind) => [
        [`${kind}Directory`, execution.directories[kind]?.map(({ path }) => path).join(' ') ?? ''],
        [`${kind}DirectoryMode`, octal(execution.directoryModes[kind] ?? 0o755)],
      ]),
    ),
  };
}

/** A variable keeps the place of its first assignment, and the value of its last. */
const lastAssignments = (assignments: readonly string[]): string[] => [
  ...new Map(assignments.map((assignment) => [splitAssignment(assignment)[0], assignment])).values(),
];
