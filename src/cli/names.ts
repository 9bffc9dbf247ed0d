import type { Supervisor } from '../runtime/supervisor.ts';
import { UserError } from '../system/errors.ts';
import { isGlob, matchesGlob } from '../system/glob.ts';
import { completeName, instantiate, isTemplate, parseName } from '../units/name.ts';

/** What a user typed, as a unit's name. */
export function unitName(text: string): string {
  const name = completeName(text);
  if (!parseName(name)) throw new UserError(`"${text}" is not a unit's name.`);
  return name;
}

/** A pattern stands for the loaded units that it matches. */
export function expandNames(args: readonly string[], supervisor: Supervisor): string[] {
  return args.flatMap((text) => {
    if (isGlob(text)) return supervisor.loadedUnits().filter(matcherFor([text]));
    const name = unitName(text);
    if (isTemplate(name))
      throw new UserError(`${name} is a template. Name an instance, such as ${instantiate(name, 'one')}.`);
    return [name];
  });
}

/** With no patterns, everything matches. */
export function matcherFor(args: readonly string[]): (name: string) => boolean {
  const patterns = args.map((text) => completeName(text, { pattern: isGlob(text) }));
  return (name) => patterns.length === 0 || patterns.some((pattern) => matchesGlob(name, pattern));
}
