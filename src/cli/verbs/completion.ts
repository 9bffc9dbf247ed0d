import { UserError } from '../../system/errors.ts';
import { findCandidates } from '../completion/candidates.ts';
import { completionScripts } from '../completion/scripts.ts';
import { print } from '../io.ts';
import { clientVerb, type Verb } from '../verb.ts';

export const completion = clientVerb({
  usage: 'completion <shell>',
  summary: 'Print the script that completes verbs, flags and unit names in bash or zsh',
  examples: {
    'completion bash > ~/.tend.bash': 'Save it, for ~/.bashrc to source',
    'completion zsh > ~/.zfunc/_tend': "Save it in a directory on zsh's fpath",
  },
  table: {},
  run({ args: [shell = ''], io }) {
    const script = completionScripts.get(shell);
    if (!script) throw new UserError(`there is no completion for "${shell}": use bash or zsh.`);
    print(io, [script]);
    return 0;
  },
});

/** What the scripts call. A daemon answers if there is one, which is quicker and adds the instances that it has loaded. */
export const completeWords = (verbs: () => readonly Verb[]): Verb => ({
  kind: 'files',
  usage: 'complete-words [word..]',
  examples: {},
  run({ args, io, catalog, daemon }) {
    const units = (): string[] => [...catalog.index.entries.keys(), ...(daemon?.supervisor.loadedUnits() ?? [])];
    print(io, findCandidates(args, { verbs: verbs(), units }));
    return 0;
  },
});
