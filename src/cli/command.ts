import { printable } from '../system/bytes.ts';
import { errorCode, UserError } from '../system/errors.ts';
import { suggest } from '../units/syntax/suggest.ts';
import { SYSTEMD_VERSION, VERSION } from '../version.ts';
import { print, type Io } from './io.ts';
import { findVerbWord, helpFor, overview, parseCall } from './parse.ts';
import { nameOf, type Call, type Verb } from './verb.ts';
import { verbs } from './verbs/all.ts';

const byName = new Map(verbs.flatMap((verb) => [nameOf(verb), ...(verb.aliases ?? [])].map((name) => [name, verb])));

/** Reads a command line, answers `--help` and `--version`, and reports what is the user's to fix. */
export async function runCommand<Result>(
  words: readonly string[],
  io: Io,
  run: (verb: Verb, call: Call) => Promise<Result>,
): Promise<Result | number> {
  try {
    const at = findVerbWord(words);
    const rest = words.filter((_, index) => index !== at);
    const asksHelp = words[at] === 'help';
    const topic = asksHelp ? rest[findVerbWord(rest)] : words[at];
    const verb = findVerb(topic ?? 'list-units');
    const call = asksHelp ? undefined : { ...parseCall(verb, rest), io };
    if (!call || call.flags.help) print(io, [await (topic === undefined ? overview(verbs) : helpFor(verb))]);
    else if (call.flags.version) print(io, [`systemd ${SYSTEMD_VERSION} (tend ${VERSION})`]);
    else return await run(verb, call);
    return 0;
  } catch (error) {
    if (!(error instanceof UserError) && !(errorCode(error) && 'syscall' in (error as Error))) throw error;
    io.err(`tend: ${(error as Error).message.split('\n').map(printable).join('\n')}\n`);
    return error instanceof UserError ? error.status : 1;
  }
}

function findVerb(name: string): Verb {
  const verb = byName.get(name);
  if (verb) return verb;
  const likely = suggest(name, byName.keys());
  throw new UserError(`"${name}" is not a verb. ${likely ? `Did you mean "${likely}"?` : '`tend --help` lists them.'}`);
}
