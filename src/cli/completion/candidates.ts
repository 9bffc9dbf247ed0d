import type { Options } from 'yargs';
import { typeOf } from '../../units/name.ts';
import { commonFlags, systemctlFlags } from '../flags.ts';
import { findVerbWord, heededFlags, spellFlag } from '../parse.ts';
import { nameOf, type FlagTable, type VerbHelp } from '../verb.ts';
import { completionScripts, FILES } from './scripts.ts';

export interface Vocabulary {
  readonly verbs: readonly VerbHelp[];
  units(): Iterable<string>;
}

/** What the last of `words` could become. A tab separates a candidate from its description. */
export function findCandidates(words: readonly string[], vocabulary: Vocabulary): string[] {
  const typed = words.at(-1) ?? '';
  const all = offer(words.slice(0, -1), typed, vocabulary);
  return [...new Set(all.filter((candidate) => candidate === FILES || candidate.startsWith(typed)))];
}

function offer(before: readonly string[], typed: string, vocabulary: Vocabulary): string[] {
  const name = before[findVerbWord(before)];
  const verb = vocabulary.verbs.find((known) => nameOf(known) === name || known.aliases?.includes(name ?? ''));
  const accepted = verb?.table ?? systemctlFlags;
  const [, flag, equals] = /^(--[^=]+)(=)/.exec(typed) ?? [];
  const values = valuesOfFlag(flag ?? before.at(-1) ?? '', accepted, vocabulary);
  if (values) return values.map((value) => (equals && value !== FILES ? `${flag}=${value}` : value));

  if (typed.startsWith('-')) {
    const flags = verb ? heededFlags(verb) : { ...commonFlags, version: systemctlFlags.version };
    return Object.entries<Options>(flags).map(([key, { describe }]) => `${spellFlag(key)}\t${describe}`);
  }
  if (name === undefined || name === 'help') {
    return vocabulary.verbs.flatMap((known) => (known.summary ? `${nameOf(known)}\t${known.summary}` : []));
  }
  const [firstSlot = ''] = verb?.usage.split(' ').slice(1) ?? [];
  return (firstSlot.match(/[a-z]+/g) ?? []).flatMap((kind) => valuesOfKind(kind, vocabulary));
}

/** Undefined unless the word is a flag that takes a value. */
function valuesOfFlag(word: string, flags: FlagTable, vocabulary: Vocabulary): string[] | undefined {
  const isNamed = ([key, { alias }]: [string, Options]): boolean =>
    [key, alias ?? []].flat().some((name) => spellFlag(name) === word);
  const [key = '', flag] = Object.entries(flags).find(isNamed) ?? [];
  if (flag?.type !== 'string') return undefined;
  return flag.choices?.map(String) ?? valuesOfKind(key, vocabulary);
}

/** A kind is the name of an argument in a verb's usage, or the name of a flag. */
function valuesOfKind(kind: string, vocabulary: Vocabulary): string[] {
  if (['unit', 'pattern', 'exit-with'].includes(kind)) return [...vocabulary.units()].sort();
  if (['file', 'path', 'directory', 'root', 'config', 'out'].includes(kind)) return [FILES];
  if (kind === 'type') return [...vocabulary.units()].map(typeOf);
  return kind === 'shell' ? [...completionScripts.keys()] : [];
}
