import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { escapeControls, printable } from '../../system/bytes.ts';
import { completeName, parseName } from '../../units/name.ts';
import { readManagerConfig } from '../../units/manager-config.ts';
import { formatPlace, type Problem } from '../../units/problem.ts';
import { verifyUnit, type Verdict } from '../../units/verify.ts';
import { single, toggle } from '../flags.ts';
import { print } from '../io.ts';
import { paint } from '../output/colour.ts';
import { clientVerb, type ClientCall } from '../verb.ts';
import { fileNamedBy } from '../../units/unit-argument.ts';

const table = {
  json: toggle('Print the findings as JSON'),
  quiet: toggle('Print only errors and warnings', 'q'),
  root: single('Look for other units and for programs in this directory'),
} as const;

export const verify = clientVerb({
  usage: 'verify <file..>',
  summary: 'Check unit files or tend.conf, and exit 1 if one is unusable. It needs no daemon',
  examples: { 'verify ./web.service': 'Check a file', 'verify --json nginx': 'Check an installed unit, for a program' },
  table,
  run(call) {
    const { args, flags, io } = call;
    const verdicts = args.map((text) => ({ file: text, ...judge(text, call) }));
    if (flags.json) print(io, [escapeControls(JSON.stringify(verdicts, null, 2))]);
    for (const { file, usable, problems, unenforced } of flags.json ? [] : verdicts) {
      const labels = { error: paint(io, 'red', 'error'), warning: paint(io, 'yellow', 'warning') };
      print(
        io,
        problems.map(
          (problem) => `${printable(formatPlace(problem))}: ${labels[problem.severity]}: ${printable(problem.message)}`,
        ),
      );
      if (flags.quiet) continue;
      print(
        io,
        unenforced.map((setting) =>
          printable(`${formatPlace(setting)}: note: ${setting.name}= is not enforced. ${setting.reason}`),
        ),
      );
      print(io, [`${printable(file)}: ${usable ? 'usable' : 'unusable'}`]);
    }
    return verdicts.every(({ usable }) => usable) ? 0 : 1;
  },
});

function judge(text: string, { io, layout }: ClientCall<typeof table>): Verdict {
  const path = fileNamedBy(text, io.cwd);
  const refuse = (message: string): Verdict => {
    const problem: Problem = { file: text, line: 0, severity: 'error', message };
    return { unit: null, usable: false, problems: [problem], unenforced: [] };
  };
  if (path && !existsSync(path)) return refuse('there is no such file');
  if (path && basename(path) === 'tend.conf') {
    const { problems } = readManagerConfig(layout, path);
    return { unit: null, usable: problems.every(({ severity }) => severity !== 'error'), problems, unenforced: [] };
  }
  const name = path ? basename(path) : completeName(text);
  if (!parseName(name))
    return refuse("this is not a unit's name: use letters, digits and -_.:@, and end it in a type such as .service");
  return verifyUnit(name, layout, path ? [path] : []);
}
