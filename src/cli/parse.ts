import yargs, { type Argv } from 'yargs';
import { UserError } from '../system/errors.ts';
import { commonFlags, systemctlFlags } from './flags.ts';
import { nameOf, type Call, type FlagTable, type VerbHelp } from './verb.ts';

/** Finds the first word that is neither a flag nor a flag's value. It is -1 if there is none. */
export function findVerbWord(words: readonly string[]): number {
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? '';
    if (word === '--') return at + 1 < words.length ? at + 1 : -1;
    if (!word.startsWith('-')) return at;
    if (takesValue(separate([word], systemctlFlags).at(-1) ?? '', systemctlFlags)) at++;
  }
  return -1;
}

/** `words` are the command line without its verb. */
export function parseCall(verb: VerbHelp, words: readonly string[]): Omit<Call, 'io'> {
  const table = tableOf(verb);
  // Setting yargs up is most of the work of a short verb, and most calls have no flag.
  const { _: args, ...flags }: { _: readonly (string | number)[]; [flag: string]: unknown } = words.some((word) =>
    word.startsWith('-'),
  )
    ? parserFor(verb).options(table).strictOptions().parseSync(separate(words, table))
    : { _: words };
  const slots = verb.usage.split(' ').slice(1);
  const most = slots.some((slot) => slot.includes('..')) ? Infinity : slots.length;
  const fits = args.length >= slots.filter((slot) => slot.startsWith('<')).length && args.length <= most;
  if (!fits && !flags.help && !flags.version)
    throw misuse(verb, `Too ${args.length > most ? 'many' : 'few'} arguments: use \`tend ${verb.usage}\``);
  return { args: args.map(String), flags: flags as unknown as Call['flags'] };
}

export function helpFor(verb: VerbHelp): Promise<string> {
  const aliases = verb.aliases ? `\nAlso called: ${verb.aliases.join(', ')}` : '';
  return parserFor(verb)
    .usage(`tend ${verb.usage}\n\n${verb.summary ?? ''}${aliases}`)
    .options(heededFlags(verb))
    .example(Object.entries(verb.examples).map(([line, text]): [string, string] => [`tend ${line}`, text]))
    .getHelp();
}

export function overview(verbs: readonly VerbHelp[]): Promise<string> {
  const parser = parserFor({ usage: '', examples: {} }).usage(
    'tend <verb>\n\nRuns .service files where there is no systemd.',
  );
  for (const { usage, summary } of verbs) if (summary) parser.command(usage, summary);
  return parser
    .options({ ...commonFlags, version: systemctlFlags.version })
    .epilogue('`tend VERB --help` gives flags and examples.')
    .getHelp();
}

export function heededFlags(verb: VerbHelp): FlagTable {
  const heeded = Object.fromEntries((verb.heeds ?? []).map((name) => [name, systemctlFlags[name]]));
  return Object.fromEntries(
    Object.entries({ ...(verb.table ?? heeded), ...commonFlags }).filter(([, flag]) => !('hidden' in flag)),
  );
}

export const spellFlag = (name: string): string => (name.length === 1 ? `-${name}` : `--${name}`);

const tableOf = (verb: VerbHelp): FlagTable => (verb.table ? { ...verb.table, ...commonFlags } : systemctlFlags);

const misuse = (verb: VerbHelp, what: string): UserError =>
  new UserError(`${what}. See \`tend ${nameOf(verb)} --help\`.`);

function parserFor(verb: VerbHelp): Argv {
  return yargs()
    .scriptName('tend')
    .locale('en')
    .help(false)
    .version(false)
    .wrap(110)
    .exitProcess(false)
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .fail((message: string | null, error: Error) => {
      throw misuse(verb, (message ?? error.message).replace(/\s*\n\s*/g, ' '));
    });
}

function takesValue(word: string, table: FlagTable): boolean {
  const name = word.replace(/^--?/, '');
  const isLong = word.startsWith('--');
  const flag = Object.entries(table).find(([key, { alias }]) => key === name || alias === name)?.[1];
  return flag?.type === 'string' && (isLong || name.length === 1);
}

/** Rewrites `-qpId` as `-q -p=Id`, and `--since -1h` as `--since=-1h`. getopt reads them so, and yargs does not. */
function separate(words: readonly string[], table: FlagTable): string[] {
  const result: string[] = [];
  for (const [at, word] of words.entries()) {
    const last = result.at(-1) ?? '';
    const awaitsValue = last.startsWith('-') && takesValue(last, table);
    if (word === '--') return [...result, ...words.slice(at)];
    if (awaitsValue && /^(-\d|$)/.test(word)) result[result.length - 1] = `${last}=${word}`;
    else if (!/^-[a-zA-Z]./.test(word)) result.push(word);
    else {
      const letters = [...word.slice(1)];
      const first = letters.findIndex((letter) => takesValue(`-${letter}`, table));
      const value =
        first < 0
          ? ''
          : letters
              .splice(first + 1)
              .join('')
              .replace(/^=/, '');
      result.push(...letters.map((letter, index) => (value && index === first ? `-${letter}=${value}` : `-${letter}`)));
    }
  }
  return result;
}
