import { directoryKinds, type DirectoryKind } from '../../../machines/service/execution.ts';
import { fromBytes } from '../../system/bytes.ts';
import { unescapeText } from '../syntax/words.ts';
import { absolutePath, boolean, fileMode, integer, optionalPath, refuse, workingDirectory } from '../values/basic.ts';
import {
  account,
  assignment,
  input,
  limitUnits,
  managedDirectory,
  mergeCapabilities,
  nameOrAssignment,
  output,
  resourceLimit,
  variableName,
} from '../values/execution.ts';
import { essential, mapped, optional, words, type Parser } from '../values/parser.ts';
import { rowsFor, type Directive } from './row.ts';

const { set, list, collect, custom } = rowsFor('Service', 'execution');

function capabilities(name: string, key: 'capabilityBoundingSet' | 'ambientCapabilities'): Directive {
  const apply: Directive['apply'] = ({ execution }, value, context) => {
    execution[key] = mergeCapabilities(execution[key], value, context);
  };
  return { section: 'Service', name, support: 'enforced', syntax: 'list of capability, or ~list', apply };
}

function directories(kind: DirectoryKind): Directive[] {
  return [
    collect(
      `${kind}Directory`,
      words(managedDirectory),
      (execution, added) => {
        execution.directories = { ...execution.directories, [kind]: [...(execution.directories[kind] ?? []), added] };
      },
      (execution) => (execution.directories = { ...execution.directories, [kind]: [] }),
    ),
    custom(`${kind}DirectoryMode`, fileMode, (execution, mode) => {
      execution.directoryModes = { ...execution.directoryModes, [kind]: mode };
    }),
  ];
}

function limit([resource, parseOne]: [string, (value: string) => bigint]): Directive {
  return custom(`Limit${resource}`, resourceLimit(parseOne), (execution, value) => {
    execution.limits = { ...execution.limits, [resource]: value };
  });
}

function inputData(name: string, syntax: string, decode: Parser<string>['parse']): Directive {
  return collect(
    name,
    { syntax, parse: (value, context) => [decode(value, context)] },
    (execution, data) => (execution.standardInputData += data),
    (execution) => (execution.standardInputData = ''),
  );
}

const searchPath: Parser<string[]> = {
  syntax: 'paths separated by colons',
  parse: (value, context) => value.split(':').map((path) => absolutePath.parse(path, context)),
};

export const executionDirectives: readonly Directive[] = [
  set('User', 'user', optional(account)),
  set('Group', 'group', optional(account)),
  list('SupplementaryGroups', 'supplementaryGroups', words(account)),
  {
    ...set('DynamicUser', 'dynamicUser', essential(boolean)),
    note: 'Gives a free user id and NoNewPrivileges=, but not the mounts that systemd adds, nor a name in the user database.',
  },
  set('PermissionsStartOnly', 'permissionsStartOnly', boolean),
  capabilities('CapabilityBoundingSet', 'capabilityBoundingSet'),
  capabilities('AmbientCapabilities', 'ambientCapabilities'),
  set('NoNewPrivileges', 'noNewPrivileges', boolean),

  set('RootDirectory', 'rootDirectory', optional(essential(absolutePath))),
  set('RootDirectoryStartOnly', 'rootDirectoryStartOnly', boolean),
  set('WorkingDirectory', 'workingDirectory', optional(workingDirectory)),
  list('ExecSearchPath', 'searchPath', searchPath),
  ...directoryKinds.flatMap(directories),

  list('Environment', 'environment', words(assignment, 'c')),
  list(
    'EnvironmentFile',
    'environmentFiles',
    mapped(optionalPath, (file) => [file]),
  ),
  list('PassEnvironment', 'passEnvironment', words(variableName)),
  list('UnsetEnvironment', 'unsetEnvironment', words(nameOrAssignment, 'c')),

  set('UMask', 'umask', fileMode),
  ...Object.entries(limitUnits).map(limit),
  set('Nice', 'nice', optional(integer(-20, 19))),
  set('OOMScoreAdjust', 'oomScoreAdjust', optional(integer(-1000, 1000))),
  set('IgnoreSIGPIPE', 'ignoreSigpipe', boolean),

  set('StandardInput', 'standardInput', input),
  inputData('StandardInputText', 'text', (value, { expand }) => `${expand(unescapeText(value))}\n`),
  inputData('StandardInputData', 'Base64', (value) =>
    /^[\s\dA-Za-z+/]*(=\s*){0,2}$/.test(value) ? fromBytes(Buffer.from(value, 'base64')) : refuse('use Base64'),
  ),
  { ...set('StandardOutput', 'standardOutput', output), note: "journal, syslog and kmsg all mean the unit's log." },
  set('StandardError', 'standardError', output),
  set('TTYPath', 'ttyPath', absolutePath),
];
