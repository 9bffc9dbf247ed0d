import { noDaemon } from '../../control/client.ts';
import { escapeControls, printable } from '../../system/bytes.ts';
import { UserError } from '../../system/errors.ts';
import { isAssignment, isVariableName } from '../../units/syntax/variables.ts';
import { print } from '../io.ts';
import { clientVerb, type Verb } from '../verb.ts';

function requireAll(args: readonly string[], isValid: (text: string) => boolean, form: string): readonly string[] {
  const bad = args.find((text) => !isValid(text));
  if (bad !== undefined) throw new UserError(`"${bad}" is not ${form}.`);
  return args;
}

/** So that a shell can `eval` the output. */
const forShell = (value: string): string =>
  /^[\w@%+=:,./-]*$/.test(value) ? value : `$'${printable(value.replace(/['\\]/g, '\\$&'))}'`;

export const environmentVerbs: readonly Verb[] = [
  {
    kind: 'change',
    usage: 'show-environment',
    summary: 'Print the variables that every service gets',
    examples: { 'show-environment -o json': 'Print them for a program' },
    heeds: ['output'],
    run({ flags, io, supervisor }) {
      const variables = [...supervisor.engine.environment].sort();
      print(
        io,
        flags.output?.startsWith('json')
          ? [escapeControls(JSON.stringify(Object.fromEntries(variables)))]
          : variables.map(([name, value]) => `${name}=${forShell(value)}`),
      );
      return 0;
    },
  },
  {
    kind: 'change',
    usage: 'set-environment <assignment..>',
    summary: 'Give variables to every service that starts from now on',
    examples: { 'set-environment LOG_LEVEL=debug': 'Set one' },
    run({ args, supervisor }) {
      supervisor.changeEnvironment(requireAll(args, isAssignment, 'NAME=value'));
      return 0;
    },
  },
  {
    kind: 'change',
    usage: 'unset-environment <name..>',
    summary: 'Undo set-environment',
    examples: { 'unset-environment LOG_LEVEL': 'Remove one' },
    run({ args, supervisor }) {
      supervisor.changeEnvironment(
        [],
        requireAll(args, (text) => isVariableName(text) || isAssignment(text), 'NAME or NAME=value'),
      );
      return 0;
    },
  },
  clientVerb({
    usage: 'import-environment [name..]',
    summary: 'Give these of your own variables, or all, to every service',
    examples: { 'import-environment DISPLAY': 'Pass on one' },
    async run({ args, env, io, layout, ask }) {
      const names =
        args.length > 0
          ? requireAll(args, isVariableName, "a variable's name")
          : Object.keys(env).filter(isVariableName);
      for (const name of names) if (env[name] === undefined) io.err(`$${name} is not set, so it is left out.\n`);
      const assignments = names.flatMap((name) => (env[name] === undefined ? [] : `${name}=${env[name]}`));
      const answer = assignments.length > 0 ? await ask('set-environment', '--', ...assignments) : { status: 0 };
      if (!answer) throw noDaemon(layout);
      return answer.status;
    },
  }),
];
